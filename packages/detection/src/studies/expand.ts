// A study's fields, into the sweep of each of its combinations.
import {
  BUILTIN_INSTRUMENT,
  type FieldError,
  fieldErrors,
  parseOrThrow,
  pathOf,
  resolvePath,
  type Steps,
  type Study,
  type StudyRange,
  type StudySpec,
  type Sweep,
  sweepSchema,
  wholeMultiple,
  withField,
} from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import type { SolveRange } from "./solve.ts";

export type Values = Record<string, unknown>;

/** These change a limit's error, or nothing, so no value of them gives a wanted limit. */
const NOT_SOLVABLE = ["seed", "datasets", "batchSize", "precision", "fluxRatios"];
const LONGEST_NAME = 200;

function rangeValues(range: StudyRange, multiple: number | undefined, report: Report): number[] {
  const { from, to, steps, spacing = from > 0 && to > 0 ? "log" : "linear" } = range;
  if (spacing === "log" && !(from > 0 && to > 0)) {
    report("spacing", "log needs from and to above 0. Use linear.");
    return [];
  }
  const values = Array.from({ length: steps }, (_, step) => {
    const share = step / (steps - 1);
    const value = spacing === "log" ? from * (to / from) ** share : (1 - share) * from + share * to;
    return multiple ? multiple * Math.round(value / multiple) : Number(value.toPrecision(12));
  });
  if (new Set(values).size < steps) {
    const cure = spacing === "log" && from !== to ? ", or spacing: linear" : "";
    report("steps", `${steps} steps give some values twice. Use fewer${cure}.`);
  }
  return values;
}

function checkList(values: unknown[], report: Report): unknown[] {
  const texts = values.map((value) => JSON.stringify(value));
  const seen = new Set<string>();
  const repeated = texts.find((text) => seen.size === seen.add(text).size);
  if (repeated) report("", `lists ${repeated.slice(0, 100)} twice.`);
  return values;
}

/** Reports a path that leads nowhere, or into the same field as an earlier one. */
function checkPaths({ sweep, vary, solve }: Study, report: Report): void {
  const named = Object.keys(vary).map((path) => [`vary.${path}`, path]);
  if (solve) named.push(["solve.for", solve.for]);
  if (named.length === 0) report("vary", "a study needs vary, solve or both.");
  const earlier = new Map<string, Steps>();
  for (const [where, path] of named) {
    const steps = resolvePath(sweep, path);
    if (typeof steps === "string") {
      report(where, steps);
      continue;
    }
    // A varied object may have the solved field set within it, since that is set last.
    const clash = [...earlier].find(
      ([, other]) =>
        other.every((step, i) => i >= steps.length || step === steps[i]) &&
        !(where === "solve.for" && other.length < steps.length),
    );
    if (clash) report(where, `sets the same field as ${clash[0]}. Keep one of them.`);
    if (where === "solve.for" && NOT_SOLVABLE.includes(String(steps[0]))) {
      report(where, `${steps[0]} does not move the limit. Solve for another field.`);
    }
    earlier.set(where, steps);
  }
}

export function combinationCount({ vary }: Study): number {
  return Object.values(vary).reduce(
    (count, values) => count * (Array.isArray(values) ? values.length : values.steps),
    1,
  );
}

/** Checks the paths, spells out the ranges, and fills in what must not change from sweep to sweep. */
export function expandStudy(study: Study, drawnSeed: number): StudySpec {
  const errors: FieldError[] = [];
  checkPaths(study, (path, message) => errors.push({ path, message }));
  if (errors.length > 0) throw fieldErrors("invalid-study", errors.slice(0, 100));
  const vary = Object.entries(study.vary).map(([path, values]) => {
    const report: Report = (field, message) =>
      errors.push({ path: ["vary", path, field].filter(Boolean).join("."), message });
    if (Array.isArray(values)) return [path, checkList(values, report)];
    return [path, rangeValues(values, wholeMultiple(study, stepsIn(study, path)), report)];
  });
  if (errors.length > 0) throw fieldErrors("invalid-study", errors);
  const sweep = { instrument: BUILTIN_INSTRUMENT, seed: drawnSeed, ...study.sweep } as Values;
  // A field that is always replaced would otherwise be pinned, or shown, as if it were used.
  for (const path of Object.keys(study.vary)) delete sweep[path];
  return { ...study, sweep, vary: Object.fromEntries(vary) };
}

/** Of a path that `expandStudy` has accepted. */
export function stepsIn({ sweep }: Study, path: string): Steps {
  return resolvePath(sweep, path) as Steps;
}

export function searchOf(spec: StudySpec): SolveRange | undefined {
  if (!spec.solve) return undefined;
  const { fluxRatio, from, to } = spec.solve;
  const multiple = wholeMultiple(spec, stepsIn(spec, spec.solve.for));
  return { fluxRatio, from: Math.min(from, to), to: Math.max(from, to), multiple };
}

/** The last path changes fastest. */
export function valuesOf(spec: StudySpec, combination: number): Values {
  let stride = combinationCount(spec);
  return Object.fromEntries(
    Object.entries(spec.vary).map(([path, values]) => {
      stride /= values.length;
      return [path, values[Math.floor(combination / stride) % values.length]];
    }),
  );
}

export function describeValues(values: Values): string {
  const text = (value: unknown): string => {
    const isFraction = typeof value === "number" && !Number.isInteger(value);
    if (isFraction) return String(Number(value.toPrecision(6)));
    return typeof value === "string" ? value : JSON.stringify(value);
  };
  return Object.entries(values)
    .map(([path, value]) => `${path} = ${text(value).slice(0, 100)}`)
    .join(", ");
}

/** The study's sweep with these values, named after them. Throws `invalid-sweep`. */
export function sweepWith(spec: StudySpec, values: Values): Sweep {
  let sweep: unknown = spec.sweep;
  for (const [path, value] of Object.entries(values)) {
    const steps = stepsIn(spec, path);
    const isLoneMode = pathOf(steps).endsWith(".onlyModes") && typeof value === "number";
    sweep = withField(sweep, steps, isLoneMode ? [value] : value);
  }
  const parsed = parseOrThrow(sweepSchema, sweep, "invalid-sweep");
  const name = [spec.name ?? parsed.name, describeValues(values)].filter(Boolean).join(": ");
  return { ...parsed, name: name.slice(0, LONGEST_NAME).replace(/[\p{Cc}\p{Cs}]/gu, "") };
}
