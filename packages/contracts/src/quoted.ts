import type { Best, ContrastPoint, Limit } from "./results.ts";

/** The number that people are given first for a detector at a position. */
export interface Quoted extends Pick<Limit, "fluxRatio" | "low" | "high" | "reason"> {
  /** It is the lowest of several cutoffs' limits, since no held-out one could be measured. */
  biased: boolean;
}

/** The held-out limit with its interval or, where there is none, the best cutoff's. */
export function quoted(best: Best | ContrastPoint): Quoted {
  const { fluxRatio, heldOutFluxRatio, heldOutLow: low, heldOutHigh: high } = best;
  if (heldOutFluxRatio !== null) {
    return { fluxRatio: heldOutFluxRatio, low, high, reason: null, biased: false };
  }
  const cell = "reason" in best ? best : { low: null, high: null, reason: null };
  const biased = fluxRatio !== null;
  return { fluxRatio, low: cell.low, high: cell.high, reason: cell.reason, biased };
}
