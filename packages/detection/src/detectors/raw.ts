// Raw intensities: the observables are the dark hole's pixels.
import { row } from "@fluxfloor/linalg";
import type { DetectorKind, Whitener } from "./kind.ts";
import { roundingWarnings } from "./shared/rounding.ts";
import {
  byScatter,
  compileScatter,
  FEWEST_OBSERVABLES,
  resolveUncertainty,
  SCATTER_TRAITS,
  type ScatterStep,
  scatterCost,
  scatterName,
} from "./shared/scatter.ts";

const PIXELS: Whitener = { whiten: (images) => images, weights: (images) => images };

export const raw: DetectorKind<"raw", ScatterStep> = {
  ...SCATTER_TRAITS,
  defaultName: (input) => scatterName("raw", input),
  resolve(input, context, report) {
    const { pixels } = context;
    const uncertainty = resolveUncertainty(input, context, report);
    if (pixels - (input.klipComponents ?? 0) < FEWEST_OBSERVABLES) {
      const observables = `${FEWEST_OBSERVABLES} observables`;
      report("kind", `leaves fewer than ${observables} of the ${pixels} dark-hole pixels.`);
    }
    return { detector: { ...input, uncertainty }, observables: pixels, matrixPixels: 0 };
  },
  knowledge: () => ({ model: false }),
  whitener: (detector, context) => byScatter(detector, PIXELS, context),
  cost: (detector, sizes) => ({
    ...scatterCost(detector, sizes),
    isFilter: detector.uncertainty === "pooled" && detector.klipComponents === undefined,
  }),
  compile: (detector, context) => ({ step: compileScatter(detector, context, null) }),
  review: ({ name }, step, { sample }) => roundingWarnings(name, step, sample()),
  filter: ({ pooled, klip, signal }, c) =>
    pooled && !klip ? { weights: row(signal.expected, c), pooled } : null,
};
