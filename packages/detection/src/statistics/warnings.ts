// What a user must know of a sweep's statistics before quoting its limits.
import type { Best, Plan, Spec, Warning } from "@fluxfloor/contracts";
import { FEWEST_OBSERVABLES } from "../detectors/shared/scatter.ts";
import { FEWEST_FALSE_ALARMS, fewestDatasets } from "./counts.ts";

/** Targets that the datasets are too few to resolve. Too few false alarms are refused instead. */
export function targetWarnings({ datasets, target: { fpr, tpr } }: Spec): Warning[] {
  const needed = (share: number): number => fewestDatasets(Number(share.toPrecision(8)));
  const warnings: Warning[] = [];
  if (datasets < needed(1 - tpr)) {
    const message = `${datasets} datasets give fewer than ${FEWEST_FALSE_ALARMS} misses at a TPR of ${tpr}, so the limits are too hopeful. Use at least ${needed(1 - tpr)} datasets.`;
    warnings.push({ code: "few-misses", message });
  }
  if (datasets < needed(tpr - fpr)) {
    const message = `${datasets} datasets cannot tell a TPR of ${tpr} from an FPR of ${fpr}. Use at least ${needed(tpr - fpr)} datasets.`;
    warnings.push({ code: "close-rates", message });
  }
  return warnings;
}

/** What the final limits show: a best cutoff that a larger one, which was not tried, may beat. */
export function limitWarnings(
  { spec, observables }: Plan,
  best: Best[],
  ranks: (number | null)[] = [],
): Warning[] {
  return spec.detectors.flatMap((detector, index) => {
    if (!("cutoffs" in detector) || detector.cutoffs.length === 1) return [];
    const largest = detector.cutoffs.reduce((a, b) => Math.max(a, b));
    const possible = observables[index] - (detector.klipComponents ?? 0) - FEWEST_OBSERVABLES;
    const atEnd = best.filter(
      (cell) => cell.detector === detector.name && cell.cutoff === largest && cell.fluxRatio,
    );
    // A list that ends at the rank has removed the whole response.
    if (largest >= possible || largest === ranks[index] || atEnd.length === 0) return [];
    const positions = spec.companions.length;
    const where = positions > 1 ? ` at ${atEnd.length} of ${positions} positions` : "";
    const message = `The best cutoff of "${detector.name}"${where} is ${largest}, the largest listed. A larger one, up to ${possible}, may do better.`;
    return [{ code: "best-cutoff-is-largest", message }];
  });
}
