import * as Plot from "@observablehq/plot";
import { encode } from "fast-png";
import { strFromU8 } from "fflate";
import { type Axis, type Domain, linearAxis, type SecondAxis } from "./axes.ts";
import { drawChart } from "./chart.ts";
import type { Canvas } from "./figure.ts";
import { arrange, svgElement } from "./svg.ts";

/** Each reads in order to colour-blind eyes. `burd` is for signed values about 0. */
type Scheme = "viridis" | "inferno" | "cividis" | "burd";

export interface ColourScale {
  axis: Axis;
  top?: SecondAxis;
  scheme: Scheme;
}

const LEVELS = 255;

function paletteOf(scheme: Scheme): number[][] {
  const { apply } = Plot.scale({ color: { type: "linear", scheme, domain: [1, LEVELS] } });
  return Array.from({ length: LEVELS + 1 }, (_, level): number[] => {
    const colour: string = apply(Math.max(level, 1));
    const hex = colour.startsWith("#");
    return (colour.match(hex ? /\w\w/g : /\d+/g) ?? []).map((part) =>
      Number.parseInt(part, hex ? 16 : 10),
    );
  });
}

/** A PNG as a data URL. `data` holds each pixel's level, row by row from the top. 0 is transparent. */
function pngUrl(data: Uint8Array, width: number, scheme: Scheme): string {
  const palette = paletteOf(scheme).map((rgb, level) => [...rgb, level === 0 ? 0 : 255]);
  const png = encode({ data, width, height: data.length / width, channels: 1, palette });
  return `data:image/png;base64,${btoa(strFromU8(png, true))}`;
}

/** From 1 to 255, with values past either end clamped; 0 where there is no value. */
function levelOf({ type, domain: [low, high] }: Axis, value: number | null): number {
  if (value === null || Number.isNaN(value)) return 0;
  const inside = Math.min(Math.max(value, low), high);
  const share =
    type === "log" ? Math.log(inside / low) / Math.log(high / low) : (inside - low) / (high - low);
  return 1 + Math.round(share * (LEVELS - 1));
}

export interface Raster {
  columns: number;
  rows: number;
  /** Row 0 is at the bottom. */
  valueAt(row: number, column: number): number | null;
  /** Its outer edges, in the axes' units. */
  x: Domain;
  y: Domain;
}

/** Small rasters are enlarged, because many SVG viewers blur them whatever they are told. */
const SHARP_PIXELS = 300;

export function rasterMark(raster: Raster, { axis, scheme }: ColourScale): Plot.RenderFunction {
  const zoom = Math.ceil(SHARP_PIXELS / Math.max(raster.columns, raster.rows));
  const width = raster.columns * zoom;
  const indices = new Uint8Array(width * raster.rows * zoom);
  for (let row = 0; row < raster.rows; row++) {
    const start = (raster.rows - 1 - row) * zoom * width;
    for (let column = 0; column < raster.columns; column++) {
      const at = start + column * zoom;
      indices.fill(levelOf(axis, raster.valueAt(row, column)), at, at + zoom);
    }
    for (let copy = 1; copy < zoom; copy++)
      indices.copyWithin(start + copy * width, start, start + width);
  }
  return (_index, scales, _values, _dimensions, { document }) => {
    const [left, right] = raster.x.map((edge) => scales.x?.(edge));
    const [bottom, top] = raster.y.map((edge) => scales.y?.(edge));
    return svgElement(document, "image", {
      href: pngUrl(indices, width, scheme),
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
      preserveAspectRatio: "none",
      "image-rendering": "pixelated",
    });
  };
}

/** A row of its own, with the bar in the middle. */
export function drawColourBar(canvas: Canvas, { axis, top, scheme }: ColourScale): SVGElement {
  const ramp = rasterMark(
    { columns: LEVELS, rows: 1, valueAt: (_, column) => column, x: axis.domain, y: [0, 1] },
    { axis: linearAxis(null, [0, LEVELS - 1]), scheme },
  );
  const width = Math.min(canvas.width, 440);
  const y = { ...linearAxis(null, [0, 1]), ticks: () => [] };
  const bar = drawChart(
    { ...canvas, width },
    { x: axis, y, top, marks: [ramp], height: 12, grid: false },
  );
  bar.setAttribute("overflow", "visible");
  const row = arrange(canvas.document, canvas.width, [bar]);
  bar.setAttribute("x", String((canvas.width - width) / 2));
  return row;
}
