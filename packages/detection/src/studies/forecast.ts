// A limit against the solved field, from exact budgets and with no simulation. Only a worker holds the
// instrument, so forecasts are made while a study's contrast curve or first trial is prepared.
import {
  type BudgetItem,
  FluxfloorError,
  isFixedFilter,
  type Plan,
  type Preparation,
} from "@fluxfloor/contracts";
import type { Loader } from "../instrument/loader.ts";
import { hoursOn } from "../sources/timeline.ts";
import { type ArtifactRequest, artifactsOf, buildArtifact } from "../sweep/artifacts.ts";
import { type BudgetMemo, budgetOf } from "../sweep/budget.ts";
import { type Combination, combinationAt, searchOf } from "./combinations.ts";
import { gaussianLimit, limitingSource } from "./exact-limit.ts";
import { tabulateForecast } from "./guided.ts";
import { planTrial, type StudyInputs, tryPlan } from "./plan-trial.ts";
import type { Sample, SolveRange } from "./solve.ts";

/** With more cycles than this, one more changes a limit too little to matter. */
const FEW_CYCLES = 12;

export type Forecast = (Sample & { limitedBy?: string })[];

interface ForecastingPlan extends Plan {
  forecastFor?: StudyInputs & { combinations: number[] };
}

export interface ForecastingPreparation extends Preparation {
  /** By the index of a combination, then by detector. Null where there is no forecast. */
  forecasts?: Record<number, (Forecast | null)[]>;
}

/** Whether a sweep's limits can be foreseen. */
export function hasForecast({ spec }: Plan): boolean {
  return spec.visit !== undefined && spec.detectors.some(isFixedFilter);
}

/** Hours in a visit are forecast, since sweeps alone cannot tell where the limit jumps with the cycles. */
export function forecastsItself(plan: Plan, range?: SolveRange): boolean {
  return Boolean(range?.jumps) && plan.spec.companions.length === 1 && hasForecast(plan);
}

/** The plan of a sweep whose preparation also holds the forecasts of these combinations. */
export function withForecasts(
  plan: Plan,
  { spec, catalogue, limits }: StudyInputs,
  combinations: number[],
): ForecastingPlan {
  return { ...plan, forecastFor: { spec, catalogue, limits, combinations } };
}

/** Patterns that were weighed for another star or other hours serve a forecast to a few percent. */
function likenessOf({ recipe, badPixels }: ArtifactRequest): string {
  const { weights, meanSquares, background, ...rest } = Object(recipe);
  return JSON.stringify([rest.kind === "patterns" ? rest : recipe, badPixels]);
}

type Budgets = (plan: Plan, detector: string) => BudgetItem[];

/** Gives the budgets of other plans, from its own sweep's artifacts wherever those are alike. */
function budgetsBeside(host: Plan, load: Loader): Budgets {
  const known = new Map(
    artifactsOf(host).map((each) => [likenessOf(each), load.artifact(each.key)]),
  );
  const memo: BudgetMemo = {};
  return (plan, name) => {
    const [request] = artifactsOf(plan, (detector) => detector.name === name);
    const likeness = request && likenessOf(request);
    if (request && !known.has(likeness)) known.set(likeness, buildArtifact(request, load));
    return budgetOf(plan, { ...load, artifact: <T>() => known.get(likeness) as T }, name, memo);
  };
}

function forecastCombination(
  inputs: StudyInputs,
  at: Combination,
  host: Plan,
  budgetFor: Budgets,
): (Forecast | null)[] {
  const range = searchOf(inputs.spec, at) as SolveRange;
  const planAt = (value: number): Plan => planTrial(inputs, at, { value, isRough: false }).plan;
  const first = planAt(range.from);
  const cycle = range.jumps && first.spec.visit?.cycle;
  const jumps = cycle
    ? Array.from({ length: FEW_CYCLES }, (_, n) => (n + 1.5) * hoursOn(cycle, "target"))
    : [];
  // The worker holds only its own sweep's instruments and series.
  const isHeld = JSON.stringify(first.pins) === JSON.stringify(host.pins);
  return first.spec.detectors.map((detector) => {
    if (!(isHeld && hasForecast(first) && isFixedFilter(detector))) return null;
    const limitAt = (value: number): { limit: number; limitedBy?: string } => {
      const plan = planAt(value);
      const [best] = budgetFor(plan, detector.name)
        .map((item) => ({ item, limit: gaussianLimit(item, plan.spec.target) }))
        .sort((a, b) => a.limit - b.limit);
      if (!(best?.limit > 0)) throw new FluxfloorError("numerical-failure", "There is no budget.");
      return {
        limit: best.limit,
        limitedBy: limitingSource(best.item, best.limit / range.fluxRatio),
      };
    };
    return tabulateForecast(limitAt, range, jumps);
  });
}

/** Nothing, unless the plan asks for them. A combination that has no forecast is solved without one. */
export function forecastsOf(
  plan: ForecastingPlan,
  load: Loader,
): Pick<ForecastingPreparation, "forecasts"> {
  const inputs = plan.forecastFor;
  if (!inputs) return {};
  const budgetFor = budgetsBeside(plan, load);
  const forecasts: ForecastingPreparation["forecasts"] = {};
  for (const index of inputs.combinations) {
    const own = tryPlan(() =>
      forecastCombination(inputs, combinationAt(inputs.spec, index), plan, budgetFor),
    );
    if (!(own instanceof FluxfloorError)) forecasts[index] = own;
  }
  return { forecasts };
}
