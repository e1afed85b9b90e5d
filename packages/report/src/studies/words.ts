// A study's fields and values, as people read them.
import { parseReference, type StudyRow, type StudySpec, stepsOf } from "@fluxfloor/contracts";
import { formatNumber, formatPosition, formatPower } from "../numbers.ts";
import { describeRates } from "../question.ts";
import type { ReadableSpec } from "./readable.ts";

/** Noll modes 1, 2, … */
const ZERNIKES = [
  ...["piston", "tip", "tilt", "focus", "oblique astigmatism", "vertical astigmatism"],
  ...["vertical coma", "horizontal coma", "vertical trefoil", "oblique trefoil", "spherical"],
  ...["vertical secondary astigmatism", "oblique secondary astigmatism"],
  ...["vertical quadrafoil", "oblique quadrafoil"],
  ...["horizontal secondary coma", "vertical secondary coma"],
  ...["oblique secondary trefoil", "vertical secondary trefoil"],
  ...["oblique pentafoil", "vertical pentafoil", "secondary spherical"],
];

const TITLES = new Map([
  ["exposure.hours", "Exposure (hours)"],
  ["exposure.starMagnitude", "Star's magnitude"],
  ["noise.totalRmsNm", "Wavefront error (nm RMS)"],
  ["noise.rmsNm", "Error of each mode (nm RMS)"],
  ["noise.amplitudeNm", "Amplitude of mode 1 (nm RMS)"],
  ["framesPerDataset", "Frames in a dataset"],
  ["instrument", "Instrument"],
  ["exposure.zodis", "Exozodiacal light (zodis)"],
  ["visit.referenceMagnitude", "Reference star's magnitude"],
]);

export function fieldTitle(path: string): string {
  const [, list, item, field] = stepsOf(path);
  if (list === "cycle" && field === "hours")
    return `Length of ${item === "reference" ? "the reference's step" : `step ${item}`} (hours)`;
  return isModes(path) ? "Mode" : (TITLES.get(path) ?? path);
}

export function isModes(path: string): boolean {
  return stepsOf(path).at(-1) === "onlyModes";
}

/** A number is a Zernike's. Text is the name of a mode, or of a group of them. */
function describeModes(modes: unknown[]): string {
  const [first] = modes;
  const name = modes.length === 1 && typeof first === "number" && ZERNIKES[first - 1];
  const labels = modes.map((mode) => (typeof mode === "number" ? `Z${mode}` : mode));
  return labels.join(" + ") + (name ? `, ${name}` : "");
}

/** `name@digest` is shown as its name, with the digest's start where two versions are compared. */
function describeText(text: string, others: unknown[]): string {
  const { name, digest } = parseReference(text);
  const namesakes = others.filter((other) => parseReference(String(other)).name === name);
  return digest && namesakes.length > 1 ? `${name}@${digest.slice(0, 8)}` : name;
}

export function describeValue({ vary }: StudySpec, path: string, value: unknown): string {
  if (isModes(path)) return describeModes([value].flat());
  if (typeof value === "string") return describeText(value, vary[path]);
  if (typeof value !== "number") return JSON.stringify(value).replaceAll('"', "");
  // As few digits as tell the values apart.
  const isEnough = (digits: number): boolean =>
    new Set(vary[path].map((each) => Number(each).toPrecision(digits))).size === vary[path].length;
  return formatNumber(value, [3, 6].find(isEnough) ?? 15);
}

/** A bare number needs its field's name beside it. */
export function describeValues(spec: StudySpec, paths: string[], { values }: StudyRow): string[] {
  return paths.map((path) => {
    const text = describeValue(spec, path, values[path]);
    const isBare = typeof values[path] === "number" && !isModes(path);
    return isBare ? `${stepsOf(path).at(-1)} ${text}` : text;
  });
}

