import * as Plot from "@observablehq/plot";
import type { Domain } from "./axes.ts";
import { type Chart, drawChart } from "./chart.ts";
import { type SeriesStyle, seriesStyle } from "./colours.ts";
import type { Canvas } from "./figure.ts";
import type { LegendEntry } from "./legend.ts";

export interface LinePoint {
  x: number;
  /** Null breaks the line. */
  y: number | null;
  low?: number | null;
  high?: number | null;
  tip: string;
}

export interface Line {
  name: string;
  points: LinePoint[];
  /** Default: by its place among the lines. */
  style?: SeriesStyle;
  /** Its markers are outlines. */
  hollow?: boolean;
}

export interface LineChart extends Pick<Chart, "x" | "y" | "top" | "right" | "tips"> {
  lines: Line[];
  /** Drawn over the lines, and under them, with their part of the legend. */
  marks?: Plot.Markish;
  behind?: Plot.Markish;
  legend?: LegendEntry[];
  height?: number;
}

type Styled = Line & SeriesStyle;

const MOST_MARKERS = 60;

/** An open end reaches the edge. A point with no neighbour gets a bar, since a band needs two. */
function intervalMarks({ points: given, colour }: Styled, [bottom, top]: Domain): Plot.Markish {
  const points = given.map((point) =>
    point.y === null || !Number.isFinite(point.low ?? point.high)
      ? point
      : { ...point, low: point.low ?? bottom, high: point.high ?? top },
  );
  const band = { x: "x", y1: "low", y2: "high" };
  const hasBand = (place: number): boolean =>
    Number.isFinite(points[place]?.low) && Number.isFinite(points[place]?.high);
  const alone = points.filter((_, at) => hasBand(at) && !hasBand(at - 1) && !hasBand(at + 1));
  return [
    Plot.areaY(points, { ...band, fill: colour, fillOpacity: 0.2 }),
    Plot.ruleX(alone, { ...band, stroke: colour, strokeOpacity: 0.25, strokeWidth: 8 }),
  ];
}

function lineMarks({ points, colour, dash, symbol, hollow }: Styled): Plot.Markish {
  const place = { x: "x", y: "y", stroke: colour };
  const marker = { symbol, fill: hollow ? "none" : colour, r: 3, strokeWidth: 1.2 };
  return [
    Plot.line(points, { ...place, strokeDasharray: dash, strokeLinecap: "butt", strokeWidth: 1.8 }),
    points.length <= MOST_MARKERS
      ? Plot.dot(points, { ...place, ...marker, className: "points" })
      : null,
  ];
}

/** Coloured lines, each with a band between `low` and `high`, and markers where they are few. */
export function drawLines(
  canvas: Canvas,
  { lines, marks, behind, legend = [], tips = [], height = 280, ...axes }: LineChart,
): SVGElement {
  const styled = lines.map((line, index) => ({ ...line, ...(line.style ?? seriesStyle(index)) }));
  return drawChart(canvas, {
    ...axes,
    height,
    marks: [
      behind,
      styled.map((line) => intervalMarks(line, axes.y.domain)),
      styled.map(lineMarks),
      marks,
    ],
    legend: [
      ...styled.map(({ name, points, colour, dash, symbol, hollow }) => ({
        label: name,
        colour,
        dash,
        symbol: points.length <= MOST_MARKERS ? symbol : undefined,
        opacity: hollow ? 0 : 1,
      })),
      ...legend,
    ],
    tips: lines
      .flatMap(({ name, points }) =>
        points.flatMap(({ x, y, tip }) => (y === null ? [] : [{ x, y, text: `${name}\n${tip}` }])),
      )
      .concat(tips),
  });
}

/** Every height that the lines and their bands reach. */
export function heightsOf(lines: Line[]): (number | null)[] {
  return lines.flatMap(({ points }) =>
    points.flatMap(({ y, low, high }) => [y, low ?? null, high ?? null]),
  );
}
