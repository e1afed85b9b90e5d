import { readFileSync } from "node:fs";
import { FLIGHT, findInReference } from "../instrument.ts";
import { INSTRUMENT } from "../sweeps.ts";
import { bestOf, type DetectorInput, describeBest, type Experiment } from "./experiment.ts";

const DETECTORS: DetectorInput[] = [
  { kind: "raw", name: "Reference subtracted" },
  { kind: "raw", name: "KLIP, 3 components", klipComponents: 3 },
  { kind: "projection", name: "Linear", response: "linear", modes: 45, cutoffs: [3, 10, 30] },
  { kind: "covariance", name: "Covariance", modelError: 0.1 },
];

/** All of Observing Scenario 11 at 4 λ/D, without and with its sensor's corrections. */
export const os11: Experiment = async (laboratory) => {
  const table = laboratory.series ?? findInReference(laboratory, FLIGHT.series);
  if (!table) return "Skipped: give OS11inputs.csv with --series. docs/results.md has its source.";
  const rows = [["Drift", "Corrections", ...DETECTORS.map(({ name = "" }) => name)]];
  for (const scale of [1, 10]) {
    for (const corrections of ["ignore", "add"] as const) {
      await laboratory.stack.client.addSeries("os11", readFileSync(table), {
        unit: "m",
        corrections,
      });
      const best = await bestOf(laboratory, {
        instrument: INSTRUMENT,
        telescope: "roman-band-1",
        exposure: { starMagnitude: 5 },
        visit: { referenceMagnitude: 2.25 },
        noise: { kind: "series", series: "os11", timeUnit: "h", scale },
        companions: [{ separation: 4 }],
        detectors: DETECTORS,
        seed: 1,
      });
      rows.push([`× ${scale}`, `\`${corrections}\``, ...best.map(describeBest)]);
    }
  }
  return rows;
};
