import {
  DEFAULT_SWEEP_LIMITS,
  type FieldError,
  FluxfloorError,
  fieldErrors,
  isFixedFilter,
  type Pins,
  type Plan,
  pathOf,
  type Study,
  type StudyItem,
  type StudySpec,
  type SweepLimits,
  type Warning,
} from "@fluxfloor/contracts";
import type { Catalogue } from "../instrument/catalogue.ts";
import type { SlowPath } from "../sweep/size-sweep.ts";
import {
  type Combination,
  combinationAt,
  combinationCount,
  describeCombination,
  fieldsOfTarget,
  searchOf,
  solvedAt,
  stepsIn,
  sweepWith,
} from "./combinations.ts";
import { CURVE, curveCombination, hasCurve, planCurve } from "./contrast-curve.ts";
import { costWarnings, rowCount, startEstimate } from "./estimate.ts";
import { forecastsItself, hasForecast } from "./forecast.ts";
import {
  isOutsideDarkHole,
  planInDarkHole,
  planTrial,
  type StudyInputs,
  tryPlan,
} from "./plan-trial.ts";
import { resolveTargets } from "./targets.ts";
import { gatherWarnings, warningKind } from "./warnings.ts";

/** A checked study, with all that planning its sweeps needs. It is stored as JSON. */
export interface StudyPlan extends StudyInputs {
  pins: Pins;
  combinations: number;
  /** A contrast curve comes before those. */
  hasCurve?: boolean;
  /** How many sweeps one combination may take. */
  mostSweeps: number;
  estimate: StudyItem["estimate"];
  warnings: Warning[];
  /** The kinds of those, which the sweeps need not give again. */
  warned: string[];
}

/** What a combination that solves must have room for. */
const SWEEPS_TO_SOLVE = 10;
const MOST_ROWS = 100_000;
const MOST_ERRORS = 20;

/** Refuses a study that is too large, before anything is made of it. */
export function checkStudySize(given: Study, maxSweeps: number): void {
  const study = resolveTargets(given, () => {});
  const combinations = combinationCount(study);
  const solves = study.solve !== undefined;
  const sweeps = solves ? combinations * SWEEPS_TO_SOLVE : combinations + Number(hasCurve(study));
  if (sweeps <= maxSweeps) return;
  const each = solves ? `, with room for ${SWEEPS_TO_SOLVE} sweeps to solve each,` : "";
  const message = `${combinations} combinations${each} are past the limit of ${maxSweeps} sweeps in a study (FLUXFLOOR_MAX_STUDY_SWEEPS). Vary fewer values, or split the study.`;
  throw fieldErrors("invalid-study", [{ path: study.targets ? "targets" : "vary", message }]);
}