/** What the study's answers are. */
export function answerTitle({ solve, targets, inPm }: ReadableSpec): string {
  if (!solve) return "Held-out limit (flux ratio)";
  if (targets && solve.for === "exposure.hours") return "Hours on target";
  const title = fieldTitle(solve.for);
  if (!inPm) return title;
  return title.includes("(nm") ? title.replace("(nm", "(pm") : `${title.replace(/Nm$/, "")} (pm)`;
}

/** The flux ratio of the planet that a row is about, if the study names one. */
export function wantedBy({ targets, solve }: StudySpec, { target }: StudyRow): number | undefined {
  return targets?.find(({ name }) => name === target)?.fluxRatio ?? solve?.fluxRatio;
}

/** Whether more of the solved field makes a limit worse. Without solutions its name tells. */
export function isTolerance({ solve }: StudySpec, rows: StudyRow[]): boolean {
  const side = rows.find(({ reachedWhen }) => reachedWhen)?.reachedWhen;
  return side
    ? side === "at-most"
    : /^noise\..*(Nm|Mas|scale)$|Magnitude$|zodis$/.test(solve?.for ?? "");
}

/** Whether a missing answer lies above every answer that was found. */
export function liesAbove({ reason }: StudyRow, ofTolerances: boolean): boolean {
  if (reason === "always-reached") return ofTolerances;
  return (
    !ofTolerances && /^(never-reached|not-reached|above-grid|outside-dark-hole)$/.test(reason ?? "")
  );
}

export function answerOf({ solution, fluxRatio }: StudyRow): number | null {
  return solution ?? fluxRatio ?? null;
}

/** What the study asks. */
export function describeStudy({ sweep, vary, solve, targets }: StudySpec): string {
  const isVaried = [...Object.keys(vary), solve?.for].some((path) => path?.startsWith("target"));
  const target = { fpr: 0.01, tpr: 0.9, ...Object(sweep.target) };
  const found = `found ${isVaried ? "at its target's rates" : describeRates({ target })}`;
  const paths = Object.keys(vary).join(" and ");
  const each = paths && `, for each ${paths}`;
  if (!solve && targets)
    return `What is the faintest companion of each target that is ${found}${each}?`;
  if (!solve) return `How does the faintest companion that is ${found} change with ${paths}?`;
  const [from, to] = [solve.from, solve.to].map((end) => formatNumber(end, 6));
  const planet = targets
    ? "each target's planet"
    : `a companion of ${formatPower(solve.fluxRatio)}`;
  return `At what ${solve.for}, from ${from} to ${to}, is ${planet} ${found}${each}?`;
}

export interface Companion {
  label: string;
  rows: StudyRow[];
}

export function groupBy<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  }
  return groups;
}

function labelOf(rows: StudyRow[], index: number): string {
  const shared = (field: keyof StudyRow): boolean =>
    rows.every((row) => row[field] === rows[0][field]);
  const { separation, separationMas, angleDeg } = rows[0];
  if (!shared("angleDeg")) return `companion ${index + 1}`;
  if (shared("separation")) {
    return formatPosition(shared("separationMas") ? rows[0] : { separation, angleDeg });
  }
  const inMas = separationMas !== undefined && shared("separationMas");
  return inMas ? `${formatNumber(separationMas, 4)} mas, ${angleDeg}°` : `companion ${index + 1}`;
}

/** The rows of each companion. A study may move one, so it goes by its place in equal lists. */
export function companionsOf(rows: StudyRow[]): Companion[] {
  const lists = [
    ...groupBy(rows, (row) => JSON.stringify([row.target, row.values, row.detector])).values(),
  ];
  if (!lists.every((list) => list.length === lists[0].length)) {
    return [...groupBy(rows, formatPosition)].map(([label, own]) => ({ label, rows: own }));
  }
  return (lists[0] ?? []).map((_, index) => {
    const own = lists.map((list) => list[index]);
    return { label: labelOf(own, index), rows: own };
  });
}
