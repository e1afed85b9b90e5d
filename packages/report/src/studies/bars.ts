import type { StudyRow, StudySpec } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { type Domain, logAxis, logExtent, placeAxis } from "../drawing/axes.ts";
import { drawChart } from "../drawing/chart.ts";
import { INK, seriesStyle } from "../drawing/colours.ts";
import type { Canvas } from "../drawing/figure.ts";
import { shorten } from "../drawing/svg.ts";
import { answerText, intervalText } from "./table.ts";
import { answerOf, answerTitle, isTolerance, liesAbove } from "./words.ts";

export interface Bar {
  /** Its row of the chart. */
  label: string;
  /** Its entry in the legend. */
  series: string;
  row: StudyRow;
}

const BAR_PIXELS = 11;

/** Round the answers or, where a search found none, its range. */
export function answerDomain({ solve }: StudySpec, answers: (number | null)[]): Domain {
  return logExtent(solve && !answers.some(Boolean) ? [solve.from, solve.to] : answers);
}

/** A group of bars for each label, from the top, with intervals. */
export function drawBars(canvas: Canvas, spec: StudySpec, bars: Bar[]): SVGElement {
  const labels = [...new Set(bars.map(({ label }) => label))].reverse();
  const names = [...new Set(bars.map(({ series }) => series))];
  const thickness = 0.8 / names.length;
  const placed = bars.map(({ label, series, row }) => ({
    ...row,
    x: answerOf(row),
    y: labels.indexOf(label) - thickness * (names.indexOf(series) - (names.length - 1) / 2),
    colour: seriesStyle(names.indexOf(series)).colour,
    text: answerText(spec, row),
    tip: `${label}\n${series}\n${answerText(spec, row)}\n95%: ${intervalText(spec, row)}`,
  }));
  type Placed = (typeof placed)[number];
  const found = placed.filter(({ x }) => x !== null);
  const [least, most] = answerDomain(
    spec,
    found.flatMap(({ low, x, high }) => [low, x, high]),
  );
  const domain: [number, number] = [least / 2, most];
  const ofTolerances = isTolerance(spec, placed);
  const drawn = placed.filter((bar) => bar.x !== null || liesAbove(bar, ofTolerances));
  const rowHeight = Math.max(18, (BAR_PIXELS * names.length) / 0.8);
  return drawChart(canvas, {
    x: logAxis(answerTitle(spec), domain),
    y: placeAxis(
      null,
      labels.map((label) => shorten(label, canvas.width / 3)),
    ),
    height: Math.ceil(rowHeight) * labels.length,
    tickSpacing: rowHeight,
    marks: [
      Plot.rect(drawn, {
        x1: domain[0],
        x2: ({ x }: Placed) => x ?? domain[1],
        y1: ({ y }: Placed) => y - thickness / 2,
        y2: ({ y }: Placed) => y + thickness / 2,
        fill: "colour",
        fillOpacity: ({ x }: Placed) => (x === null ? 0.25 : 0.8),
        className: "bars",
      }),
      Plot.ruleY(found, {
        y: "y",
        x1: ({ low }: Placed) => low ?? domain[0],
        x2: ({ high }: Placed) => high ?? domain[1],
        stroke: INK,
      }),
      Plot.text(
        placed.filter(({ x }) => x === null),
        { y: "y", text: "text", fill: INK, frameAnchor: "left", dx: 4, fontSize: 10 },
      ),
    ],
    legend: names.map((label, at) => ({ label, colour: seriesStyle(at).colour, shape: "area" })),
    tips: found.map(({ x, y, tip }) => ({ x: x ?? 0, y, text: tip })),
  });
}
