// Which figures suit a study follows from what it varies.
import type { StudyResults, StudyRow, StudySpec } from "@fluxfloor/contracts";
import { type Axis, DELTA_MAG, extentOf, linearAxis, logAxis, logExtent } from "../drawing/axes.ts";
import { seriesStyle } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { drawLines, heightsOf, type Line, type LinePoint } from "../drawing/lines.ts";
import { fileStem } from "../file-names.ts";
import { formatNumber, formatPower } from "../numbers.ts";
import { drawBars } from "./bars.ts";
import { answerText, intervalText, studyData } from "./table.ts";
import {
  answerOf,
  answerTitle,
  type Companion,
  describeValue,
  describeValues,
  fieldTitle,
  groupBy,
  isModes,
} from "./words.ts";

/** Past this many lines, each detector has a figure of its own. */
const MOST_LINES = 8;

/** One figure's rows, and what tells its lines or bars apart besides the detector. */
interface Family {
  spec: StudySpec;
  rows: StudyRow[];
  paths: string[];
}

type Drawing = Pick<Figure, "caption" | "draw">;

function isNumeric({ vary }: StudySpec, path: string): boolean {
  const values = vary[path];
  return !isModes(path) && values.length > 1 && values.every((value) => typeof value === "number");
}

function seriesOf({ spec, paths }: Family, row: StudyRow): string {
  return [row.detector, ...describeValues(spec, paths, row)].join(", ");
}

/** Colour tells the detector and dashes the values; with one detector, both tell the values. */
function linesOf(family: Family, pointsOf: (rows: StudyRow[]) => LinePoint[]): Line[] {
  const { spec, rows, paths } = family;
  const valuesOf = (row: StudyRow): string => describeValues(spec, paths, row).join();
  const detectors = [...groupBy(rows, ({ detector }) => detector).keys()];
  const values = [...groupBy(rows, valuesOf).keys()];
  return [...groupBy(rows, (row) => seriesOf(family, row))].map(([name, own]) => {
    const byDetector = seriesStyle(detectors.indexOf(own[0].detector));
    const byValues = seriesStyle(values.indexOf(valuesOf(own[0])));
    const mixed = detectors.length > 1 ? { ...byValues, colour: byDetector.colour } : byValues;
    const points = pointsOf(own).sort((a, b) => a.x - b.x);
    return { name, points, style: values.length > 1 ? mixed : byDetector };
  });
}

function drawAnswers(canvas: Canvas, spec: StudySpec, x: Axis, lines: Line[]): SVGElement {
  const y = logAxis(answerTitle(spec), logExtent(heightsOf(lines)));
  return drawLines(canvas, { x, y, lines, right: spec.solve ? undefined : DELTA_MAG, height: 320 });
}

function evenAxis(label: string, values: number[]): Axis {
  const [least, most] = extentOf(values, [0, 1]);
  return linearAxis(label, [least - (most - least) / 25, most + (most - least) / 25]);
}

function gapsIn({ spec, rows }: Family): string {
  const missing = rows.filter((row) => answerOf(row) === null);
  const reasons = [...groupBy(missing, (row) => answerText(spec, row))];
  const counts = reasons.map(([reason, own]) => `${own.length} ${reason}`);
  return missing.length > 0 ? ` Not drawn: ${counts.join(", ")}.` : "";
}

function againstField(family: Family, path: string): Drawing {
  const { spec } = family;
  const values = spec.vary[path] as number[];
  const [least, most] = extentOf(values, [0, 1]);
  const isLog = least > 0 && most >= 8 * least && !/magnitude/i.test(path);
  const x = isLog
    ? logAxis(fieldTitle(path), logExtent(values, 1.15))
    : evenAxis(fieldTitle(path), values);
  const pointOf = (row: StudyRow): LinePoint => ({
    ...{ x: row.values[path] as number, y: answerOf(row), low: row.low, high: row.high },
    tip: `${describeValues(spec, [path], row)}\n${answerText(spec, row)}\n95%: ${intervalText(spec, row)}`,
  });
  const lines = linesOf(family, (rows) => rows.map(pointOf));
  return {
    caption: `Bands are 95% intervals.${gapsIn(family)}`,
    draw: (canvas) => drawAnswers(canvas, spec, x, lines),
  };
}

function asBars(family: Family, path: string | undefined): Drawing {
  const { spec, rows } = family;
  const bars = rows.map((row) => ({
    label: path === undefined ? row.detector : describeValue(spec, path, row.values[path]),
    series: seriesOf(family, row),
    row,
  }));
  const isTolerance = rows.some(({ reachedWhen }) => reachedWhen === "at-most");
  return {
    caption: `Lines are 95% intervals. ${isTolerance ? "A longer bar is a looser tolerance" : "Shorter is better"}.`,
    draw: (canvas) => drawBars(canvas, spec, bars),
  };
}

