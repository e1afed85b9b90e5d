import {
  DEFAULT_SWEEP_LIMITS,
  type FieldError,
  FluxfloorError,
  fieldErrors,
  type Pins,
  type Plan,
  pathOf,
  type Study,
  type StudyItem,
  type StudySpec,
  type Sweep,
  type SweepLimits,
  type Warning,
} from "@fluxfloor/contracts";
import type { Catalogue } from "../instrument/catalogue.ts";
import { fewestDatasets } from "../statistics/counts.ts";
import { planSweep } from "../sweep/plan.ts";
import type { SlowPath } from "../sweep/size-sweep.ts";
import { costWarnings, rowCount, startEstimate } from "./estimate.ts";
import {
  combinationCount,
  describeValues,
  stepsIn,
  sweepWith,
  type Values,
  valuesOf,
} from "./expand.ts";
import type { Trial } from "./solve.ts";
import { gatherWarnings, warningKind } from "./warnings.ts";

type Entries<M> = M extends Map<infer K, infer V> ? [K, V][] : never;

/** A checked study, with all that planning its sweeps needs. It is stored as JSON. */
export interface StudyPlan {
  spec: StudySpec;
  pins: Pins;
  catalogue: { [K in keyof Catalogue]: Entries<Catalogue[K]> };
  limits: SweepLimits;
  slowPath?: SlowPath;
  combinations: number;
  /** How many sweeps one combination may take. */
  mostSweeps: number;
  estimate: StudyItem["estimate"];
  warnings: Warning[];
  /** The kinds of those, which the sweeps need not give again. */
  warned: string[];
}

type Inputs = Pick<StudyPlan, "spec" | "catalogue" | "limits" | "slowPath">;

/** What a combination that solves must have room for. */
const SWEEPS_TO_SOLVE = 10;
const LOOSEST_PRECISION = 0.15;
const MOST_ROWS = 100_000;
const MOST_ERRORS = 20;

function planWith({ catalogue, limits, slowPath }: Inputs, sweep: Sweep): Plan {
  const known = { instruments: new Map(catalogue.instruments), series: new Map(catalogue.series) };
  return planSweep(sweep, known, limits, 0, slowPath);
}

/** The smallest valid sweep from an eighth of the datasets up, if it costs half as much at most. */
function planRough(inputs: Inputs, sweep: Sweep, full: Plan): Plan | undefined {
  const { datasets, precision, target, sampling } = full.spec;
  for (const share of [8, 4, 2]) {
    const fewer = precision
      ? { precision: Math.min(precision * Math.sqrt(share), LOOSEST_PRECISION) }
      : { datasets: Math.max(Math.floor(datasets / share), fewestDatasets(target.fpr)) };
    try {
      const rough = planWith(inputs, { ...sweep, sampling, ...fewer });
      return Number(rough.cachedSeconds) <= Number(full.cachedSeconds) / 2 ? rough : undefined;
    } catch (error) {
      if (!(error instanceof FluxfloorError)) throw error;
    }
  }
  return undefined;
}

export function withTrial({ solve }: StudySpec, values: Values, trial: Trial | null): Values {
  return solve && trial ? { ...values, [solve.for]: trial.value } : values;
}

export interface PlannedSweep {
  /** Null where the study does not solve. */
  trial: Trial | null;
  plan: Plan;
}

/** A trial that cannot be made rough is run in full. Throws `invalid-sweep`. */
export function planTrial(inputs: Inputs, values: Values, trial: Trial | null): PlannedSweep {
  const sweep = sweepWith(inputs.spec, withTrial(inputs.spec, values, trial));
  const full = planWith(inputs, sweep);
  const rough = trial?.isRough ? planRough(inputs, sweep, full) : undefined;
  return {
    trial: trial && { value: trial.value, isRough: rough !== undefined },
    plan: rough ?? full,
  };
}

