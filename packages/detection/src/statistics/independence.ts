// How far a sweep's datasets are independent: how many count, and which may be held out from which.
import type { Plan } from "@fluxfloor/contracts";
import { poolOf } from "../sources/pool.ts";
import { runIndex } from "../sources/series.ts";
import { fewestDatasets } from "./counts.ts";

/** A series goes to the two halves by turns, in stretches of this many runs' length. */
const STRETCH_RUNS = 10;

function independentRuns({ spec, distinctRuns, independentRuns: counted }: Plan): number | null {
  return counted ?? (distinctRuns && Math.ceil(distinctRuns / spec.framesPerDataset));
}

/**
 * How many independent datasets these are worth. A series is a sample of its runs that share no
 * row, and the datasets are a sample of the series, so the two variances add.
 */
export function effectiveDatasets(plan: Plan, datasets: number): number {
  const runs = independentRuns(plan);
  return runs ? Math.max(1, Math.round(1 / (1 / datasets + 1 / runs))) : datasets;
}

/**
 * The p-value of a score that `count` of the datasets reach. Only those of one deal from each pool
 * are independent, so it is the mean of each deal's own. A series shows no chance below one in its
 * runs that share no row.
 */
export function rankPValue(plan: Plan, count: number, datasets: number): number {
  const deals = poolOf(plan.spec)?.deals ?? 1;
  const least = 1 / (effectiveDatasets(plan, datasets) + 1);
  return Math.min(1, Math.max((count + deals) / (datasets + deals), least));
}

/**
 * The datasets of two halves that share no draw: the even and the odd ones or pools, or those of a
 * series in alternate stretches, less the runs that straddle two. Null where a series is too short.
 */
export function splitInHalves(plan: Plan, datasets: number): [Int32Array, Int32Array] | null {
  const { seed, framesPerDataset, target } = plan.spec;
  const runs = independentRuns(plan);
  if (runs && runs < 2 * fewestDatasets(target.fpr)) return null;
  const stretch = STRETCH_RUNS * framesPerDataset;
  const halfOf = (dataset: number): number | null => {
    if (!plan.distinctRuns) return Math.floor(dataset / (plan.poolDatasets ?? 1)) % 2;
    const run = runIndex(plan.distinctRuns, { seed, dataset });
    return run % stretch > stretch - framesPerDataset ? null : Math.floor(run / stretch) % 2;
  };
  const halves = [new Int32Array(datasets), new Int32Array(datasets)];
  const sizes = [0, 0];
  for (let dataset = 0; dataset < datasets; dataset++) {
    const half = halfOf(dataset);
    if (half !== null) halves[half][sizes[half]++] = dataset;
  }
  return [halves[0].subarray(0, sizes[0]), halves[1].subarray(0, sizes[1])];
}
