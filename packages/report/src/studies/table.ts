import type { StudyResults, StudyRow, StudySpec } from "@fluxfloor/contracts";
import { ASSUMPTIONS_NOTE, assumptionText } from "../assumptions.ts";
import type { Table, Value } from "../csv.ts";
import { formatFlux, formatNumber, formatPosition, formatPower } from "../numbers.ts";
import { NOT_HELD_OUT } from "../quoted.ts";
import { readable } from "./readable.ts";
import { answerOf, answerTitle, describeValue, fieldTitle, wantedBy } from "./words.ts";

/** A lone mode is written as its number, and other lists and objects as JSON. */
function cellOf(value: unknown): Value {
  if (Array.isArray(value) && value.length === 1 && typeof value[0] === "number") return value[0];
  return typeof value === "object" && value !== null ? JSON.stringify(value) : (value as Value);
}

/** The rows with every digit. New columns go last, so that no user's script breaks. */
export function studyData(
  { vary, solve, targets }: StudySpec,
  { items, final }: StudyResults,
): Table {
  const paths = Object.keys(vary);
  const fields = [
    ...(["detector", "separation", "angleDeg"] as const),
    ...([solve ? "solution" : "fluxRatio", "low", "high", "reason"] as const),
    ...(solve ? (["reachedWhen"] as const) : []),
    ...(["heldOut", "separationMas", "sweepId"] as const),
  ];
  const later = [
    ...(targets ? (["target"] as const) : []),
    ...(["elapsedHours", "elapsedLow", "elapsedHigh", "fiveSigma"] as const),
    ...(solve ? (["limitedBy"] as const) : []),
  ];
  return {
    columns: [...paths, ...fields, "final", ...later, "assumes"],
    rows: items.map((row) => [
      ...paths.map((path) => cellOf(row.values[path])),
      ...fields.map((field) => row[field] ?? null),
      final,
      ...later.map((field) => row[field] ?? null),
      row.assumes?.join(" ") ?? null,
    ]),
  };
}

const SIGNS = { "at-least": "≥ ", "at-most": "≤ " };

type Format = (value: number) => string;

function formatOf({ solve }: StudySpec): Format {
  return solve ? (value) => formatNumber(value) : (value) => formatFlux(value);
}

/** "≥ 12.5" where 12.5 or more reaches the limit; or why there is no answer. */
export function answerText(spec: StudySpec, row: StudyRow, format = formatOf(spec)): string {
  const answer = answerOf(row);
  const cause = row.limitedBy ? `, limited by ${row.limitedBy}` : "";
  if (answer === null) return (row.reason ?? "not-reached").replaceAll("-", " ") + cause;
  const sign = row.reachedWhen ? SIGNS[row.reachedWhen] : "";
  return `${sign}${format(answer)}${row.heldOut ? "" : `, ${NOT_HELD_OUT}`}`;
}

export function intervalText(spec: StudySpec, row: StudyRow, format = formatOf(spec)): string {
  if (answerOf(row) === null) return "–";
  return [row.low, row.high].map((end) => (end === null ? "open" : format(end))).join(" to ");
}

function elapsedText({ elapsedHours, elapsedLow, elapsedHigh }: StudyRow): string {
  if (!elapsedHours) return "";
  const ends = [elapsedLow, elapsedHigh].map((end) => (end ? formatNumber(end) : "open"));
  const isFixed = elapsedLow === undefined;
  return formatNumber(elapsedHours) + (isFixed ? "" : ` (${ends.join(" to ")})`);
}

type Column = [title: string, text: (row: StudyRow) => string];

function targetColumns(spec: StudySpec): Column[] {
  const planetText = (fluxRatio?: number): string => (fluxRatio ? formatPower(fluxRatio) : "");
  const magnitudes = new Map(spec.targets?.map(({ name, starMagnitude }) => [name, starMagnitude]));
  return [
    ["Magnitude", ({ target }) => String(magnitudes.get(target) ?? "")],
    ["Planet", (row) => (row.target && planetText(wantedBy(spec, row))) || ""],
  ];
}

/** The rows as people read them. A column that no row has is left out. */
export function studyText(given: StudySpec, items: StudyRow[], format?: Format): Table {
  const [spec, rows] = readable(given, items);
  const all: Column[] = [
    ...Object.keys(spec.vary).map(
      (path): Column => [fieldTitle(path), (row) => describeValue(spec, path, row.values[path])],
    ),
    ...targetColumns(spec),
    ["Detector", (row) => row.detector],
    ["Position", formatPosition],
    [answerTitle(spec), (row) => answerText(spec, row, format)],
    ["95% interval", (row) => intervalText(spec, row, format)],
    ["Elapsed hours", elapsedText],
    ["5σ", ({ fiveSigma }) => (fiveSigma ? formatFlux(fiveSigma) : "")],
    ["Assumes", assumptionText],
  ];
  const columns = all.filter(([, text]) => rows.some(text));
  return {
    columns: columns.map(([title]) => title),
    rows: rows.map((row) => columns.map(([, text]) => text(row))),
  };
}

/** How to read that table. */
export function studyNote({ solve }: StudySpec, rows: StudyRow[]): string {
  const has = (reason: string): boolean => rows.some((row) => row.reason === reason);
  return [
    "Intervals cover the Monte Carlo error alone.",
    solve && "≥ and ≤ mark the side of a solution on which the limit is reached.",
    has("never-reached") && "Never reached: no value in the range gives so deep a limit.",
    rows.some((row) => row.limitedBy) &&
      "Limited by: the part of the wavefront error that sets the floor, or else the largest other noise.",
    has("always-reached") && "Always reached: every value in the range does.",
    has("outside-dark-hole") && "Outside dark hole: the instrument cannot see that position.",
    rows.some(assumptionText) && ASSUMPTIONS_NOTE,
    has("too-many-sweeps") && "Too many sweeps: the search ran out of them. Split the study.",
  ]
    .filter(Boolean)
    .join(" ");
}