/** Refuses a study that is too large, before anything is made of it. */
export function checkStudySize(study: Study, maxSweeps: number): void {
  const combinations = combinationCount(study);
  if (combinations * (study.solve ? SWEEPS_TO_SOLVE : 1) <= maxSweeps) return;
  const each = study.solve ? `, with room for ${SWEEPS_TO_SOLVE} sweeps to solve each,` : "";
  const message = `${combinations} combinations${each} are past the limit of ${maxSweeps} sweeps in a study (FLUXFLOOR_MAX_STUDY_SWEEPS). Vary fewer values, or split the study.`;
  throw fieldErrors("invalid-study", [{ path: "vary", message }]);
}

/** A sweep's faulty field as the study names it. `end` is that of the range that was tried. */
function pathInStudy(spec: StudySpec, { path, message }: FieldError, end?: string): string {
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
  return varied ? `vary.${varied}` : ["sweep", path].filter(Boolean).join(".");
}

/** Each fault once. One that only some combinations have names the first of them. */
function describeFaults(faults: [Values, FieldError][], combinations: number): FieldError[] {
  const groups = new Map<string, { error: FieldError; where: Set<Values> }>();
  for (const [values, error] of faults) {
    const key = error.path + error.message;
    groups.set(key, { error, where: (groups.get(key)?.where ?? new Set<Values>()).add(values) });
  }
  return [...groups.values()].slice(0, MOST_ERRORS).map(({ error, where }) => {
    if (where.size === combinations) return error;
    const more = where.size > 1 ? ` (and ${where.size - 1} more)` : "";
    return { ...error, message: `with ${describeValues([...where][0])}${more}: ${error.message}` };
  });
}

/** The plan of each combination: at both ends of the range, where it solves. */
function* checkedPlans(inputs: Inputs): Generator<[Values, Plan[]]> {
  const { spec } = inputs;
  const combinations = combinationCount(spec);
  const faults: [Values, FieldError][] = [];
  for (let combination = 0; combination < combinations; combination++) {
    const values = valuesOf(spec, combination);
    const ends = spec.solve ? (["from", "to"] as const) : [undefined];
    const plans = ends.flatMap((end) => {
      const trial = end && spec.solve ? { value: spec.solve[end], isRough: false } : null;
      try {
        return planTrial(inputs, values, trial).plan;
      } catch (error) {
        if (!(error instanceof FluxfloorError)) throw error;
        for (const fault of error.errors) {
          faults.push([values, { ...fault, path: pathInStudy(spec, fault, end) }]);
        }
        return [];
      }
    });
    if (plans.length === ends.length) yield [values, plans];
  }
  if (faults.length > 0) throw fieldErrors("invalid-study", describeFaults(faults, combinations));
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
  const mostSweeps = Math.floor(settings.maxStudySweeps / combinations);
  const cost = startEstimate(mostSweeps);
  const warnings: [Values, Warning[]][] = [];
  let rows = 0;
  for (const [values, [plan, other = plan]] of checkedPlans(inputs)) {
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
    cost.add(plan, spec.solve && { other, rough: planTrial(inputs, values, atEnd).plan });
    // What depends on the end of the range need not hold at the solution.
    const atBothEnds = ({ message }: Warning): boolean =>
      other.warnings.some((warning) => warning.message === message);
    warnings.push([values, plan.warnings.filter(atBothEnds)]);
  }
  const estimate = cost.total();
  return {
    ...{ ...inputs, combinations, mostSweeps, estimate },
    pins: { instruments: digestsOf(instruments), series: digestsOf(series) },
    warnings: [...costWarnings(estimate, slowPath), ...gatherWarnings(warnings, combinations)],
    warned: [...new Set(warnings.flatMap(([, given]) => given.map(warningKind)))],
  };
}

/** The study's own warnings, and those of the sweeps behind each combination's rows. */
export function studyWarnings(study: StudyPlan, byIndex: [number, Warning[]][]): Warning[] {
  const later = byIndex.map(([index, warnings]): [Values, Warning[]] => [
    valuesOf(study.spec, index),
    warnings.filter((warning) => !study.warned.includes(warningKind(warning))),
  ]);
  return [...study.warnings, ...gatherWarnings(later, study.combinations)];
}
