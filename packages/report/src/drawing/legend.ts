import type { SeriesStyle } from "./colours.ts";
import { shorten, svgElement, textWidth } from "./svg.ts";

const DOT = "M10,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0";
const TRIANGLE = "M9,3.5H19L14,-5.5Z";

const SHAPES = {
  line: "M0,0H28",
  dot: DOT,
  speck: "M12.8,0a1.2,1.2 0 1 0 2.4,0a1.2,1.2 0 1 0 -2.4,0",
  triangle: TRIANGLE,
  diamond: "M9,0L14,-6L19,0L14,6Z",
  cross: "M10,-4L18,4M10,4L18,-4",
  area: "M4,-5H24V5H4Z",
};

const SYMBOLS: Record<SeriesStyle["symbol"], string> = {
  circle: DOT,
  square: "M10.5,-3.5h7v7h-7Z",
  triangle: TRIANGLE,
  diamond2: "M9,0L14,-5L19,0L14,5Z",
  cross: "M9.5,-1.5h3v-3h3v3h3v3h-3v3h-3v-3h-3Z",
};

export interface LegendEntry {
  label: string;
  colour: string;
  /** Default: a line. */
  shape?: keyof typeof SHAPES;
  dash?: string;
  /** The marker on a line. */
  symbol?: SeriesStyle["symbol"];
  /** Of a line. Default: 2. */
  thickness?: number;
  /** Of the shape's inside, or of a line without a marker. Default: 1. */
  opacity?: number;
}

const ROW = 18;
const SWATCH = 33;

/** Plot's own legends are HTML with a style element: no use in an SVG file or under a strict CSP. */
export function drawLegend(
  document: Document,
  entries: LegendEntry[],
  width: number,
): { node: SVGElement; height: number } {
  let [x, y] = [0, ROW / 2];
  const items = entries.map((entry) => {
    const { label, colour, shape = "line", dash, symbol, thickness = 2, opacity = 1 } = entry;
    const isLine = shape === "line";
    const text = shorten(label, Math.min(width - SWATCH, 320));
    const needed = SWATCH + textWidth(text);
    if (x > 0 && x + needed > width) [x, y] = [0, y + ROW];
    const swatch = svgElement(document, "path", {
      d: SHAPES[shape],
      fill: colour,
      "fill-opacity": opacity,
      stroke: shape === "area" ? "none" : colour,
      "stroke-opacity": isLine && !symbol ? opacity : 1,
      "stroke-width": isLine ? thickness : 1.25,
      "stroke-dasharray": (isLine && dash) || "none",
    });
    const name = svgElement(document, "text", { x: SWATCH, dy: "0.35em" }, text);
    const item = svgElement(document, "g", { transform: `translate(${x},${y})` }, swatch, name);
    if (isLine && symbol) {
      const paint = { fill: colour, "fill-opacity": opacity, stroke: colour };
      item.append(svgElement(document, "path", { d: SYMBOLS[symbol], ...paint }));
    }
    x += needed + 10;
    return item;
  });
  const node = svgElement(
    document,
    "g",
    { "data-mark": "legend", "text-anchor": "start" },
    ...items,
  );
  return { node, height: entries.length > 0 ? y + ROW / 2 : 0 };
}
