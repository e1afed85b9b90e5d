import * as Plot from "@observablehq/plot";
import { type Axis, axisMarks, convertAxis, type SecondAxis } from "./axes.ts";
import type { Canvas } from "./figure.ts";
import { drawLegend, type LegendEntry } from "./legend.ts";
import { FONT, setAttributes, shorten, svgElement, textWidth } from "./svg.ts";

/** What the pointer shows near a point, in the axes' units. */
export interface Tip {
  x: number;
  y: number;
  text: string;
}

export interface Chart {
  x: Axis;
  y: Axis;
  top?: SecondAxis;
  right?: SecondAxis;
  marks: Plot.Markish[];
  /** Of the area inside the axes: pixels, or as much as its width. */
  height: number | "square";
  /** A panel's name, above it. */
  heading?: string;
  legend?: LegendEntry[];
  tips?: Tip[];
  grid?: boolean;
  /** Pixels of the vertical axis for each tick. */
  tickSpacing?: number;
}

/** Plot adds a style element, which a strict CSP refuses, and ARIA labels on groups with no role. */
function makePlain(svg: SVGElement): void {
  svg.querySelector("style")?.remove();
  svg.removeAttribute("class");
  for (const group of svg.querySelectorAll("[aria-label]")) {
    group.setAttribute("data-mark", group.getAttribute("aria-label") ?? "");
    group.removeAttribute("aria-label");
  }
  setAttributes(svg, FONT);
}

function tipMark(tips: Tip[]): Plot.Markish {
  const tip = Plot.pointer<Plot.TipOptions>({
    x: "x",
    y: "y",
    title: "text",
    lineWidth: 24,
    lineHeight: 1.3,
  });
  return Plot.tip(tips, { ...tip, ariaHidden: "true" });
}

export function drawChart({ document, width, interactive }: Canvas, chart: Chart): SVGElement {
  const { x, y, heading, tips, grid = true, tickSpacing = 42 } = chart;
  const top = chart.top && convertAxis(x, chart.top);
  const right = chart.right && convertAxis(y, chart.right);
  const widest = (axis: Axis, ticks: number[]): number =>
    Math.max(0, ...ticks.map((tick) => textWidth(axis.format(tick))));

  const roughHeight = chart.height === "square" ? width - 60 : chart.height;
  const ticksUp = (axis: Axis): number[] => axis.ticks(Math.floor(roughHeight / tickSpacing));
  const marginOf = (axis: Axis): number =>
    Math.ceil(widest(axis, ticksUp(axis))) + (axis.label ? 35 : 18);
  const marginLeft = marginOf(y);
  const room = width - marginLeft - (right ? marginOf(right) : 0);
  const ticksAcross = (axis: Axis): number[] =>
    axis.ticks(Math.floor(room / Math.max(42, widest(axis, axis.ticks(6)) + 24)));
  const overhang =
    chart.height === "square" ? 10 : Math.max(12, widest(x, ticksAcross(x).slice(-1)) / 2);
  const marginRight = right ? marginOf(right) : overhang;
  const innerWidth = width - marginLeft - marginRight;

  const legendLeft = width < 480 ? 4 : marginLeft;
  const legend = drawLegend(document, chart.legend ?? [], width - legendLeft);
  const headingHeight = heading ? 18 : 0;
  const marginTop = headingHeight + legend.height + (top ? 46 : 8);
  const marginBottom = x.label ? 46 : 24;

  const svg = Plot.plot({
    document,
    width,
    height: marginTop + marginBottom + (chart.height === "square" ? innerWidth : chart.height),
    marginTop,
    marginRight,
    marginBottom,
    marginLeft,
    x: { type: x.type, domain: x.domain, axis: null },
    y: { type: y.type, domain: y.domain, axis: null },
    color: { type: "identity" },
    marks: [
      axisMarks("bottom", x, ticksAcross(x), grid),
      axisMarks("left", y, ticksUp(y), grid),
      top && axisMarks("top", top, ticksAcross(top), false),
      right && axisMarks("right", right, ticksUp(right), false, marginRight - 6),
      chart.marks,
      Plot.frame({ strokeOpacity: 0.4 }),
      interactive && tips ? tipMark(tips) : null,
    ],
  }) as SVGElement;
  makePlain(svg);

  legend.node.setAttribute("transform", `translate(${legendLeft},${headingHeight})`);
  svg.append(legend.node);
  if (heading) {
    const centre = textWidth(heading) < innerWidth ? marginLeft + innerWidth / 2 : width / 2;
    const place = { x: centre, y: 16, "font-weight": "bold" };
    svg.append(svgElement(document, "text", place, shorten(heading, width - 8)));
  }
  return svg;
}
