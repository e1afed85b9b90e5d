import * as Plot from "@observablehq/plot";
import type { Axis } from "./axes.ts";
import { drawChart } from "./chart.ts";
import { seriesStyle } from "./colours.ts";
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
}

export interface LineChart {
  x: Axis;
  y: Axis;
  lines: Line[];
  /** Drawn over the lines, with their part of the legend. */
  marks?: Plot.Markish;
  legend?: LegendEntry[];
}

const MOST_DOTS = 60;

/** Coloured lines, each with a band between `low` and `high`, and dots where they are few. */
export function drawLines(
  canvas: Canvas,
  { x, y, lines, marks, legend = [] }: LineChart,
): SVGElement {
  const lineMarks = ({ points }: Line, index: number): Plot.Markish => {
    const { colour, dash } = seriesStyle(index);
    const band = { x: "x", y1: "low", y2: "high" };
    return [
      points.length === 1
        ? Plot.ruleX(points, { ...band, stroke: colour, strokeOpacity: 0.25, strokeWidth: 8 })
        : Plot.areaY(points, { ...band, fill: colour, fillOpacity: 0.2 }),
      Plot.line(points, {
        x: "x",
        y: "y",
        stroke: colour,
        strokeDasharray: dash,
        strokeWidth: 1.8,
      }),
      points.length <= MOST_DOTS
        ? Plot.dot(points, { x: "x", y: "y", fill: colour, r: 3, className: "points" })
        : null,
    ];
  };
  return drawChart(canvas, {
    x,
    y,
    height: 280,
    marks: [lines.map(lineMarks), marks],
    legend: [
      ...lines.map(({ name }, index) => ({ label: name, ...seriesStyle(index) })),
      ...legend,
    ],
    tips: lines.flatMap(({ name, points }) =>
      points.flatMap(({ x, y, tip }) => (y === null ? [] : [{ x, y, text: `${name}\n${tip}` }])),
    ),
  });
}

/** Every height that the lines and their bands reach. */
export function heightsOf(lines: Line[]): (number | null)[] {
  return lines.flatMap(({ points }) =>
    points.flatMap(({ y, low, high }) => [y, low ?? null, high ?? null]),
  );
}
