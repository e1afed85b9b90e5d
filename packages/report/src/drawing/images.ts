import type { Image, Position } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import type { Table } from "../csv.ts";
import { type Domain, extentOf, linearAxis, logAxis, logExtent, type SecondAxis } from "./axes.ts";
import { drawChart } from "./chart.ts";
import { type ColourScale, drawColourBar, rasterMark } from "./colour-scale.ts";
import type { Canvas } from "./figure.ts";
import { arrange, panelWidth } from "./svg.ts";

export interface ImagePanel {
  heading: string;
  image: Image;
  /** Drawn over the image, in λ/D from the star. */
  overlay?: Plot.Markish;
  top?: SecondAxis;
  /** What the axes measure. Default: x and y. */
  directions?: [across: string, up: string];
}

const LARGEST_PANEL = 460;

/** The rows and columns that hold values, each as its first and last. */
function filledPart({ values, width, height }: Image): { rows: Domain; columns: Domain } {
  const filled = [...values.keys()].filter((pixel) => values[pixel] !== null);
  return {
    rows: extentOf(
      filled.map((pixel) => Math.floor(pixel / width)),
      [0, height - 1],
    ),
    columns: extentOf(
      filled.map((pixel) => pixel % width),
      [0, width - 1],
    ),
  };
}

/** Columns run to the right and rows upward, so angles turn anticlockwise from the right. */
function drawPanel(canvas: Canvas, panel: ImagePanel, scale: ColourScale): SVGElement {
  const { heading, image, overlay, top, directions = ["x", "y"] } = panel;
  const { rows, columns } = filledPart(image);
  const edges = ([first, last]: Domain, star: number): Domain => [
    (first - 0.5 - star) / image.pixelsPerLambdaD,
    (last + 0.5 - star) / image.pixelsPerLambdaD,
  ];
  const [x, y] = [edges(columns, image.center[1]), edges(rows, image.center[0])];
  const reach = Math.max(...[...x, ...y].map(Math.abs));
  const raster = {
    rows: rows[1] - rows[0] + 1,
    columns: columns[1] - columns[0] + 1,
    valueAt: (row: number, column: number): number | null =>
      image.values[(rows[0] + row) * image.width + columns[0] + column],
    x,
    y,
  };
  return drawChart(canvas, {
    x: linearAxis(`${directions[0]} (λ/D)`, [-reach, reach]),
    y: linearAxis(`${directions[1]} (λ/D)`, [-reach, reach]),
    marks: [rasterMark(raster, scale), overlay],
    height: "square",
    heading,
    top,
    grid: false,
    tickSpacing: 32,
  });
}

/** Images on one colour scale, with its bar beneath. */
export function drawImages(
  canvas: Canvas,
  panels: ImagePanel[],
  scale: ColourScale,
  leastWidth = 220,
): SVGElement {
  const width = Math.min(panelWidth(canvas.width, panels.length, leastWidth), LARGEST_PANEL);
  const whole = { ...canvas, width: Math.min(canvas.width, width * panels.length) };
  return arrange(canvas.document, whole.width, [
    ...panels.map((panel) => drawPanel({ ...canvas, width }, panel, scale)),
    drawColourBar(whole, scale),
  ]);
}

/** Images side by side, each over its own colour bar. */
export function drawScaledApart(canvas: Canvas, panels: [ImagePanel, ColourScale][]): SVGElement {
  const width = Math.min(panelWidth(canvas.width, panels.length, 300), LARGEST_PANEL);
  const parts = panels.map(([panel, scale]) => drawImages({ ...canvas, width }, [panel], scale));
  return arrange(canvas.document, Math.min(canvas.width, width * parts.length), parts);
}

/** Intensities on a log scale. The faintest hundredth is clamped: a null in the field has no floor. */
export function contrastScale(images: Image[]): ColourScale {
  const positive = Float64Array.from(
    images.flatMap(({ values }) =>
      values.filter((value) => value !== null && value > 0),
    ) as number[],
  ).sort();
  const ends = [positive[Math.floor(positive.length / 100)], positive[positive.length - 1]];
  return {
    axis: logAxis("Contrast (intensity ÷ star's peak)", logExtent(ends, 1)),
    scheme: "inferno",
  };
}

export function largestSize(images: Image[]): number {
  const [low, high] = extentOf(
    images.flatMap(({ values }) => values),
    [0, 0],
  );
  return Math.max(-low, high);
}

/** A white ring in a black one at each position, which shows on any colour. */
export function positionRings(positions: Position[], radius: number): Plot.Markish {
  const turn = ({ angleDeg }: Position): number => (angleDeg * Math.PI) / 180;
  const place = {
    x: (position: Position): number => position.separation * Math.cos(turn(position)),
    y: (position: Position): number => position.separation * Math.sin(turn(position)),
    r: radius,
  };
  return [
    Plot.dot(positions, { ...place, stroke: "black", strokeWidth: 2.5 }),
    Plot.dot(positions, { ...place, stroke: "white", strokeWidth: 1.2, className: "positions" }),
  ];
}

/** A row for each pixel that has a value, and a column for each image. They share one frame. */
export function imageData(images: Record<string, Image>): Table {
  const all = Object.values(images);
  const columns = ["row", "column", "xLambdaD", "yLambdaD", ...Object.keys(images)];
  if (all.length === 0) return { columns, rows: [] };
  const { width, center, pixelsPerLambdaD, values } = all[0];
  const rows = [...values.keys()]
    .filter((pixel) => all.some((image) => image.values[pixel] !== null))
    .map((pixel) => {
      const [row, column] = [Math.floor(pixel / width), pixel % width];
      const place = [column - center[1], row - center[0]].map((step) => step / pixelsPerLambdaD);
      return [row, column, ...place, ...all.map((image) => image.values[pixel])];
    });
  return { columns, rows };
}
