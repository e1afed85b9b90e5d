// How much a sweep computes, in words.
import { isFinished, type SweepItem } from "@fluxfloor/contracts";
import { formatDuration, formatPercent } from "./numbers.ts";

/** Undefined for a sweep of version 0.1, which has no estimate. */
export function describeEstimate({ estimate }: Pick<SweepItem, "estimate">): string | undefined {
  return estimate ? `about ${formatDuration(estimate.coreSeconds)} on one core` : undefined;
}

/** The precision that a sweep asked for, if any, and whether it got there. */
export function describePrecision({ spec, status, warnings }: SweepItem): string | undefined {
  if (spec.precision === undefined) return undefined;
  const precision = `±${formatPercent(spec.precision)}`;
  if (!isFinished(status)) return `until every limit is within ${precision}`;
  const missed = warnings.some(({ code }) => code === "precision-not-reached");
  return `${precision} ${status === "completed" && !missed ? "reached" : "not reached"}`;
}
