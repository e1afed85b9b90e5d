// A sweep with a precision runs in rounds. Each round's size follows from all the batches before
// it and from nothing else, so order and retries change no digit.
import type { Best, Plan, Spec, Warning } from "@fluxfloor/contracts";
import { upperQuantile } from "../math/normal.ts";
import { fewestDatasets } from "./counts.ts";
import { FEWEST_SECTIONS, smallestSection } from "./sections.ts";

/** A round aims a little past the precision, and grows the sweep by a factor between these. */
const [OVERSHOOT, LEAST_GROWTH, MOST_GROWTH] = [1.15, 1.2, 8];
/** Skewed terms widen an interval by about this much, and shared frames by the second. */
const [SKEW, SHARING] = [1.3, 1.25];

/** About how many datasets give the precision, from the scatter of two Gaussian quantiles. */
export function expectedDatasets({
  precision,
  datasets,
  sampling,
  target,
}: Pick<Spec, "precision" | "datasets" | "sampling" | "target">): number {
  if (precision === undefined) return datasets;
  const rates = [target.fpr, 1 - target.tpr];
  const [z1, z2] = rates.map(upperQuantile);
  const variances = [z1, z2].map(
    (z, i) => rates[i] * (1 - rates[i]) * 2 * Math.PI * Math.exp(z * z),
  );
  const widening = SKEW * (sampling === "recombined" ? SHARING : 1);
  const halfWidth = (1.96 * widening * Math.sqrt(variances[0] + variances[1])) / (z1 + z2);
  return Math.min(datasets, Math.ceil((halfWidth / Math.log1p(precision)) ** 2));
}

/** The next of some fixed counts of batches, each a fifth more than the one before. */
function roundUp({ batchSize, datasets }: Spec, wanted: number): number {
  let batches = 1;
  while (batches * batchSize < wanted) batches = Math.ceil(batches * LEAST_GROWTH);
  return Math.min(datasets, batches * batchSize);
}

/** How many datasets a sweep starts with: all of them, unless it has a precision. */
export function firstRound({ spec, poolDatasets }: Pick<Plan, "spec" | "poolDatasets">): number {
  const { precision, target } = spec;
  if (precision === undefined) return spec.datasets;
  // The width from a few sections is too uncertain to stop on: it would be narrow by luck.
  const forInterval = poolDatasets
    ? 2 * FEWEST_SECTIONS * smallestSection(poolDatasets, target)
    : 2 * fewestDatasets(target.fpr);
  const forMisses = fewestDatasets(1 - target.tpr);
  return roundUp(spec, Math.max(forInterval, forMisses, expectedDatasets(spec) / 2));
}

/** The largest √(high/low) − 1 of the best and held-out limits; infinite where an end is missing. */
export function precisionOf(best: Best[]): number {
  const spreads = best.flatMap(
    ({ fluxRatio, low, high, heldOutFluxRatio, heldOutLow, heldOutHigh }) => [
      ...(fluxRatio ? [low && high ? high / low : Infinity] : []),
      ...(heldOutFluxRatio
        ? [heldOutLow && heldOutHigh ? heldOutHigh / heldOutLow : Infinity]
        : []),
    ],
  );
  return Math.sqrt(spreads.reduce((a, b) => Math.max(a, b), 1)) - 1;
}

/** How many datasets the sweep is to have, now that a round has ended with these. No more: it stops. */
export function nextRound(spec: Spec, best: Best[], datasets: number): number {
  const reached = precisionOf(best);
  if (spec.precision === undefined || reached <= spec.precision) return datasets;
  const needed = OVERSHOOT * (Math.log1p(reached) / Math.log1p(spec.precision)) ** 2;
  const growth = Number.isFinite(needed) ? Math.min(needed, MOST_GROWTH) : 2;
  return roundUp(spec, datasets * growth);
}

/** Of a sweep that has stopped. */
export function precisionWarnings({ spec, distinctRuns }: Plan, best: Best[]): Warning[] {
  const reached = precisionOf(best);
  if (spec.precision === undefined || reached <= spec.precision) return [];
  const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
  const state = Number.isFinite(reached)
    ? `the widest interval is ±${percent(reached)}`
    : "some interval lacks an end";
  const cure = distinctRuns ? "A longer series would narrow it." : "Allow more datasets.";
  const message = `The ${spec.datasets} datasets ran out before a precision of ${percent(spec.precision)} was reached: ${state}. ${cure}`;
  return [{ code: "precision-not-reached", message }];
}
