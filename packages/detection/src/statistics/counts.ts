import type { Target } from "@fluxfloor/contracts";

export const FEWEST_FALSE_ALARMS = 3;

/** A rate times a count is often whole but for rounding: 0.29 × 100 is 28.999999999999996. */
const ROUNDING = 1e-12;

/** What a limit must meet, in datasets. */
export interface Counts {
  /** How many datasets without a companion may lie above the threshold. */
  falseAlarms: number;
  /** How many with one must. */
  detections: number;
}

export function countsFor({ fpr, tpr }: Target, datasets: number): Counts {
  return {
    falseAlarms: Math.min(datasets - 1, Math.floor(fpr * datasets * (1 + ROUNDING))),
    detections: Math.ceil(tpr * datasets * (1 - ROUNDING)),
  };
}

export function fewestDatasets(fpr: number): number {
  return Math.ceil(FEWEST_FALSE_ALARMS / (fpr * (1 + ROUNDING)));
}

/** The 2.5% and 97.5% quantiles of a binomial count. */
export function binomialRange(trials: number, chance: number): [number, number] {
  const reach = 10 * Math.sqrt(trials * chance * (1 - chance)) + 10;
  const first = Math.max(0, Math.floor(trials * chance - reach));
  const last = Math.min(trials, Math.ceil(trials * chance + reach));
  const logWeights = [0];
  for (let k = first; k < last; k++) {
    logWeights.push(
      logWeights[k - first] + Math.log(((trials - k) * chance) / ((k + 1) * (1 - chance))),
    );
  }
  const peak = logWeights.reduce((a, b) => Math.max(a, b));
  let total = 0;
  const cumulative = logWeights.map((logWeight) => {
    total += Math.exp(logWeight - peak);
    return total;
  });
  const quantile = (share: number): number =>
    first + cumulative.findIndex((sum) => sum >= share * total);
  return [quantile(0.025), quantile(0.975)];
}
