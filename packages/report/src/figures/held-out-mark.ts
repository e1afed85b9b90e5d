import type { Best } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { ZERO_CUTOFF } from "../drawing/axes.ts";
import { INK } from "../drawing/colours.ts";
import type { LegendEntry } from "../drawing/legend.ts";

export interface HeldOutMarks {
  marks: Plot.Markish;
  legend: LegendEntry[];
  /** The flux ratios that they reach. */
  heights: (number | null)[];
}

/** For a plot against cutoff: each held-out limit and its interval, at the best cutoff. */
export function heldOutMarks(best: (Best & { colour: string })[]): HeldOutMarks {
  const found = best.filter(({ heldOutFluxRatio }) => heldOutFluxRatio !== null);
  const shared = { x: ({ cutoff }: Best) => cutoff || ZERO_CUTOFF, stroke: INK, strokeWidth: 1.2 };
  const marker = { fill: "colour", symbol: "diamond", r: 5, className: "held-out" };
  return {
    marks: [
      Plot.ruleX(found, { ...shared, y1: "heldOutLow", y2: "heldOutHigh", clip: true }),
      Plot.dot(found, { ...shared, ...marker, y: "heldOutFluxRatio" }),
    ],
    legend:
      found.length > 0
        ? [{ label: "held-out limit", colour: INK, shape: "diamond", opacity: 0.3 }]
        : [],
    heights: found.flatMap((limit) => [
      limit.heldOutLow,
      limit.heldOutFluxRatio,
      limit.heldOutHigh,
    ]),
  };
}
