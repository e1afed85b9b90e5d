// Raw intensities: the observables are the dark hole's pixels.
import { row } from "@fluxfloor/linalg";
import type { DetectorKind } from "./kind.ts";
import { roundingWarnings } from "./scoring/rounding.ts";
import {
  checkScatter,
  compileScatter,
  FEWEST_OBSERVABLES,
  SCATTER_TRAITS,
  type ScatterStep,
  scatterCost,
  scatterName,
} from "./scoring/scatter.ts";

export const raw: DetectorKind<"raw", ScatterStep> = {
  ...SCATTER_TRAITS,
  defaultName: (input) => scatterName("raw", input),
  resolve(input, { sweep, model: { darkHolePixels } }, report) {
    checkScatter(input, sweep, report);
    if (darkHolePixels - (input.klipComponents ?? 0) < FEWEST_OBSERVABLES) {
      report(
        "kind",
        `leaves fewer than ${FEWEST_OBSERVABLES} observables of the ${darkHolePixels} dark-hole pixels.`,
      );
    }
    return { detector: input, observables: darkHolePixels, matrixPixels: 0 };
  },
  cost: (detector, sizes) => ({
    ...scatterCost(detector, sizes),
    isFilter: detector.uncertainty === "pooled" && detector.klipComponents === undefined,
  }),
  compile: (detector, context) => ({ step: compileScatter(detector, context, null) }),
  filter: ({ pooled, klip, signal }, c) =>
    pooled && !klip ? { weights: row(signal.expected, c), pooled } : null,
  review: ({ name }, step, { sample }) => roundingWarnings(name, step, sample()),
};
