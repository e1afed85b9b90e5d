import { readFileSync } from "node:fs";
import { FLIGHT, findInReference } from "../instrument.ts";
import {
  bestOf,
  type DetectorInput,
  describeBest,
  type Experiment,
  paperSweep,
} from "./experiment.ts";

const raw = { kind: "raw", uncertainty: "pooled" } as const;
const DETECTORS: DetectorInput[] = [
  { ...raw, name: "Raw" },
  {
    kind: "projection",
    name: "Linear",
    response: "linear",
    modes: 45,
    uncertainty: "pooled",
    cutoffs: [3, 10, 30],
  },
  { kind: "covariance", name: "Covariance" },
  { ...raw, name: "Reference subtracted", klipComponents: 0 },
  { ...raw, name: "KLIP, 3 components", klipComponents: 3 },
];

const CASES = [
  { scale: 1, peakPerFrame: 2e8 },
  { scale: 1, peakPerFrame: 1e12 },
  { scale: 100, peakPerFrame: 1e12 },
];

/** Observing Scenario 11 at 4 λ/D with photon noise, without and with its reference star. */
export const os11: Experiment = async (laboratory) => {
  const table = laboratory.series ?? findInReference(laboratory, FLIGHT.series);
  if (!table) return "Skipped: give OS11inputs.csv with --series. docs/results.md has its source.";
  await laboratory.stack.client.addSeries("os11", readFileSync(table), { unit: "m" });
  const rows = [["Drift", "`peakPerFrame`", ...DETECTORS.map(({ name = "" }) => name)]];
  for (const { scale, peakPerFrame } of CASES) {
    const best = await bestOf(laboratory, {
      ...paperSweep(0, 4, DETECTORS),
      noise: { kind: "series", series: "os11", scale },
      photons: { peakPerFrame },
      referenceFrames: 40,
      datasets: 1000,
    });
    rows.push([
      `× ${scale}`,
      peakPerFrame.toExponential().replace("+", ""),
      ...best.map(describeBest),
    ]);
  }
  return rows;
};
