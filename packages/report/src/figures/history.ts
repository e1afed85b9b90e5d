import type { Position, Run } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { describeAssumptions } from "../assumptions.ts";
import { atPosition } from "../cells.ts";
import { tableOf } from "../csv.ts";
import { DELTA_MAG, logAxis, logExtent, placeAxis } from "../drawing/axes.ts";
import { GREY, INK } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { drawLines, heightsOf, type Line } from "../drawing/lines.ts";
import { fileStem, placeStem } from "../file-names.ts";
import { formatPosition, formatTime, type Place } from "../numbers.ts";
import { formatQuoted, NOT_HELD_OUT, quoted } from "../quoted.ts";

function linesOf(runs: Run[], position: Position): Line[] {
  const limits = runs.map(({ best }) => atPosition(best, position));
  return [...new Set(limits.flat().map(({ detector }) => detector))].map((name) => {
    const own = limits.map((best) => best.filter(({ detector }) => detector === name).map(quoted));
    return {
      name: own.flat().some(({ biased }) => biased) ? `${name} (${NOT_HELD_OUT})` : name,
      points: own.map(([limit], x) => {
        if (!limit) return { x, y: null, tip: "" };
        const tip = `${formatQuoted(limit)}\n${formatTime(runs[x].createdAt)}: ${runs[x].verdict}`;
        return { ...limit, x, y: limit.fluxRatio, tip };
      }),
    };
  });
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
    y: logAxis("Held-out limit (flux ratio)", logExtent(heightsOf(lines))),
    right: DELTA_MAG,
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
export function historyFigure(schedule: string, newestFirst: Run[], position: Place): Figure {
  const runs = newestFirst.filter(({ verdict }) => verdict !== "pending").reverse();
  return {
    stem: fileStem("history", schedule, ...placeStem(position)),
    title: `History of the limits at ${formatPosition(position)}`,
    caption:
      `Each detector's held-out limit in each run, oldest first. Bands are 95% intervals. ${describeAssumptions(runs.at(-1)?.best ?? [])}`.trim(),
    data: () =>
      tableOf(
        runs.flatMap((run) =>
          atPosition(run.best, position).map((limit) => ({ ...run, ...limit })),
        ),
        [
          ...(["createdAt", "verdict", "sweepId", "detector", "cutoff"] as const),
          ...([
            "fluxRatio",
            "low",
            "high",
            "heldOutFluxRatio",
            "heldOutLow",
            "heldOutHigh",
            "fiveSigma",
            "assumes",
          ] as const),
        ],
      ),
    draw: (canvas) => draw(canvas, runs, position),
  };
}
