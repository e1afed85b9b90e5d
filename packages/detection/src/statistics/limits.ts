import type { Experiment, Limit, Plan, Target } from "@fluxfloor/contracts";
import { cellAt, cutoffsOf, setWidth } from "./cells.ts";
import { closedFormSample } from "./closed-form.ts";
import { binomialRange, type Counts, countsFor, fewestDatasets } from "./counts.ts";
import { effectiveDatasets, splitInHalves } from "./independence.ts";
import { injectedSample, setsOf } from "./injected.ts";
import type { Crossing, Sample } from "./sample.ts";
import { sectionInterval } from "./sections.ts";

export interface CellSummary {
  limit: Limit;
  /** The limits of two halves of the datasets, where the detector has cutoffs to choose. */
  halves: [number | null, number | null] | null;
}

export function sampleOf(
  { plan, preparation }: Experiment,
  cell: number,
  columns: Float64Array[],
): Sample {
  const { injectedAt, injectedFluxRatios: grid } = preparation;
  if (injectedAt) return injectedSample(setsOf(columns, setWidth(plan.spec)), injectedAt[cell]);
  return grid ? injectedSample(setsOf(columns, 2), grid) : closedFormSample(columns);
}

export function findLimit(sample: Sample, target: Target): Crossing {
  if (sample.size < fewestDatasets(target.fpr)) return "too-few-datasets";
  const counts = countsFor(target, sample.size);
  // The false alarms alone would then meet the target.
  if (counts.detections <= counts.falseAlarms + 1) return "too-few-datasets";
  const crossing = sample.limit(counts);
  return crossing === 0 ? "no-noise" : crossing;
}

export function numberOrNull(crossing: Crossing): number | null {
  return typeof crossing === "number" ? crossing : null;
}

/**
 * The 95% interval. The threshold and the weakest detection are order statistics, each bracketed
 * by those at the ends of a binomial range. Their shifts of log c are added in quadrature.
 * The range is that of the independent datasets, scaled to all of them.
 */
function findInterval(plan: Plan, sample: Sample, limit: number): Pick<Limit, "low" | "high"> {
  const { target } = plan.spec;
  const counts = countsFor(target, sample.size);
  const independent = effectiveDatasets(plan, sample.size);
  const ranks = (chance: number): number[] => {
    const [few, many] = binomialRange(independent, chance);
    const scale = sample.size / independent;
    return [Math.floor(few * scale), Math.ceil((many + 1) * scale)];
  };
  const [fewAlarms, manyAlarms] = ranks(target.fpr).map((rank) => rank - 1);
  const [fewDetections, manyDetections] = ranks(target.tpr);
  const shift = (change: Partial<Counts>): number => {
    const { falseAlarms, detections } = { ...counts, ...change };
    const onSample = (rank: number): boolean => rank >= 1 && rank <= sample.size;
    if (!onSample(falseAlarms + 1) || !onSample(detections)) return Infinity;
    const moved = sample.limit({ falseAlarms, detections });
    return typeof moved === "number" ? Math.log(moved / limit) : Infinity;
  };
  const down = Math.hypot(shift({ falseAlarms: manyAlarms }), shift({ detections: fewDetections }));
  const up = Math.hypot(shift({ falseAlarms: fewAlarms }), shift({ detections: manyDetections }));
  return {
    low: Number.isFinite(down) ? limit * Math.exp(-down) : null,
    high: Number.isFinite(up) ? limit * Math.exp(up) : null,
  };
}

/**
 * 5 times the standard deviation of the null flux estimates a/b. Where a model's PSF is not the true
 * one, an estimate is b′/b of a companion's flux, and is corrected for that.
 */
function fiveSigmaOf([a, b, bTrue = b]: Float64Array[]): number | null {
  let [count, mean, squares, returned] = [0, 0, 0, 0];
  for (let d = 0; d < a.length; d++) {
    if (!(b[d] > 0)) continue;
    const change = a[d] / b[d] - mean;
    mean += change / ++count;
    squares += change * (a[d] / b[d] - mean);
    returned += bTrue[d] / b[d];
  }
  if (!(squares > 0 && returned > 0)) return null;
  return (5 * Math.sqrt(squares / (count - 1)) * count) / returned;
}

function pick(column: Float64Array, datasets: Int32Array): Float64Array {
  const picked = new Float64Array(datasets.length);
  for (let i = 0; i < picked.length; i++) picked[i] = column[datasets[i]];
  return picked;
}

/** `columns` has an array for each of the cell's terms, with the datasets in order. */
export function summariseCell(
  experiment: Experiment,
  cellIndex: number,
  columns: Float64Array[],
): CellSummary {
  const { spec } = experiment.plan;
  const { cell, detectorIndex } = cellAt(spec, cellIndex);
  const rank = experiment.preparation.ranks[detectorIndex];
  const sample = sampleOf(experiment, cellIndex, columns);
  const crossing = findLimit(sample, spec.target);
  const fluxRatio = numberOrNull(crossing);
  const limitOf = (part: (column: Float64Array) => Float64Array): number | null =>
    numberOrNull(findLimit(sampleOf(experiment, cellIndex, columns.map(part)), spec.target));
  const intervalOf = (found: number): Pick<Limit, "low" | "high"> => {
    const { poolDatasets } = experiment.plan;
    if (!poolDatasets) return findInterval(experiment.plan, sample, found);
    const sizes = { datasets: sample.size, poolDatasets, target: spec.target };
    return sectionInterval(sizes, found, (start, end) =>
      limitOf((all) => all.subarray(start, end)),
    );
  };
  const limit: Limit = {
    ...cell,
    fluxRatio,
    ...(fluxRatio ? intervalOf(fluxRatio) : { low: null, high: null }),
    pastRank: rank !== null && cell.cutoff !== null && cell.cutoff > rank,
    reason: typeof crossing === "number" ? null : crossing,
    fiveSigma: fiveSigmaOf(
      columns.slice(0, experiment.preparation.injectedFluxRatios ? 2 : setWidth(spec)),
    ),
  };
  const hasChoice = cutoffsOf(spec.detectors[detectorIndex]).length > 1;
  const halves = hasChoice && splitInHalves(experiment.plan, sample.size);
  if (!halves) return { limit, halves: null };
  const [first, second] = halves.map((datasets) => limitOf((column) => pick(column, datasets)));
  return { limit, halves: [first, second] };
}
