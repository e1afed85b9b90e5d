// Which figures suit a study follows from what it varies.
import type { StudyResults, StudyRow, StudySpec } from "@fluxfloor/contracts";
import { withAssumptions } from "../assumptions.ts";
import { type Axis, DELTA_MAG, extentOf, linearAxis, logAxis, logExtent } from "../drawing/axes.ts";
import { seriesStyle } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { drawLines, heightsOf, type Line, type LinePoint } from "../drawing/lines.ts";
import { fileStem } from "../file-names.ts";
import { formatNumber, formatPower } from "../numbers.ts";
import { answerDomain, drawBars } from "./bars.ts";
import { type ReadableSpec, readable, TARGET } from "./readable.ts";
import { ringPoint } from "./rings.ts";
import { answerText, intervalText, studyData } from "./table.ts";
import { targetFigures } from "./targets.ts";
import {
  answerOf,
  answerTitle,
  type Companion,
  describeValue,
  describeValues,
  fieldTitle,
  groupBy,
  isModes,
  isTolerance,
  liesAbove,
} from "./words.ts";

/** Past this many lines, each detector has a figure of its own. */
const MOST_LINES = 8;

/** One figure's rows, and what tells its lines or bars apart besides the detector. */
interface Family {
  spec: ReadableSpec;
  rows: StudyRow[];
  paths: string[];
}

type Drawing = Pick<Figure, "caption" | "draw">;

function isNumeric({ vary }: StudySpec, path: string): boolean {
  const values = vary[path];
  return !isModes(path) && values.length > 1 && values.every((value) => typeof value === "number");
}

function seriesOf({ spec, paths }: Family, row: StudyRow): string {
  return [withAssumptions(row), ...describeValues(spec, paths, row)].join(", ");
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
  const y = logAxis(answerTitle(spec), answerDomain(spec, heightsOf(lines)));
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
  const reading = isTolerance(spec, rows)
    ? "A longer bar is a looser tolerance"
    : "Shorter is better";
  const isOpen = rows.some((row) => liesAbove(row, isTolerance(spec, rows)));
  return {
    caption: `Lines are 95% intervals. ${reading}.${isOpen ? " A pale bar goes on past the axis." : ""}`,
    draw: (canvas) => drawBars(canvas, spec, bars),
  };
}

function againstSeparation(family: Family): Drawing {
  const { spec, rows } = family;
  const lines = linesOf(family, (own) =>
    [...groupBy(own, ({ separation }) => String(separation)).values()].map((ring) =>
      ringPoint(ring, spec.solve ? formatNumber : formatPower, isTolerance(spec, rows)),
    ),
  );
  const separations = rows.map(({ separation }) => separation);
  return {
    caption: `Lines are medians over angle, and bands the medians of the 95% intervals.${gapsIn(family)}`,
    draw: (canvas) => drawAnswers(canvas, spec, evenAxis("Separation (λ/D)", separations), lines),
  };
}

/** `paths` tell its lines or bars apart, besides the detector. */
function figuresOf(
  given: StudySpec,
  { items: all, final }: StudyResults,
  [stem, title]: [string[], string],
  [paths, drawingOf]: [string[], (family: Family) => Drawing],
): Figure[] {
  const [spec, rows] = readable(given, all);
  const lines = groupBy(rows, (row) => seriesOf({ spec, rows, paths }, row)).size;
  const isSplit = paths.length > 0 && lines > MOST_LINES;
  const keyOf = ({ detector }: StudyRow): string => (isSplit ? detector : "");
  return [...groupBy(all, keyOf)].map(([only, items]) => ({
    stem: fileStem(...stem, only),
    title: only ? `${title}: ${only}` : title,
    data: () => studyData(given, { items, final }),
    ...drawingOf({ spec, paths, rows: rows.filter((row) => keyOf(row) === only) }),
  }));
}

function subjectOf(spec: StudySpec, rows: StudyRow[]): string {
  if (!spec.solve) return "Limit";
  const title = answerTitle(readable(spec, rows)[0]);
  return spec.targets ? title : `${title} for a limit of ${formatPower(spec.solve.fluxRatio)}`;
}

function pathsOf({ targets, vary }: StudySpec): string[] {
  return [...(targets ? [TARGET] : []), ...Object.keys(vary)];
}

function curveFigures(spec: StudySpec, results: StudyResults): Figure[] {
  const { items } = results;
  const lists = groupBy(items, (row) => JSON.stringify([row.target, row.values, row.detector]));
  const isCurve = (list: StudyRow[]): boolean =>
    list.some(({ separation }) => separation !== list[0].separation);
  if (![...lists.values()].some(isCurve)) return [];
  const title = spec.solve ? `${subjectOf(spec, items)}, against separation` : "Contrast curves";
  const stem = spec.solve ? "solution-by-separation" : "contrast-curves";
  return figuresOf(spec, results, [[stem], title], [pathsOf(spec), againstSeparation]);
}

function companionFigures(spec: StudySpec, final: boolean, { label, rows }: Companion): Figure[] {
  const all = pathsOf(spec);
  const [longest] = Object.keys(spec.vary)
    .filter((path) => isNumeric(spec, path))
    .sort((a, b) => spec.vary[b].length - spec.vary[a].length);
  const path: string | undefined = all.find(isModes) ?? longest ?? all[0];
  const [stem, subject] = [spec.solve ? "solution" : "limit", subjectOf(spec, rows)];
  const isPlaced = spec.targets?.some((each) => each.separation ?? each.separationMas);
  const naming: [string[], string] = isPlaced
    ? [[stem, "by-target"], subject]
    : [[stem, "at", label.replace("λ/D", "")], `${subject}, at ${label}`];
  const drawingOf = (part: Family): Drawing =>
    path !== undefined && path === longest ? againstField(part, path) : asBars(part, path);
  const others = all.filter((other) => other !== path);
  return figuresOf(spec, { items: rows, final }, naming, [others, drawingOf]);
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
  const curves = [...targetFigures(spec, results), ...curveFigures(spec, results)];
  const others = companions.flatMap((each) => companionFigures(spec, results.final, each));
  const paths = Object.keys(spec.vary);
  const curvesLead = paths.includes("instrument") || !paths.some((path) => isNumeric(spec, path));
  return curvesLead ? [...curves, ...others] : [...others, ...curves];
}
