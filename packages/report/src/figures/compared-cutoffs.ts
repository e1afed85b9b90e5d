import type { Limit, LimitsDocument } from "@fluxfloor/contracts";
import { atPosition, LIMIT_COLUMNS } from "../cells.ts";
import { tableOf } from "../csv.ts";
import {
  cutoffAxis,
  DELTA_MAG,
  extentOf,
  logAxis,
  logExtent,
  ZERO_CUTOFF,
} from "../drawing/axes.ts";
import { styleAmong } from "../drawing/colours.ts";
import type { Figure } from "../drawing/figure.ts";
import { drawLines, heightsOf, type Line, type LinePoint } from "../drawing/lines.ts";
import { fileStem, placeStem } from "../file-names.ts";
import { formatLimit, formatPosition, type Place } from "../numbers.ts";
import { heldOutMarks } from "./held-out-mark.ts";

/** Cutoff 0 is not on the log axis, so the line breaks after it. */
function pointsOf(limit: Limit): LinePoint[] {
  const x = limit.cutoff || ZERO_CUTOFF;
  const tip = `Cutoff ${limit.cutoff}: ${formatLimit(limit)}`;
  const point = { ...limit, x, y: limit.fluxRatio, tip };
  return limit.cutoff ? [point] : [point, { x, y: null, tip }];
}

/** One detector's limit against cutoff, with a line for each of two sweeps. */
export function comparedCutoffsFigure(
  sweeps: ({ name: string } & Pick<LimitsDocument, "limits" | "best">)[],
  detector: string,
  position: Place,
): Figure {
  const own = <T extends Limit>(limits: T[]): T[] =>
    atPosition(limits, position).filter((limit) => limit.detector === detector);
  const names = [...new Set(sweeps.flatMap(({ best }) => best.map((limit) => limit.detector)))];
  const style = styleAmong(names, detector);
  const curves = sweeps.map(({ name, limits }) =>
    own(limits)
      .map((limit) => ({ ...limit, sweep: name }))
      .sort((a, b) => Number(a.cutoff) - Number(b.cutoff)),
  );
  const lines = curves.map(
    (curve, index): Line => ({
      name: sweeps[index].name,
      style: { colour: style.colour, symbol: "circle", dash: index ? "5 3" : undefined },
      hollow: index > 0,
      points: curve.flatMap(pointsOf),
    }),
  );
  const { marks, legend, heights } = heldOutMarks(
    sweeps.flatMap(({ best }) => own(best)).map((limit) => ({ ...limit, ...style })),
  );
  const [, highest] = extentOf(
    curves.flat().map(({ cutoff }) => cutoff),
    [1, 1],
  );
  return {
    stem: fileStem("compared", detector, ...placeStem(position)),
    title: `Limit against cutoff of ${detector} at ${formatPosition(position)}`,
    caption: "Lower is better. Bands are 95% intervals. Cutoff 0 stands left of the log axis.",
    data: () => tableOf(curves.flat(), ["sweep", ...LIMIT_COLUMNS]),
    draw: (canvas) =>
      drawLines(canvas, {
        x: cutoffAxis(highest),
        y: logAxis("Detection limit (flux ratio)", logExtent([...heightsOf(lines), ...heights])),
        right: DELTA_MAG,
        lines,
        marks,
        legend,
      }),
  };
}
