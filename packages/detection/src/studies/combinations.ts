// A study's combinations: each of its targets with each set of its varied values.
import {
  otherFieldsOf,
  parseOrThrow,
  pathOf,
  resolvePath,
  type Steps,
  type Study,
  type StudySpec,
  type StudyTarget,
  type Sweep,
  sweepSchema,
  wholeMultiple,
  withField,
} from "@fluxfloor/contracts";
import type { SolveRange } from "./solve.ts";

/** By the path of a sweep's field. */
export type Values = Record<string, unknown>;

export interface Combination {
  values: Values;
  target?: StudyTarget;
}

const LONGEST_NAME = 200;

/** How many sets of varied values there are. */
function variantCount({ vary }: Study): number {
  return Object.values(vary).reduce(
    (count, values) => count * (Array.isArray(values) ? values.length : values.steps),
    1,
  );
}

export function combinationCount(study: Study): number {
  return variantCount(study) * (study.targets?.length ?? 1);
}

/** The target changes slowest, and the last path fastest. */
export function combinationAt(spec: StudySpec, index: number): Combination {
  let stride = variantCount(spec);
  const target = spec.targets?.[Math.floor(index / stride)];
  const values = Object.entries(spec.vary).map(([path, list]) => {
    stride /= list.length;
    return [path, list[Math.floor(index / stride) % list.length]];
  });
  return { values: Object.fromEntries(values), target };
}

/** Of a path that `expandStudy` has accepted. */
export function stepsIn({ sweep }: Study, path: string): Steps {
  return resolvePath(sweep, path) as Steps;
}

export function searchOf(spec: StudySpec, { target }: Combination): SolveRange | undefined {
  if (!spec.solve) return undefined;
  const { from, to } = spec.solve;
  const fluxRatio = target?.fluxRatio ?? spec.solve.fluxRatio;
  const multiple = wholeMultiple(spec, stepsIn(spec, spec.solve.for));
  const jumps = spec.solve.for === "exposure.hours" && "visit" in { ...spec.sweep, ...spec.vary };
  return { fluxRatio, from: Math.min(from, to), to: Math.max(from, to), multiple, jumps };
}

/** The combination with the solved field at `value`. */
export function solvedAt({ solve }: StudySpec, at: Combination, value?: number): Combination {
  return solve && value !== undefined
    ? { ...at, values: { ...at.values, [solve.for]: value } }
    : at;
}

export function describeCombination({ values, target }: Combination): string {
  const text = (value: unknown): string => {
    const isFraction = typeof value === "number" && !Number.isInteger(value);
    if (isFraction) return String(Number(value.toPrecision(6)));
    return typeof value === "string" ? value : JSON.stringify(value);
  };
  const fields = Object.entries(values).map(
    ([path, value]) => `${path} = ${text(value).slice(0, 100)}`,
  );
  return [target?.name ?? [], fields].flat().join(", ");
}

/** The angle of a target that gives none. */
export function usualAngle({ sweep: { companions } }: Study): number {
  const isOnly = Array.isArray(companions) && companions.length === 1;
  return (isOnly && Object(companions[0]).angleDeg) || 0;
}

/** The fields of the sweep that a target sets. */
export function fieldsOfTarget(study: Study, target: StudyTarget = {}): Values {
  const { starMagnitude, separation, separationMas, angleDeg = usualAngle(study) } = target;
  const companion = { separation, separationMas, angleDeg };
  return {
    ...((separation ?? separationMas) !== undefined && { companions: [companion] }),
    ...(starMagnitude !== undefined && { "exposure.starMagnitude": starMagnitude }),
    ...otherFieldsOf(target),
  };
}

/** The study's sweep for one combination, named after it. Throws `invalid-sweep`. */
export function sweepWith(spec: StudySpec, combination: Combination): Sweep {
  const fields = { ...fieldsOfTarget(spec, combination.target), ...combination.values };
  // A whole object is set before any field within it.
  const settings = Object.entries(fields)
    .map(([path, value]) => ({ steps: stepsIn(spec, path), value }))
    .sort((a, b) => a.steps.length - b.steps.length);
  let sweep: unknown = spec.sweep;
  for (const { steps, value } of settings) {
    const isLoneMode = pathOf(steps).endsWith(".onlyModes") && typeof value !== "object";
    sweep = withField(sweep, steps, isLoneMode ? [value] : value);
  }
  const parsed = parseOrThrow(sweepSchema, sweep, "invalid-sweep");
  const name = [spec.name ?? parsed.name, describeCombination(combination)].filter(Boolean);
  return {
    ...parsed,
    name: name
      .join(": ")
      .slice(0, LONGEST_NAME)
      .replace(/[\p{Cc}\p{Cs}]/gu, ""),
  };
}
