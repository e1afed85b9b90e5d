import type { Experiment, Roc } from "@fluxfloor/contracts";
import { countsFor } from "./counts.ts";
import { findLimit, sampleOf } from "./limits.ts";
import { degreesOfFreedom, rateAt } from "./rates.ts";
import type { Sample } from "./sample.ts";

const BINS = 60;
const CURVE_STEPS = 100;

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

/** The chance that a dataset with a companion outranks one without; a tie counts half. */
function areaUnderCurve(without: Float64Array, withCompanion: Float64Array): number {
  let [below, notAbove, sum] = [0, 0, 0];
  for (let i = 0; i < withCompanion.length; i++) {
    while (below < without.length && without[below] < withCompanion[i]) below++;
    while (notAbove < without.length && without[notAbove] <= withCompanion[i]) notAbove++;
    sum += (below + notAbove) / 2;
  }
  return sum / (without.length * withCompanion.length);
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

function histograms(without: Float64Array, withCompanion: Float64Array): Roc["histograms"] {
  const last = without.length - 1;
  const low = Math.min(without[0], withCompanion[0]);
  const span = Math.max(without[last], withCompanion[last]) - low || 1;
  const edges = Array.from({ length: BINS + 1 }, (_, i) => low + (span * i) / BINS);
  const count = (sorted: Float64Array): number[] => {
    const beyond = [sorted.length, ...edges.slice(1, -1).map((edge) => above(sorted, edge)), 0];
    return beyond.slice(1).map((rest, i) => beyond[i] - rest);
  };
  return { edges, withoutCompanion: count(without), withCompanion: count(withCompanion) };
}

/** The cell's limit, or the injected flux ratio that follows it; the brightest without a limit. */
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
  const sample = sampleOf(experiment, columns);
  const datasets = sample.size;
  const fluxRatio = wantedFluxRatio ?? defaultFluxRatio(experiment, sample);
  const rate = rateAt(plan, cellIndex, sample, fluxRatio);
  const without = sample.withoutCompanion(fluxRatio).slice().sort();
  const withCompanion = sample.withCompanion(fluxRatio).sort();
  const degrees = degreesOfFreedom(plan, cellIndex);
  const reduce = (value: number): number => (value * fluxRatio) / degrees;

  const steps = alarmSteps(datasets, countsFor(plan.spec.target, datasets).falseAlarms);
  const curve = steps.map((allowed) => {
    const threshold = without[datasets - 1 - allowed];
    const falseAlarms = above(without, threshold);
    const tpr = above(withCompanion, threshold) / datasets;
    return { threshold: reduce(threshold), fpr: falseAlarms / datasets, tpr, falseAlarms };
  });
  const bins = histograms(without, withCompanion);
  const belowAll = reduce(2 * bins.edges[0] - bins.edges[1]);
  curve.push({ threshold: belowAll, fpr: 1, tpr: 1, falseAlarms: datasets });
  const area = areaUnderCurve(without, withCompanion);
  return { ...rate, datasets, area, curve, histograms: { ...bins, edges: bins.edges.map(reduce) } };
}
