import type { Position, Run } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { atPosition } from "../cells.ts";
import { logAxis, logExtent, placeAxis } from "../drawing/axes.ts";
import { GREY, INK } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { drawLines, heightsOf, type Line } from "../drawing/lines.ts";
import { fileStem } from "../file-names.ts";
import { formatFlux, formatPosition, formatTime } from "../numbers.ts";

function linesOf(runs: Run[], position: Position): Line[] {
  const limits = runs.map(({ best }) => atPosition(best, position));
  return [...new Set(limits.flat().map(({ detector }) => detector))].map((name) => ({
    name,
    points: runs.map(({ createdAt, verdict }, x) => {
      const {
        fluxRatio = null,
        low,
        high,
      } = limits[x].find(({ detector }) => detector === name) ?? {};
      return {
        x,
        y: fluxRatio,
        low,
        high,
        tip: `${formatFlux(fluxRatio)}\n${formatTime(createdAt)}: ${verdict}`,
      };
    }),
  }));
}

function draw(canvas: Canvas, runs: Run[], position: Position): SVGElement {
  const lines = linesOf(runs, position);
  const placesOf = (verdict: Run["verdict"]): number[] =>
    [...runs.keys()].filter((place) => runs[place].verdict === verdict);
  const [drifted, failed] = [placesOf("drift"), placesOf("failed")];
  return drawLines(canvas, {
    x: placeAxis(
      "Run (month-day and time, UTC)",
      runs.map(({ createdAt }) => formatTime(createdAt).slice(5, 16)),
    ),
    y: logAxis("Best limit (flux ratio)", logExtent(heightsOf(lines))),
    lines,
    marks: [
      Plot.ruleX(drifted, { stroke: INK, strokeDasharray: "5 3", className: "drift" }),
      Plot.ruleX(failed, { stroke: GREY, strokeDasharray: "1 3", strokeWidth: 2 }),
    ],
    legend: [
      ...(drifted.length > 0 ? [{ label: "drift", colour: INK, dash: "5 3" }] : []),
      ...(failed.length > 0 ? [{ label: "failed", colour: GREY, dash: "1 3" }] : []),
    ],
  });
}

/** `newestFirst` is a schedule's runs as the API lists them. */
export function historyFigure(schedule: string, newestFirst: Run[], position: Position): Figure {
  const runs = newestFirst.filter(({ verdict }) => verdict !== "pending").reverse();
  return {
    stem: fileStem("history", schedule, position.separation, position.angleDeg),
    title: `History of the limits at ${formatPosition(position)}`,
    caption: "Each detector's best limit in each run, oldest first. Bands are 95% intervals.",
    data: () => ({
      columns: [
        "createdAt",
        "verdict",
        "sweepId",
        "detector",
        "cutoff",
        "fluxRatio",
        "low",
        "high",
      ],
      rows: runs.flatMap(({ createdAt, verdict, sweepId, best }) =>
        atPosition(best, position).map(({ detector, cutoff, fluxRatio, low, high }) => [
          createdAt,
          verdict,
          sweepId,
          detector,
          cutoff,
          fluxRatio,
          low,
          high,
        ]),
      ),
    }),
    draw: (canvas) => draw(canvas, runs, position),
  };
}
