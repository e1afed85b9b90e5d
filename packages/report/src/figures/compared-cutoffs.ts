import type { Limit, Position } from "@fluxfloor/contracts";
import { atPosition, LIMIT_COLUMNS } from "../cells.ts";
import { tableOf } from "../csv.ts";
import { cutoffAxis, extentOf, logAxis, logExtent, ZERO_CUTOFF } from "../drawing/axes.ts";
import type { Figure } from "../drawing/figure.ts";
import { drawLines, heightsOf } from "../drawing/lines.ts";
import { fileStem } from "../file-names.ts";
import { formatLimit, formatPosition } from "../numbers.ts";

/** One detector's limit against cutoff, with a line for each sweep. */
export function comparedCutoffsFigure(
  sweeps: { name: string; limits: Limit[] }[],
  detector: string,
  position: Position,
): Figure {
  const curves = sweeps.map(({ name, limits }) =>
    atPosition(limits, position)
      .filter((limit) => limit.detector === detector)
      .map((limit) => ({ ...limit, sweep: name, x: limit.cutoff || ZERO_CUTOFF }))
      .sort((a, b) => a.x - b.x),
  );
  const lines = curves.map((curve, index) => ({
    name: sweeps[index].name,
    points: curve.map((limit) => ({
      ...limit,
      y: limit.fluxRatio,
      tip: `Cutoff ${limit.cutoff}: ${formatLimit(limit)}`,
    })),
  }));
  return {
    stem: fileStem("compared", detector, position.separation, position.angleDeg),
    title: `Limit against cutoff of ${detector} at ${formatPosition(position)}`,
    caption: "Lower is better. Bands are 95% intervals. Cutoff 0 stands left of the log axis.",
    data: () => tableOf(curves.flat(), ["sweep", ...LIMIT_COLUMNS]),
    draw: (canvas) =>
      drawLines(canvas, {
        x: cutoffAxis(
          extentOf(
            curves.flat().map(({ x }) => x),
            [1, 1],
          )[1],
        ),
        y: logAxis("Detection limit (flux ratio)", logExtent(heightsOf(lines))),
        lines,
      }),
  };
}
