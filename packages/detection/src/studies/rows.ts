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
import { type Combination, fieldsOfTarget, solvedAt, sweepWith } from "./combinations.ts";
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

export function measuredRows(at: Combination, { id, best }: EndedSweep): StudyRow[] {
  return best.map((each) => {
    const { biased, ...limit } = quoted(each);
    return { ...placeOf(at, each), sweepId: id, ...limit, heldOut: !biased };
  });
}

/** The rows of a combination that has no answer. Its target may lie outside the dark hole. */
export function blankRows(inputs: StudyInputs, at: Combination, reason: string): StudyRow[] {
  const { solve } = inputs.spec;
  const atEnd = solvedAt(inputs.spec, at, solve?.from);
  const own = tryPlan(() => planTrial(inputs, atEnd, null).plan);
  const isOutside = own instanceof FluxfloorError;
  const { spec, derived }: Plan = isOutside
    ? planInDarkHole(inputs, sweepWith(inputs.spec, atEnd))
    : own;
  const scale = derived?.masPerLambdaD;
  const { separation, separationMas, angleDeg } =
    Object(fieldsOfTarget(inputs.spec, at.target).companions)[0] ?? {};
  const companions = isOutside
    ? [{ separation: separation ?? separationMas / Number(scale), angleDeg }]
    : spec.companions;
  const answer = solve ? { solution: null, reachedWhen: null } : { fluxRatio: null };
  const blank = { sweepId: null, ...answer, low: null, high: null, reason, heldOut: true };
  return spec.detectors.flatMap(({ name: detector }) =>
    companions.map((position) => {
      const separationMas = scale ? inMas(position.separation, scale) : undefined;
      return { ...placeOf(at, { detector, ...position, separationMas }), ...blank };
    }),
  );
}
