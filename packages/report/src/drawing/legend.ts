import { shorten, svgElement, textWidth } from "./svg.ts";

const SHAPES = {
  line: "M0,0H20",
  dot: "M6,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0",
  triangle: "M5,4H15L10,-5Z",
  diamond: "M5,0L10,-6L15,0L10,6Z",
  cross: "M6,-4L14,4M6,4L14,-4",
  area: "M2,-5H18V5H2Z",
};

export interface LegendEntry {
  label: string;
  colour: string;
  /** Default: a line. */
  shape?: keyof typeof SHAPES;
  dash?: string;
  /** Of the shape's inside. Default: 1. */
  opacity?: number;
}

const ROW = 18;
const SWATCH = 25;

/** Plot's own legends are HTML with a style element: no use in an SVG file or under a strict CSP. */
export function drawLegend(
  document: Document,
  entries: LegendEntry[],
  width: number,
): { node: SVGElement; height: number } {
  let [x, y] = [0, ROW / 2];
  const items = entries.map(({ label, colour, shape = "line", dash = "none", opacity = 1 }) => {
    const text = shorten(label, Math.min(width - SWATCH, 320));
    const needed = SWATCH + textWidth(text);
    if (x > 0 && x + needed > width) [x, y] = [0, y + ROW];
    const swatch = svgElement(document, "path", {
      d: SHAPES[shape],
      fill: colour,
      "fill-opacity": opacity,
      stroke: shape === "area" ? "none" : colour,
      "stroke-width": shape === "line" ? 2 : 1.25,
      "stroke-dasharray": dash,
    });
    const name = svgElement(document, "text", { x: SWATCH, dy: "0.35em" }, text);
    const item = svgElement(document, "g", { transform: `translate(${x},${y})` }, swatch, name);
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