/** Null where half of them are, or lie beyond an open end. */
function median(values: number[]): number | null {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  return middle > 0 && middle < Infinity ? middle : null;
}

/** A missing answer ranks beyond all others, on its own side, so that it cannot flatter a curve. */
function ringPoint(spec: StudySpec, ring: StudyRow[]): LinePoint {
  const isTolerance = ring.some(({ reachedWhen }) => reachedWhen === "at-most");
  const beyond = ({ reason }: StudyRow): number =>
    (reason === "always-reached") === isTolerance ? Infinity : 0;
  const over = (value: (row: StudyRow) => number | null): number | null =>
    median(ring.map((row) => (answerOf(row) === null ? beyond(row) : (value(row) ?? 0))));
  const [{ separation: x }, y] = [ring[0], over(answerOf)];
  const format = spec.solve ? formatNumber : formatPower;
  return {
    ...{ x, y, low: over(({ low }) => low), high: over(({ high }) => high ?? Infinity) },
    tip: `${format(y ?? 0)} at ${formatNumber(x)} λ/D`,
  };
}

function againstSeparation(family: Family): Drawing {
  const { spec, rows } = family;
  const lines = linesOf(family, (own) =>
    [...groupBy(own, ({ separation }) => String(separation)).values()].map((ring) =>
      ringPoint(spec, ring),
    ),
  );
  const separations = rows.map(({ separation }) => separation);
  return {
    caption: `Lines are medians over angle, and bands the medians of the 95% intervals.${gapsIn(family)}`,
    draw: (canvas) => drawAnswers(canvas, spec, evenAxis("Separation (λ/D)", separations), lines),
  };
}

function figuresOf(
  family: Family,
  final: boolean,
  [stem, title]: [string[], string],
  drawingOf: (family: Family) => Drawing,
): Figure[] {
  const { spec, rows, paths } = family;
  const lines = groupBy(rows, (row) => seriesOf(family, row)).size;
  const isSplit = paths.length > 0 && lines > MOST_LINES;
  return [...groupBy(rows, ({ detector }) => (isSplit ? detector : ""))].map(([only, items]) => ({
    stem: fileStem(...stem, only),
    title: only ? `${title}: ${only}` : title,
    data: () => studyData(spec, { items, final }),
    ...drawingOf({ ...family, rows: items }),
  }));
}

function subjectOf({ solve }: StudySpec): string {
  return solve
    ? `${fieldTitle(solve.for)} for a limit of ${formatPower(solve.fluxRatio)}`
    : "Limit";
}

function curveFigures(spec: StudySpec, { items: rows, final }: StudyResults): Figure[] {
  const paths = Object.keys(spec.vary);
  const lists = groupBy(rows, (row) => JSON.stringify([row.values, row.detector]));
  const isCurve = (list: StudyRow[]): boolean =>
    list.some(({ separation }) => separation !== list[0].separation);
  if (![...lists.values()].some(isCurve)) return [];
  const title = spec.solve ? `${subjectOf(spec)}, against separation` : "Contrast curves";
  const stem = spec.solve ? "solution-by-separation" : "contrast-curves";
  return figuresOf({ spec, rows, paths }, final, [[stem], title], againstSeparation);
}

function companionFigures(spec: StudySpec, final: boolean, { label, rows }: Companion): Figure[] {
  const all = Object.keys(spec.vary);
  const [longest] = all
    .filter((path) => isNumeric(spec, path))
    .sort((a, b) => spec.vary[b].length - spec.vary[a].length);
  const path: string | undefined = all.find(isModes) ?? longest ?? all[0];
  const family = { spec, rows, paths: all.filter((other) => other !== path) };
  const stem = [spec.solve ? "solution" : "limit", "at", label.replace("λ/D", "")];
  return figuresOf(family, final, [stem, `${subjectOf(spec)}, at ${label}`], (part) =>
    path !== undefined && path === longest ? againstField(part, path) : asBars(part, path),
  );
}

/**
 * The answers against the varied field at each of `companions`: lines for a number, and bars for
 * modes or names. With several separations there are curves too, which lead unless a number is varied.
 */
export function studyFigures(
  spec: StudySpec,
  results: StudyResults,
  companions: Companion[],
): Figure[] {
  const curves = curveFigures(spec, results);
  const others = companions.flatMap((each) => companionFigures(spec, results.final, each));
  const paths = Object.keys(spec.vary);
  const curvesLead = paths.includes("instrument") || !paths.some((path) => isNumeric(spec, path));
  return curvesLead ? [...curves, ...others] : [...others, ...curves];
}
