// Checks a study as it is written, and spells it out.
import {
  BUILTIN_INSTRUMENT,
  type FieldError,
  fieldErrors,
  resolvePath,
  type Steps,
  type Study,
  type StudyRange,
  type StudySpec,
  VISITS,
  wholeMultiple,
} from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import { fieldsOfTarget, stepsIn, type Values } from "./combinations.ts";
import { resolveTargets } from "./targets.ts";

/** These change a limit's error, or nothing, so no value of them gives a wanted limit. */
const NOT_SOLVABLE = ["seed", "datasets", "batchSize", "precision", "fluxRatios"];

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
function checkPaths(study: Study, report: Report): void {
  const { sweep, vary, solve, targets } = study;
  const ofTargets = new Set(targets?.flatMap((each) => Object.keys(fieldsOfTarget(study, each))));
  const named = [
    ...[...ofTargets].map((path) => [`targets.${path}`, path]),
    ...Object.keys(vary).map((path) => [`vary.${path}`, path]),
  ];
  if (solve) named.push(["solve.for", solve.for]);
  if (named.length === 0) report("vary", "a study needs vary, solve or targets.");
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

/** Where a path leads into a preset's cycle, the study with that cycle written out. */
function withCycle(study: Study): Study {
  const { sweep, vary, solve, targets = [] } = study;
  const paths = [...[vary, ...targets].flatMap(Object.keys), solve?.for ?? ""];
  const visit = typeof sweep.visit === "string" ? { preset: sweep.visit } : Object(sweep.visit);
  const cycle = Object.entries(VISITS).find(([name]) => name === visit.preset)?.[1].cycle;
  const isNeeded = cycle && paths.some((path) => /^visit\.cycle[.[]/.test(path));
  return isNeeded ? { ...study, sweep: { ...sweep, visit: { cycle, ...visit } } } : study;
}

/** Checks the paths, spells out the ranges, and fills in what must not change from sweep to sweep. */
export function expandStudy(given: Study, drawnSeed: number): StudySpec {
  const errors: FieldError[] = [];
  const note: Report = (path, message) => errors.push({ path, message });
  const study = resolveTargets(withCycle(given), note);
  checkPaths(study, note);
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
