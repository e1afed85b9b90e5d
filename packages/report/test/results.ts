import { type Best, type SweepDocument, specSchema } from "@fluxfloor/contracts";
import { parseHTML } from "linkedom";

export const { document } = parseHTML("<!doctype html><html><body></body></html>");
export const position = { separation: 4, angleDeg: 0 };
const uncertainty = "per-observable";
const projection = { kind: "projection", response: "linear", modes: 10, cutoffs: [0, 1, 5, 20] };

export const spec = specSchema.parse({
  noise: { kind: "power-law", amplitudeNm: 1 },
  companions: [position],
  sampling: "frames",
  datasets: 1000,
  batchSize: 1000,
  seed: 1,
  detectors: [
    { name: "klip", kind: "raw", klipComponents: 2, uncertainty },
    { name: "raw", kind: "raw", uncertainty },
    { name: "raw-pooled", kind: "raw", uncertainty: "pooled" },
    { name: "pooled", ...projection, uncertainty: "pooled" },
    { name: "control", ...projection, response: "random", uncertainty },
    { name: "covariance", kind: "covariance" },
  ],
});

export const sweep = {
  spec,
  derived: { photons: null, masPerLambdaD: 50, totalRmsNm: 0.5 },
} as SweepDocument;

export function limit(
  detector: string,
  fluxRatio: number | null,
  changes: Partial<Best> = {},
): Best {
  const { heldOutFluxRatio = fluxRatio } = changes;
  return {
    detector,
    ...position,
    cutoff: null,
    fluxRatio,
    low: fluxRatio && fluxRatio * 0.9,
    high: fluxRatio && fluxRatio * 1.1,
    pastRank: false,
    reason: null,
    heldOutFluxRatio,
    heldOutLow: heldOutFluxRatio && heldOutFluxRatio * 0.8,
    heldOutHigh: heldOutFluxRatio && heldOutFluxRatio * 1.2,
    ...changes,
  };
}
