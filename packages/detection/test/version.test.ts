import { expect, it } from "vitest";
import { NUMERICAL_VERSION, outdatedWarnings } from "../src/version.ts";

it("warns of release 0.1's sweeps with photons or a series, and of no others", () => {
  const said = (version, spec, distinctRuns) =>
    outdatedWarnings(version, { spec, distinctRuns }).map(({ message }) => message);
  const photons = { photons: { peakPerFrame: 1e9 } };
  expect(said(1, {}, null)).toEqual([]);
  expect(said(NUMERICAL_VERSION, photons, 1000)).toEqual([]);
  expect(said(1, {}, 1000)).toEqual([expect.stringMatching(/0\.1: its intervals are too narrow/)]);
  expect(said(1, photons, 1000)).toEqual([expect.stringMatching(/too high.*and its intervals/)]);
});
