import type { Experiment, Roc } from "@fluxfloor/contracts";
import { extent } from "../math/select.ts";
import { countsFor } from "./counts.ts";
import { findLimit, sampleOf } from "./limits.ts";
import { degreesOfFreedom, rateAt } from "./rates.ts";
import type { Sample } from "./sample.ts";

const BINS = 60;
const CURVE_STEPS = 100;
const PART_DATASETS = 2 ** 19;

/** How many of some rising values lie above the threshold. */
function above(sorted: Float64Array, threshold: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] > threshold) high = middle;
    else low = middle + 1;
  }
  return sorted.length - low;
}

/** How many pairs have the dataset with a companion outrank the one without; a tie counts half. */
function pairsWon(without: Float64Array, withCompanion: Float64Array): number {
  let [below, notAbove, sum] = [0, 0, 0];
  for (let i = 0; i < withCompanion.length; i++) {
    while (below < without.length && without[below] < withCompanion[i]) below++;
    while (notAbove < without.length && without[notAbove] <= withCompanion[i]) notAbove++;
    sum += (below + notAbove) / 2;
  }
  return sum;
}

/** Numbers of false alarms that fill both a linear and a logarithmic axis. */
function alarmSteps(datasets: number, atTarget: number): number[] {
  const steps = new Set([0, atTarget]);
  for (let i = 0; i <= CURVE_STEPS; i++) {
    steps.add(Math.round((datasets * i) / CURVE_STEPS));
    steps.add(Math.round(datasets ** (i / CURVE_STEPS)));
  }
  return [...steps].filter((alarms) => alarms < datasets).sort((a, b) => a - b);
}

function binEdges(low: number, high: number): number[] {
  return Array.from({ length: BINS + 1 }, (_, i) => low + ((high - low || 1) * i) / BINS);
}

function binCounts(sorted: Float64Array, edges: number[]): number[] {
  const beyond = [sorted.length, ...edges.slice(1, -1).map((edge) => above(sorted, edge)), 0];
  return beyond.slice(1).map((rest, i) => beyond[i] - rest);
}

/** The statistics with a companion, sorted a part at a time, which spares a copy of them all. */
function* partsWithCompanion(
  experiment: Experiment,
  cellIndex: number,
  columns: Float64Array[],
  fluxRatio: number,
): Generator<Float64Array> {
  for (let start = 0; start < columns[0].length; start += PART_DATASETS) {
    const part = columns.map((column) => column.subarray(start, start + PART_DATASETS));
    yield sampleOf(experiment, cellIndex, part).withCompanion(fluxRatio).sort();
  }
}

/** The cell's limit, or the next flux ratio of a stored grid; the brightest without a limit. */
function defaultFluxRatio({ plan, preparation }: Experiment, sample: Sample): number {
  const grid = preparation.injectedFluxRatios;
  const limit = findLimit(sample, plan.spec.target);
  if (!grid) return typeof limit === "number" && limit > 0 ? limit : 1;
  if (limit === "below-grid") return grid[0];
  return grid.find((c) => typeof limit === "number" && c >= limit) ?? grid[grid.length - 1];
}

export function cellRoc(
  experiment: Experiment,
  cellIndex: number,
  columns: Float64Array[],
  wantedFluxRatio: number | undefined,
): Roc {
  const { plan } = experiment;
  const sample = sampleOf(experiment, cellIndex, columns);
  const datasets = sample.size;
  const fluxRatio = wantedFluxRatio ?? defaultFluxRatio(experiment, sample);
  const rate = rateAt(plan, cellIndex, sample, fluxRatio);
  const [lowest, highest] = extent(sample.withCompanion(fluxRatio));
  const without = sample.withoutCompanion(fluxRatio).sort();
  const degrees = degreesOfFreedom(plan, cellIndex);
  const reduce = (value: number): number => (value * fluxRatio) / degrees;

  const edges = binEdges(Math.min(lowest, without[0]), Math.max(highest, without[datasets - 1]));
  const thresholds = alarmSteps(datasets, countsFor(plan.spec.target, datasets).falseAlarms).map(
    (allowed) => without[datasets - 1 - allowed],
  );
  let [detections, bins, wins] = [thresholds.map(() => 0), Array<number>(BINS).fill(0), 0];
  for (const part of partsWithCompanion(experiment, cellIndex, columns, fluxRatio)) {
    detections = detections.map((count, i) => count + above(part, thresholds[i]));
    bins = binCounts(part, edges).map((count, i) => count + bins[i]);
    wins += pairsWon(without, part);
  }

  const curve = thresholds.map((threshold, i) => {
    const falseAlarms = above(without, threshold);
    const tpr = detections[i] / datasets;
    return { threshold: reduce(threshold), fpr: falseAlarms / datasets, tpr, falseAlarms };
  });
  curve.push({ threshold: reduce(2 * edges[0] - edges[1]), fpr: 1, tpr: 1, falseAlarms: datasets });
  const histograms = {
    edges: edges.map(reduce),
    withoutCompanion: binCounts(without, edges),
    withCompanion: bins,
  };
  return { ...rate, datasets, area: wins / datasets ** 2, curve, histograms };
}
