// Each target's limit against the solved field, from exact budgets and with no simulation. The worker
// that prepares a study's contrast curve finds them, since it holds the instrument and the patterns.
import {
  type BudgetItem,
  FluxfloorError,
  isFixedFilter,
  type Plan,
  type Preparation,
} from "@fluxfloor/contracts";
import type { Loader } from "../instrument/loader.ts";
import { type ArtifactRequest, artifactsOf, buildArtifact } from "../sweep/artifacts.ts";
import { type BudgetMemo, budgetOf } from "../sweep/budget.ts";
import { type Combination, combinationAt, combinationCount, searchOf } from "./combinations.ts";
import { gaussianLimit, limitingSource } from "./exact-limit.ts";
import { tabulateForecast } from "./guided.ts";
import { planTrial, type StudyInputs, tryPlan } from "./plan-trial.ts";
import type { Sample, SolveRange } from "./solve.ts";

export type Forecast = (Sample & { limitedBy?: string })[];

/** The plan of a contrast curve's sweep. */
export interface CurvePlan extends Plan {
  forecastFor?: StudyInputs;
}

export interface CurvePreparation extends Preparation {
  /** By the index of a target's combination, then by detector. Null where there is no forecast. */
  forecasts?: Record<number, (Forecast | null)[]>;
}

/** Whether a sweep's limits can be foreseen. */
export function hasForecast({ spec }: Plan): boolean {
  return spec.visit !== undefined && spec.detectors.some(isFixedFilter);
}

/** Patterns that were weighed for another star or other hours serve a forecast to a few percent. */
function likenessOf({ recipe, badPixels }: ArtifactRequest): string {
  const { weights, meanSquares, background, ...rest } = Object(recipe);
  return JSON.stringify([rest.kind === "patterns" ? rest : recipe, badPixels]);
}

type Budgets = (plan: Plan, detector: string) => BudgetItem[];

/** Gives the budgets of other plans, from the curve's own artifacts wherever those are alike. */
function budgetsBeside(curve: Plan, load: Loader): Budgets {
  const known = new Map(
    artifactsOf(curve).map((each) => [likenessOf(each), load.artifact(each.key)]),
  );
  const memo: BudgetMemo = {};
  return (plan, name) => {
    const [request] = artifactsOf(plan, (detector) => detector.name === name);
    const likeness = request && likenessOf(request);
    if (request && !known.has(likeness)) known.set(likeness, buildArtifact(request, load));
    return budgetOf(plan, { ...load, artifact: <T>() => known.get(likeness) as T }, name, memo);
  };
}

function forecastTarget(
  inputs: StudyInputs,
  at: Combination,
  curve: Plan,
  budgetFor: Budgets,
): (Forecast | null)[] {
  const range = searchOf(inputs.spec, at) as SolveRange;
  const planAt = (value: number): Plan => planTrial(inputs, at, { value, isRough: false }).plan;
  const first = planAt(range.from);
  // The worker holds only the curve's own instruments and series.
  const isHeld = JSON.stringify(first.pins) === JSON.stringify(curve.pins);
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
    return tabulateForecast(limitAt, range);
  });
}

/** Nothing, unless the plan is a contrast curve's. A target that cannot be foreseen is solved without. */
export function forecastsOf(plan: CurvePlan, load: Loader): Pick<CurvePreparation, "forecasts"> {
  const inputs = plan.forecastFor;
  if (!inputs) return {};
  const budgetFor = budgetsBeside(plan, load);
  const forecasts: CurvePreparation["forecasts"] = {};
  for (let index = 0; index < combinationCount(inputs.spec); index++) {
    const own = tryPlan(() =>
      forecastTarget(inputs, combinationAt(inputs.spec, index), plan, budgetFor),
    );
    if (!(own instanceof FluxfloorError)) forecasts[index] = own;
  }
  return { forecasts };
}
