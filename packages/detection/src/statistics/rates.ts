import type { Experiment, Limit, Plan, Rate } from "@fluxfloor/contracts";
import { kindOf } from "../detectors/registry.ts";
import { countAbove, largest } from "../math/select.ts";
import { cellAt } from "./cells.ts";
import { countsFor } from "./counts.ts";
import { requestedFluxRatios, spanningFluxRatios } from "./flux-ratios.ts";
import { sampleOf } from "./limits.ts";
import type { Sample } from "./sample.ts";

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

export function rateAt(plan: Plan, cellIndex: number, sample: Sample, fluxRatio: number): Rate {
  const { falseAlarms } = countsFor(plan.spec.target, sample.size);
  const without = sample.withoutCompanion(fluxRatio);
  const threshold = largest(without, falseAlarms + 1);
  const fpr = countAbove(without, threshold) / sample.size;
  return {
    ...cellAt(plan.spec, cellIndex).cell,
    fluxRatio,
    threshold: (threshold * fluxRatio) / degreesOfFreedom(plan, cellIndex),
    tpr: countAbove(sample.withCompanion(fluxRatio), threshold) / sample.size,
    fpr,
  };
}

export function cellRates(
  experiment: Experiment,
  cellIndex: number,
  columns: Float64Array[],
  grid: number[],
): Rate[] {
  const sample = sampleOf(experiment, cellIndex, columns);
  return grid.map((fluxRatio) => rateAt(experiment.plan, cellIndex, sample, fluxRatio));
}
