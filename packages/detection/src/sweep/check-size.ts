import type { Spec, SweepLimits } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import { cellCount } from "../statistics/cells.ts";
import { DEFAULT_STEPS, requestedFluxRatios } from "../statistics/flux-ratios.ts";

type Sized = Pick<Spec, "detectors" | "companions" | "photons" | "fluxRatios">;

/** With photons a dataset is scored without the companion, and with it at two flux ratios or more. */
function termSets(spec: Sized): number {
  return spec.photons ? 3 : 1;
}

export function largestBatch(spec: Sized, limits: SweepLimits): number {
  return Math.max(1, Math.floor(limits.maxBatchTerms / (cellCount(spec) * termSets(spec))));
}

/** How many injections of each cell the limits on terms leave room for. */
export function mostInjections(spec: Spec, limits: SweepLimits): number {
  const batch = Math.min(spec.batchSize, spec.datasets);
  const terms = Math.min(limits.maxTerms / spec.datasets, limits.maxBatchTerms / batch);
  return Math.floor(terms / cellCount(spec)) - 1;
}

export function checkSize(spec: Spec, limits: SweepLimits, report: Report): void {
  for (const field of ["framesPerDataset", "referenceFrames"] as const) {
    if ((spec[field] ?? 0) <= limits.maxFrames) continue;
    report(
      field,
      `${spec[field]} is past the limit of ${limits.maxFrames} frames (FLUXFLOOR_MAX_FRAMES).`,
    );
  }
  const [cells, sets] = [cellCount(spec), termSets(spec)];
  const steps = requestedFluxRatios(spec)?.length ?? DEFAULT_STEPS;
  const batches = Math.ceil(spec.datasets / spec.batchSize);
  if (spec.datasets * cells * sets > limits.maxTerms) {
    const product = `${spec.datasets} datasets × ${cells} cells${spec.photons ? ` × ${sets}, for photons,` : ""}`;
    report(
      "datasets",
      `${product} are past the limit of ${limits.maxTerms} stored terms (FLUXFLOOR_MAX_TERMS). Ask for fewer datasets, cutoffs or companions.`,
    );
  } else if (cells * steps > limits.maxRates) {
    report(
      "fluxRatios",
      `${cells} cells × ${steps} flux ratios are past the limit of ${limits.maxRates} rates (FLUXFLOOR_MAX_RATES). Ask for fewer of either.`,
    );
  } else if (Math.min(spec.batchSize, spec.datasets) > largestBatch(spec, limits)) {
    report(
      "batchSize",
      `a batch would be past the limit of ${limits.maxBatchTerms} terms (FLUXFLOOR_MAX_BATCH_TERMS). Use at most ${largestBatch(spec, limits)}.`,
    );
  } else if (batches > limits.maxBatches) {
    report(
      "batchSize",
      `${batches} batches are past the limit of ${limits.maxBatches} (FLUXFLOOR_MAX_BATCHES). Use at least ${Math.ceil(spec.datasets / limits.maxBatches)}.`,
    );
  }
}
