import type { Experiment, Limit, Target } from "@fluxfloor/contracts";
import { cellAt, cutoffsOf } from "./cells.ts";
import { closedFormSample } from "./closed-form.ts";
import { binomialRange, type Counts, countsFor, fewestDatasets } from "./counts.ts";
import { injectedSample } from "./injected.ts";
import type { Crossing, Sample } from "./sample.ts";

export interface CellSummary {
  limit: Limit;
  /** The limits of the even and of the odd datasets, where the detector has cutoffs to choose. */
  halves: [number | null, number | null] | null;
}

export function sampleOf({ preparation }: Experiment, columns: Float64Array[]): Sample {
  const grid = preparation.injectedFluxRatios;
  return grid ? injectedSample(columns, grid) : closedFormSample(columns);
}

export function findLimit(sample: Sample, target: Target): Crossing {
  if (sample.size < fewestDatasets(target.fpr)) return "too-few-datasets";
  return sample.limit(countsFor(target, sample.size));
}

export function numberOrNull(crossing: Crossing): number | null {
  return typeof crossing === "number" ? crossing : null;
}

/**
 * The 95% interval. The threshold and the weakest detection are order statistics, each bracketed
 * by those at the ends of a binomial range. Their shifts of log c are added in quadrature.
 */
function findInterval(sample: Sample, target: Target, limit: number): Pick<Limit, "low" | "high"> {
  const counts = countsFor(target, sample.size);
  const [fewAlarms, manyAlarms] = binomialRange(sample.size, target.fpr);
  const [fewDetections, manyDetections] = binomialRange(sample.size, target.tpr);
  const shift = (change: Partial<Counts>): number => {
    const { falseAlarms, detections } = { ...counts, ...change };
    const onSample = (rank: number): boolean => rank >= 1 && rank <= sample.size;
    if (!onSample(falseAlarms + 1) || !onSample(detections)) return Infinity;
    const moved = sample.limit({ falseAlarms, detections });
    return typeof moved === "number" ? Math.log(moved / limit) : Infinity;
  };
  const down = Math.hypot(shift({ falseAlarms: manyAlarms }), shift({ detections: fewDetections }));
  const up = Math.hypot(
    shift({ falseAlarms: fewAlarms - 1 }),
    shift({ detections: manyDetections + 1 }),
  );
  return {
    low: Number.isFinite(down) ? limit * Math.exp(-down) : null,
    high: Number.isFinite(up) ? limit * Math.exp(up) : null,
  };
}

function everyOther(column: Float64Array, parity: number): Float64Array {
  const half = new Float64Array(Math.ceil((column.length - parity) / 2));
  for (let i = 0; i < half.length; i++) half[i] = column[2 * i + parity];
  return half;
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
  const sample = sampleOf(experiment, columns);
  const crossing = findLimit(sample, spec.target);
  const fluxRatio = numberOrNull(crossing);
  const limit: Limit = {
    ...cell,
    fluxRatio,
    ...(fluxRatio ? findInterval(sample, spec.target, fluxRatio) : { low: null, high: null }),
    pastRank: rank !== null && cell.cutoff !== null && cell.cutoff > rank,
    reason: typeof crossing === "number" ? null : crossing,
  };
  if (cutoffsOf(spec.detectors[detectorIndex]).length === 1) return { limit, halves: null };
  const [even, odd] = [0, 1].map((parity) => {
    const half = columns.map((column) => everyOther(column, parity));
    return numberOrNull(findLimit(sampleOf(experiment, half), spec.target));
  });
  return { limit, halves: [even, odd] };
}
