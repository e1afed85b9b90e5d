import type { Timeline, VisitStep } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { tableOf } from "../csv.ts";
import { linearAxis, placeAxis, withMinorTicks } from "../drawing/axes.ts";
import { drawChart } from "../drawing/chart.ts";
import { seriesStyle } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { formatCount, formatNumber } from "../numbers.ts";
import { describeHours } from "./words.ts";

/** More steps than this are too narrow to see. */
const MOST_STEPS = 61;
const ROW_HEIGHT = 26;
const REFERENCE = "Reference star";

function rowOf({ star, rollDeg }: VisitStep): string {
  return star === "reference" ? REFERENCE : `Target at ${formatNumber(rollDeg, 4)}°`;
}

function draw(canvas: Canvas, steps: VisitStep[]): SVGElement {
  const ordered = steps.toSorted((a, b) => b.star.localeCompare(a.star) || a.rollDeg - b.rollDeg);
  const rows = [...new Set(ordered.map(rowOf))];
  const placeOf = (step: VisitStep): number => rows.indexOf(rowOf(step));
  const endOf = ({ startHours, hours }: VisitStep): number => startHours + hours;
  const rowHeight = Math.min(ROW_HEIGHT, 400 / rows.length);
  return drawChart(canvas, {
    x: withMinorTicks(linearAxis("Hours from the start", [0, endOf(steps[steps.length - 1])])),
    y: placeAxis(null, rows),
    height: rowHeight * rows.length,
    tickSpacing: Math.max(rowHeight, 14),
    marks: [
      Plot.rect(steps, {
        x1: "startHours",
        x2: endOf,
        y1: (step: VisitStep) => placeOf(step) - 0.32,
        y2: (step: VisitStep) => placeOf(step) + 0.32,
        fill: ({ star }: VisitStep) => seriesStyle(star === "target" ? 0 : 4).colour,
        className: "steps",
      }),
    ],
    tips: steps.map((step) => ({
      x: step.startHours + step.hours / 2,
      y: placeOf(step),
      text: `${rowOf(step)}\n${formatNumber(step.hours)} h from hour ${formatNumber(step.startHours, 4)}`,
    })),
  });
}

export function timelineFigure(timeline: Timeline): Figure {
  const { steps } = timeline;
  const cut = `Only the first ${MOST_STEPS} of its ${formatCount(steps.length)} steps are drawn.`;
  return {
    stem: "timeline",
    title: "Timeline of the visit",
    caption: `The visit has ${describeHours(timeline)}. Each bar is a step of the visit, and the gaps between bars are slews and rolls.${steps.length > MOST_STEPS ? ` ${cut}` : ""}`,
    data: () => tableOf(steps, ["star", "rollDeg", "startHours", "hours"]),
    draw: (canvas) => draw(canvas, steps.slice(0, MOST_STEPS)),
  };
}
