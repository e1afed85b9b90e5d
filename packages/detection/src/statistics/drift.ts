import type { Cell, Limit, MovedCell } from "@fluxfloor/contracts";
import { upperQuantile } from "../math/normal.ts";

/** The chance that the statistical test calls drift, in any cell, between like runs. */
const FALSE_DRIFT = 0.01;

export interface Comparison {
  test: "tolerance" | "statistical";
  moved: MovedCell[];
}

/** The standard deviation of log c, from the interval. A missing end counts twice the other. */
function logDeviation({ fluxRatio, low, high }: Limit): number {
  if (!fluxRatio) return 0;
  const down = low ? Math.log(fluxRatio / low) : null;
  const up = high ? Math.log(high / fluxRatio) : null;
  const width = down !== null && up !== null ? down + up : 3 * (down ?? up ?? Infinity);
  return width / (2 * 1.96);
}

function keyOf({ detector, separation, angleDeg, cutoff }: Cell): string {
  return JSON.stringify([detector, separation, angleDeg, cutoff]);
}

/**
 * The cells of both runs whose limits moved. With one seed the draws are the same, so any change
 * past the tolerance counts. Otherwise a change must stand out from both intervals, at a level
 * divided among the cells (Bonferroni). A limit that appears, vanishes or changes its reason has
 * always moved.
 */
export function compareLimits(
  baseline: Limit[],
  current: Limit[],
  { sameSeed, tolerance }: { sameSeed: boolean; tolerance: number },
): Comparison {
  const earlier = new Map(baseline.map((limit) => [keyOf(limit), limit]));
  const pairs = current.flatMap((now) => {
    const before = earlier.get(keyOf(now));
    return before ? [{ before, now }] : [];
  });
  const critical = upperQuantile(FALSE_DRIFT / (2 * Math.max(1, pairs.length)));
  const moved = pairs.flatMap(({ before, now }): MovedCell[] => {
    if (before.fluxRatio === now.fluxRatio && before.reason === now.reason) return [];
    const change = before.fluxRatio && now.fluxRatio ? now.fluxRatio / before.fluxRatio - 1 : null;
    const allowed = critical * Math.hypot(logDeviation(before), logDeviation(now));
    const isWithin = (share: number): boolean =>
      sameSeed ? Math.abs(share) <= tolerance : Math.abs(Math.log1p(share)) <= allowed;
    if (change !== null && isWithin(change)) return [];
    const { detector, separation, angleDeg, cutoff } = now;
    const limits = { baseline: before.fluxRatio, current: now.fluxRatio, change };
    const reasons = { baselineReason: before.reason, currentReason: now.reason };
    return [{ detector, separation, angleDeg, cutoff, ...limits, ...reasons }];
  });
  return { test: sameSeed ? "tolerance" : "statistical", moved };
}