/** A sweep's faulty field as the study names it. `end` is that of the range that was tried. */
function pathInStudy(
  spec: StudySpec,
  { target }: Combination,
  { path, message }: FieldError,
  end?: string,
): string {
  const isAt = (given: string): boolean => {
    const field = pathOf(stepsIn(spec, given));
    return `${path}.`.replaceAll("[", ".[").startsWith(`${field.replaceAll("[", ".[")}.`);
  };
  if (spec.solve && isAt(spec.solve.for)) {
    return /^(unknown field|must be (a list|an object|text|"))/.test(message)
      ? "solve.for"
      : `solve.${end}`;
  }
  const varied = Object.keys(spec.vary).find(isAt);
  if (varied) return `vary.${varied}`;
  const own = Object.keys(fieldsOfTarget(spec, target)).find(isAt);
  if (!target || !own) return ["sweep", path].filter(Boolean).join(".");
  const key = [own, path.slice(path.lastIndexOf(".") + 1)].find((each) => each in target);
  return `targets[${spec.targets?.indexOf(target)}]${key ? `.${key}` : ""}`;
}

/** Each fault once. One that only some combinations have names the first of them. */
function describeFaults(faults: [Combination, FieldError][], combinations: number): FieldError[] {
  const groups = new Map<string, { error: FieldError; where: Set<Combination> }>();
  for (const [combination, error] of faults) {
    const key = error.path + error.message;
    groups.set(key, {
      error,
      where: (groups.get(key)?.where ?? new Set<Combination>()).add(combination),
    });
  }
  return [...groups.values()].slice(0, MOST_ERRORS).map(({ error, where }) => {
    if (where.size === combinations) return error;
    const more = where.size > 1 ? ` (and ${where.size - 1} more)` : "";
    return {
      ...error,
      message: `with ${describeCombination([...where][0])}${more}: ${error.message}`,
    };
  });
}

/** The plan of each combination: at both ends of the range, where it solves. */
function* checkedPlans(inputs: StudyInputs): Generator<[Combination, Plan[]]> {
  const { spec } = inputs;
  const combinations = combinationCount(spec);
  const faults: [Combination, FieldError][] = [];
  for (let index = 0; index < combinations; index++) {
    const combination = combinationAt(spec, index);
    const ends = spec.solve ? (["from", "to"] as const) : [undefined];
    const plans = ends.flatMap((end) => {
      const at = solvedAt(spec, combination, end && spec.solve?.[end]);
      const planned = tryPlan(() => planTrial(inputs, at, null).plan);
      if (!(planned instanceof FluxfloorError)) return planned;
      // A target outside the dark hole gets that for its answer, but its other faults count.
      const refusal = isOutsideDarkHole(at, planned)
        ? tryPlan(() => planInDarkHole(inputs, sweepWith(spec, at)))
        : planned;
      for (const fault of refusal instanceof FluxfloorError ? refusal.errors : []) {
        faults.push([combination, { ...fault, path: pathInStudy(spec, combination, fault, end) }]);
      }
      return [];
    });
    if (plans.length === ends.length) yield [combination, plans];
  }
  if (faults.length > 0) throw fieldErrors("invalid-study", describeFaults(faults, combinations));
}

function checkedCurve(inputs: StudyInputs): Plan | undefined {
  const plan = tryPlan(() => planCurve(inputs));
  if (!(plan instanceof FluxfloorError)) return plan;
  const errors = plan.errors.map((error) => ({ ...error, path: `sweep.${error.path}` }));
  throw fieldErrors("invalid-study", errors);
}

function digestsOf(entries: Map<string, { digest: string }>): Record<string, string> {
  return Object.fromEntries([...entries].map(([text, { digest }]) => [text, digest]));
}

/**
 * Checks every combination against the instruments and the limits, and pins what they name. Throws
 * `invalid-study` with each wrong field.
 */
export function planStudy(
  spec: StudySpec,
  { instruments, series }: Catalogue,
  settings: SweepLimits & { maxStudySweeps: number },
  slowPath?: SlowPath,
): StudyPlan {
  const names = Object.keys(DEFAULT_SWEEP_LIMITS) as (keyof SweepLimits)[];
  const limits = { ...DEFAULT_SWEEP_LIMITS };
  for (const name of names) limits[name] = settings[name];
  const catalogue = { instruments: [...instruments], series: [...series] };
  const inputs = { spec, limits, catalogue, slowPath };
  const combinations = combinationCount(spec);
  const mostSweeps = Math.floor((settings.maxStudySweeps - Number(hasCurve(spec))) / combinations);
  const cost = startEstimate(mostSweeps);
  const warnings: [Combination, Warning[]][] = [];
  let rows = 0;
  for (const [combination, [plan, other = plan]] of checkedPlans(inputs)) {
    rows += rowCount(plan);
    if (rows > MOST_ROWS) {
      const message = `the results would have over ${MOST_ROWS} rows. Ask for fewer values, detectors or companions.`;
      throw fieldErrors("invalid-study", [{ path: "vary", message }]);
    }
    if (rowCount(other) !== rowCount(plan)) {
      const message = "changes how many companions there are. Solve for another field.";
      throw fieldErrors("invalid-study", [{ path: "solve.for", message }]);
    }
    const atEnd = { value: spec.solve?.to ?? 0, isRough: true };
    const isForecast = hasCurve(spec)
      ? hasForecast(plan)
      : forecastsItself(plan, searchOf(spec, combination));
    const isGuided = isForecast && plan.spec.detectors.every(isFixedFilter);
    cost.add(
      plan,
      spec.solve && { other, isGuided, rough: planTrial(inputs, combination, atEnd).plan },
    );
    // What depends on the end of the range need not hold at the solution.
    const atBothEnds = ({ message }: Warning): boolean =>
      other.warnings.some((warning) => warning.message === message);
    warnings.push([combination, plan.warnings.filter(atBothEnds)]);
  }
  const curve = hasCurve(spec) && checkedCurve(inputs);
  if (curve) cost.add(curve);
  const estimate = cost.total();
  return {
    ...{ ...inputs, combinations, hasCurve: Boolean(curve), mostSweeps, estimate },
    pins: { instruments: digestsOf(instruments), series: digestsOf(series) },
    warnings: [...costWarnings(estimate, slowPath), ...gatherWarnings(warnings, warnings.length)],
    warned: [...new Set(warnings.flatMap(([, given]) => given.map(warningKind)))],
  };
}

/** The study's own warnings, and those of the sweeps behind each combination's rows. */
export function studyWarnings(study: StudyPlan, byIndex: [number, Warning[]][]): Warning[] {
  const later = byIndex.map(([index, warnings]): [Combination, Warning[]] => [
    index === CURVE ? curveCombination(study) : combinationAt(study.spec, index),
    warnings.filter((warning) => !study.warned.includes(warningKind(warning))),
  ]);
  return [...study.warnings, ...gatherWarnings(later, study.combinations)];
}
