import type { Best, Position } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { atPosition, LIMIT_COLUMNS } from "../cells.ts";
import { tableOf } from "../csv.ts";
import { logAxis, logExtent, placeAxis } from "../drawing/axes.ts";
import { drawChart } from "../drawing/chart.ts";
import { seriesStyle } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { shorten } from "../drawing/svg.ts";
import { fileStem } from "../file-names.ts";
import { formatInterval, formatLimit, formatPosition } from "../numbers.ts";

export interface NamedBest {
  name: string;
  best: Best[];
}

type Point = Best & { sweep: string; series: number };

function draw(canvas: Canvas, names: string[], points: Point[]): SVGElement {
  const rows = [...new Set(points.map(({ detector }) => detector))].reverse();
  const y = ({ detector, series }: Point): number =>
    rows.indexOf(detector) - (0.6 * (series - (names.length - 1) / 2)) / names.length;
  const colour = ({ series }: Point): string => seriesStyle(series).colour;
  const found = points.filter(({ fluxRatio }) => fluxRatio !== null);
  const domain = logExtent(found.flatMap(({ low, fluxRatio, high }) => [low, fluxRatio, high]));
  const rowHeight = 14 + 12 * names.length;
  return drawChart(canvas, {
    x: logAxis("Best limit (flux ratio)", domain),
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
      Plot.dot(found, { y, x: "fluxRatio", fill: colour, r: 4, className: "limits" }),
      Plot.text(
        points.filter(({ fluxRatio }) => fluxRatio === null),
        { y, text: formatLimit, frameAnchor: "right", dx: -6 },
      ),
    ],
    legend:
      names.length > 1
        ? names.map((label, series) => ({ label, ...seriesStyle(series), shape: "dot" }))
        : [],
    tips: found.map((point) => ({
      x: point.fluxRatio ?? 0,
      y: y(point),
      text: `${point.detector}\n${formatLimit(point)}\n95%: ${formatInterval(point)}`,
    })),
  });
}

/** Each detector's best limit at one position, in one sweep or in several side by side. */
export function bestLimitsFigure(sweeps: NamedBest[], position: Position): Figure {
  const points = sweeps.flatMap(({ name, best }, series) =>
    atPosition(best, position).map((limit) => ({ ...limit, sweep: name, series })),
  );
  return {
    stem: fileStem("best-limits", position.separation, position.angleDeg),
    title: `Best limits at ${formatPosition(position)}`,
    caption:
      "Further left is better. Each detector is at its best cutoff, and bars are 95% intervals.",
    data: () => tableOf(points, ["sweep", ...LIMIT_COLUMNS]),
    draw: (canvas) =>
      draw(
        canvas,
        sweeps.map(({ name }) => name),
        points,
      ),
  };
}
