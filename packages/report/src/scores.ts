// What the command line and the page say of a user's frames.
import { type ScoredCell, type Scoring, SIGNIFICANT_P } from "@fluxfloor/contracts";
import { formatCount, formatFlux, formatPosition } from "./numbers.ts";

/** The most significant first. */
export function rankedCells({ items }: Scoring): ScoredCell[] {
  return items.toSorted((a, b) => a.pValue - b.pValue || b.standardScore - a.standardScore);
}

/** What must be read before any p-value: a misfit with its likely cause, or that none was sought. */
export function describeMisfit({ fit }: Scoring): string[] {
  const messages = fit.checks.filter(({ ok }) => !ok).map(({ message }) => message);
  const lead = "These frames do not fit the sweep, so its p-values do not hold for them.";
  return fit.ok === false ? [lead, ...messages] : messages;
}

export function describeSearch(scoring: Scoring): string {
  const { fit, items, searchPValue, datasets, leastPValue = 0 } = scoring;
  const isLeast = searchPValue <= leastPValue;
  const search = `The p-value of the whole search is ${searchPValue.toPrecision(3)}, ${isLeast ? "the lowest that this sweep can give, " : ""}from ${formatCount(datasets)} companion-free datasets.`;
  if (fit.ok === false) return `${search} With this misfit it is no evidence of a companion.`;
  const fits = fit.ok ? "The frames fit the sweep. " : "";
  if (searchPValue >= SIGNIFICANT_P && leastPValue < SIGNIFICANT_P) {
    return `${fits}${search} Nothing stands out at ${SIGNIFICANT_P}.`;
  }
  const best = items.reduce((a, b) => (b.standardScore > a.standardScore ? b : a));
  const flux = `${formatFlux(best.fluxRatio, 3)} ± ${formatFlux(best.fluxRatioError)}`;
  const chance =
    searchPValue >= SIGNIFICANT_P && !isLeast ? " Some companion-free datasets score as high." : "";
  return `${fits}${search} The best position is ${formatPosition(best)}, where "${best.detector}" finds a flux ratio of ${flux}, with a standard score of ${best.standardScore.toFixed(1)}.${chance}`;
}
