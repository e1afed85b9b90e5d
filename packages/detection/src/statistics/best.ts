import type { Best, Experiment } from "@fluxfloor/contracts";
import { cutoffsOf } from "./cells.ts";
import type { CellSummary } from "./limits.ts";

function lowest(
  cells: CellSummary[],
  measure: (cell: CellSummary) => number | null | undefined,
): CellSummary {
  return cells.reduce((best, cell) =>
    (measure(cell) ?? Infinity) < (measure(best) ?? Infinity) ? cell : best,
  );
}

/** The lowest of many noisy limits is biased low, so each half measures the other's choice. */
function heldOut(cells: CellSummary[]): number | null {
  if (cells.length === 1) return cells[0].limit.fluxRatio;
  const [first, second] = [0, 1].map((chooser) => {
    const chosen = lowest(cells, (cell) => cell.halves?.[chooser]).halves;
    return chosen && chosen[chooser] !== null ? chosen[1 - chooser] : null;
  });
  return first === null || second === null ? null : Math.sqrt(first * second);
}

/**
 * Both halves together hold all the datasets, so the held-out limit is as uncertain as the best
 * one. That is biased low and this high, so the interval spans the best one's about each of them.
 */
export function withHeldOutInterval(best: Omit<Best, "heldOutLow" | "heldOutHigh">): Best {
  const { fluxRatio, low, high, heldOutFluxRatio } = best;
  if (!fluxRatio || !heldOutFluxRatio) return { ...best, heldOutLow: null, heldOutHigh: null };
  const ratio = heldOutFluxRatio / fluxRatio;
  return {
    ...best,
    heldOutLow: low && low * Math.min(1, ratio),
    heldOutHigh: high && high * Math.max(1, ratio),
  };
}

/** The best cutoff of each detector and companion, from every cell's summary in order. */
export function bestCells({ plan }: Experiment, summaries: CellSummary[]): Best[] {
  let end = 0;
  return plan.spec.detectors.flatMap((detector) =>
    plan.spec.companions.map(() => {
      const cells = summaries.slice(end, end + cutoffsOf(detector).length);
      end += cells.length;
      const { limit } = lowest(cells, (cell) => cell.limit.fluxRatio);
      return withHeldOutInterval({ ...limit, heldOutFluxRatio: heldOut(cells) });
    }),
  );
}
