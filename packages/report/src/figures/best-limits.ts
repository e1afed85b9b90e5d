import type { Best } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { describeAssumptions } from "../assumptions.ts";
import { atPosition, BEST_COLUMNS } from "../cells.ts";
import { tableOf } from "../csv.ts";
import { DELTA_MAG, logAxis, logExtent, placeAxis } from "../drawing/axes.ts";
import { drawChart } from "../drawing/chart.ts";
import { GREY, styleAmong } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { shorten } from "../drawing/svg.ts";
import { fileStem, placeStem } from "../file-names.ts";
import { formatInterval, formatLimit, formatPosition, type Place } from "../numbers.ts";
import { formatQuoted, NOT_HELD_OUT, type Quoted, quoted } from "../quoted.ts";

export interface NamedBest {
  name: string;
  best: Best[];
}

type Point = Quoted & { detector: string; series: number };

/** Colour tells the detector, as in every other plot. A second sweep's markers are hollow. */
function draw(canvas: Canvas, names: string[], points: Point[]): SVGElement {
  const detectors = [...new Set(points.map(({ detector }) => detector))];
  const rows = detectors.toReversed();
  const y = ({ detector, series }: Point): number =>
    rows.indexOf(detector) - (0.6 * (series - (names.length - 1) / 2)) / names.length;
  const colour = ({ detector }: Point): string => styleAmong(detectors, detector).colour;
  const found = points.filter(({ fluxRatio }) => fluxRatio !== null);
  const domain = logExtent(found.flatMap(({ low, fluxRatio, high }) => [low, fluxRatio, high]));
  const rowHeight = 14 + 12 * names.length;
  return drawChart(canvas, {
    x: logAxis("Held-out limit (flux ratio)", domain),
    top: DELTA_MAG,
    y: placeAxis(
      null,
      rows.map((name) => shorten(name, canvas.width / 3)),
    ),
    height: rowHeight * rows.length,
    tickSpacing: rowHeight,
    marks: [
      Plot.ruleY(found, {
        y,
        x1: ({ low }: Point) => low ?? domain[0],
        x2: ({ high }: Point) => high ?? domain[1],
        stroke: colour,
        strokeWidth: 2,
      }),
      Plot.dot(found, {
        y,
        x: "fluxRatio",
        fill: (point: Point) => (point.series > 0 ? "none" : colour(point)),
        stroke: colour,
        r: 4,
        className: "limits",
      }),
      Plot.text(
        found.filter(({ biased }) => biased),
        { y, x: "fluxRatio", text: () => NOT_HELD_OUT, dy: -9, fontSize: 9 },
      ),
      Plot.text(
        points.filter(({ fluxRatio }) => fluxRatio === null),
        { y, text: formatLimit, frameAnchor: "right", dx: -6 },
      ),
    ],
    legend:
      names.length > 1
        ? names.map((label, series) => ({
            label,
            colour: GREY,
            shape: "dot",
            opacity: series ? 0 : 1,
          }))
        : [],
    tips: found.map((point) => ({
      x: point.fluxRatio ?? 0,
      y: y(point),
      text: `${point.detector}\n${formatQuoted(point)}\n95%: ${formatInterval(point)}`,
    })),
  });
}

/** Each detector's held-out limit at one position, in one sweep or in two side by side. */
export function bestLimitsFigure(sweeps: NamedBest[], position: Place): Figure {
  const limits = sweeps.flatMap(({ name, best }, series) =>
    atPosition(best, position).map((limit) => ({ ...limit, sweep: name, series })),
  );
  return {
    stem: fileStem("best-limits", ...placeStem(position)),
    title: `Best limits at ${formatPosition(position)}`,
    caption:
      `Further left is better. Dots are held-out limits, and bars their 95% intervals. ${sweeps.length > 1 ? "" : describeAssumptions(limits)}`.trim(),
    data: () => tableOf(limits, ["sweep", ...BEST_COLUMNS]),
    draw: (canvas) =>
      draw(
        canvas,
        sweeps.map(({ name }) => name),
        limits.map((limit) => ({ ...limit, ...quoted(limit) })),
      ),
  };
}
