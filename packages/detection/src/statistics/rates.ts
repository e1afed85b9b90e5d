import type { Experiment, Limit, Plan, Rate } from "@fluxfloor/contracts";
import { kindOf } from "../detectors/registry.ts";
import { cellAt } from "./cells.ts";
import { countsFor } from "./counts.ts";
import { requestedFluxRatios, spanningFluxRatios } from "./flux-ratios.ts";
import { sampleOf } from "./limits.ts";
import type { Sample } from "./sample.ts";
import { plainTally } from "./tally.ts";

/** The flux ratios at which rates are tabulated. */
export function fluxGrid({ plan, preparation }: Experiment, limits: Limit[]): number[] {
  const found = limits.map((limit) => limit.fluxRatio);
  return (
    preparation.injectedFluxRatios ??
    requestedFluxRatios(plan.spec) ??
    spanningFluxRatios(found, 5, 3)
  );
}

/** ν, by which Δχ² is reduced. */
export function degreesOfFreedom(plan: Plan, cellIndex: number): number {
  const { cell, detectorIndex } = cellAt(plan.spec, cellIndex);
  const kept = plan.observables[detectorIndex] - (cell.cutoff ?? 0);
  return kindOf(plan.spec.detectors[detectorIndex]).degrees(kept);
}

/** A cell's rates by flux ratio, which are quickest to find for one near the last. */
function ratesOf(plan: Plan, cellIndex: number, sample: Sample): (fluxRatio: number) => Rate {
  const { detector, separation, angleDeg, cutoff } = cellAt(plan.spec, cellIndex).cell;
  const degrees = degreesOfFreedom(plan, cellIndex);
  const allowed = countsFor(plan.spec.target, sample.size).falseAlarms;
  const tally = sample.tally?.(allowed) ?? plainTally(sample, allowed);
  return (fluxRatio) => {
    const counts = tally(fluxRatio);
    const threshold = (counts.threshold * fluxRatio) / degrees;
    const [tpr, fpr] = [counts.detections / sample.size, counts.falseAlarms / sample.size];
    return { detector, separation, angleDeg, cutoff, fluxRatio, threshold, tpr, fpr };
  };
}

export function rateAt(plan: Plan, cellIndex: number, sample: Sample, fluxRatio: number): Rate {
  return ratesOf(plan, cellIndex, sample)(fluxRatio);
}

export function cellRates(
  experiment: Experiment,
  cellIndex: number,
  columns: Float64Array[],
  grid: number[],
): Rate[] {
  return grid.map(ratesOf(experiment.plan, cellIndex, sampleOf(experiment, cellIndex, columns)));
}
