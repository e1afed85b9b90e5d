// Quick twins of the benchmark's cleanVisits and visitErrors.
import { expect, it } from "vitest";
import {
  calibrationOf,
  DRIFT_NM,
  faultsOf,
  simulatedVisits,
} from "../../../bench/simulated-visits.ts";

it("gives clean visits no warning and no false candidate, with or without a bright planet", () => {
  const visits = simulatedVisits(DRIFT_NM.speckles);
  for (const brightness of [0, 300]) {
    expect(faultsOf(visits, 3, brightness)).toEqual({ warned: [], alarmed: 0 });
  }
});

it("states the scatter of a bright planet's flux, and the sweep's limit, where photons dominate", () => {
  const { flux, error, limit } = calibrationOf(simulatedVisits(DRIFT_NM.photons), 10, 300);
  expect(Math.abs(flux - 1)).toBeLessThan(0.02);
  // Ten visits give a scatter to 24%.
  expect(Math.abs(Math.log(error))).toBeLessThan(0.5);
  expect(Math.abs(limit - 1)).toBeLessThan(0.25);
});
