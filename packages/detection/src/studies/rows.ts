// A combination's rows, from its sweeps.
import {
  type Best,
  FluxfloorError,
  inMas,
  type Plan,
  quoted,
  type StudyRow,
  type Warning,
} from "@fluxfloor/contracts";
import { assumptionsOf } from "../detectors/assumptions.ts";
import { type Combination, fieldsOfTarget, solvedAt, sweepWith } from "./combinations.ts";
import type { ForecastingPreparation } from "./forecast.ts";
import { planInDarkHole, planTrial, type StudyInputs, tryPlan } from "./plan-trial.ts";
import type { Trial } from "./solve.ts";

export interface Failure {
  code: string;
  message: string;
}

export interface EndedSweep {
  id: string;
  trial: Trial | null;
  /** By detector, then companion. */
  best: Best[];
  warnings: Warning[];
  /** Null where it completed. */
  failure: Failure | null;
  /** Null where it did not come so far. */
  preparation: ForecastingPreparation | null;
  /** In a visit. */
  elapsedHours?: number;
}

/** Whose answer a row is. */
export function placeOf(
  { values, target }: Combination,
  {
    detector,
    separation,
    angleDeg,
    separationMas,
  }: Pick<Best, "detector" | "separation" | "angleDeg" | "separationMas">,
): Pick<StudyRow, "values" | "target" | "detector" | "separation" | "angleDeg" | "separationMas"> {
  return { values, target: target?.name, detector, separation, angleDeg, separationMas };
}

/** The names of the varied modes that are given by number, where those are not Zernikes. */
export function modeLabels(
  { spec, catalogue }: StudyInputs,
  { values, target }: Combination,
): StudyRow["labels"] {
  const instrument = values.instrument ?? target?.instrument ?? spec.sweep.instrument;
  const names = catalogue.instruments.find(([name]) => name === instrument)?.[1].summary.modeNames;
  const labels = Object.entries(values).flatMap(([path, modes]) => {
    if (!(names && path.endsWith("onlyModes"))) return [];
    const named = [modes].flat().map((mode) => (typeof mode === "number" ? names[mode - 1] : mode));
    return [[path, named.join(" + ")]];
  });
  return labels.length > 0 ? Object.fromEntries(labels) : undefined;
}

/** What a row takes from the sweep behind it. */
export function ofSweep(
  at: Combination,
  { id, best }: EndedSweep,
  row: number,
): ReturnType<typeof placeOf> & Pick<StudyRow, "sweepId" | "fiveSigma" | "assumes"> {
  const { fiveSigma, assumes } = best[row];
  return { ...placeOf(at, best[row]), sweepId: id, fiveSigma, assumes };
}

export function measuredRows(at: Combination, sweep: EndedSweep): StudyRow[] {
  const { elapsedHours } = sweep;
  return sweep.best.map((best, row) => {
    const { biased, ...limit } = quoted(best);
    return { ...ofSweep(at, sweep, row), ...limit, heldOut: !biased, elapsedHours };
  });
}

/** The length of the visit at a solution, and over its interval where the solved field changes it. */
export function elapsedOf(
  inputs: StudyInputs,
  at: Combination,
  { solution, low, high }: Pick<StudyRow, "solution" | "low" | "high">,
): Pick<StudyRow, "elapsedHours" | "elapsedLow" | "elapsedHigh"> {
  const lengthAt = (value?: number | null): number | null => {
    const planned = value && tryPlan(() => planTrial(inputs, at, { value, isRough: false }).plan);
    return planned && "spec" in planned ? (planned.derived?.visit?.elapsedHours ?? null) : null;
  };
  const elapsedHours = lengthAt(solution);
  if (!/^exposure\.hours$|^visit\..*(hours|Minutes)$/.test(inputs.spec.solve?.for ?? ""))
    return { elapsedHours };
  const [atLow, atHigh] = [low, high].map(lengthAt);
  const falls = Number(atLow) > Number(elapsedHours) || (atHigh ?? Infinity) < Number(elapsedHours);
  return { elapsedHours, elapsedLow: falls ? atHigh : atLow, elapsedHigh: falls ? atLow : atHigh };
}

/** The rows of a combination that has no answer. Its target may lie outside the dark hole. */
export function blankRows(inputs: StudyInputs, at: Combination, reason: string): StudyRow[] {
  const { solve } = inputs.spec;
  const atEnd = solvedAt(inputs.spec, at, solve?.from);
  const own = tryPlan(() => planTrial(inputs, atEnd, null).plan);
  const isOutside = own instanceof FluxfloorError;
  const plan: Plan = isOutside ? planInDarkHole(inputs, sweepWith(inputs.spec, atEnd)) : own;
  const { spec, derived } = plan;
  const scale = derived?.masPerLambdaD;
  const { separation, separationMas, angleDeg } =
    Object(fieldsOfTarget(inputs.spec, at.target).companions)[0] ?? {};
  const companions = isOutside
    ? [{ separation: separation ?? separationMas / Number(scale), angleDeg }]
    : spec.companions;
  const answer = solve ? { solution: null, reachedWhen: null } : { fluxRatio: null };
  const blank = {
    sweepId: null,
    ...answer,
    low: null,
    high: null,
    reason,
    heldOut: true,
    ...(spec.visit && { elapsedHours: null }),
  };
  return spec.detectors.flatMap((detector) =>
    companions.map((position) => {
      const separationMas = scale ? inMas(position.separation, scale) : undefined;
      const place = placeOf(at, { detector: detector.name, ...position, separationMas });
      return { ...place, ...blank, assumes: assumptionsOf(detector, plan) };
    }),
  );
}
