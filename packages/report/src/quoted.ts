import type { Best, Limit } from "@fluxfloor/contracts";

/** The number that people are given first for a detector at a position. */
export interface Quoted extends Pick<Limit, "fluxRatio" | "low" | "high" | "reason"> {
  /** It is the lowest of several cutoffs' limits, since no held-out one could be measured. */
  biased: boolean;
}

/** The held-out limit with its interval or, where there is none, the best cutoff's. */
export function quoted(best: Best): Quoted {
  const { fluxRatio, low, high, reason, heldOutFluxRatio } = best;
  if (heldOutFluxRatio === null || heldOutFluxRatio === fluxRatio) {
    return { fluxRatio, low, high, reason, biased: heldOutFluxRatio !== fluxRatio };
  }
  return { fluxRatio: heldOutFluxRatio, low: null, high: null, reason: null, biased: false };
}
