import type { Cell, Limit, MovedCell, Spec } from "@fluxfloor/contracts";
import { upperQuantile } from "../math/normal.ts";
import { studentAbove } from "../math/student.ts";
import { poolOf } from "../sources/pool.ts";
import { sectionCount } from "./sections.ts";

/** The chance that the statistical test calls drift, in any cell, between like runs. */
const FALSE_DRIFT = 0.01;

export interface Comparison {
  test: "tolerance" | "statistical";
  moved: MovedCell[];
}

/** A sweep with the datasets that it ran. */
type Run = Pick<Spec, "sampling" | "framesPerDataset" | "target" | "datasets">;

/** Half the interval of log c. A missing end counts twice the other. */
function halfWidth({ fluxRatio, low, high }: Limit): number {
  if (!fluxRatio) return 0;
  const down = low ? Math.log(fluxRatio / low) : null;
  const up = high ? Math.log(high / fluxRatio) : null;
  const width = down !== null && up !== null ? down + up : 3 * (down ?? up ?? Infinity);
  return width / 2;
}

/**
 * How many half-widths a change exceeds with this chance. A recombined run's width is itself
 * estimated from a few sections, which lengthens the tail to Student's.
 */
function criticalWidths(chance: number, runs: Run[]): number {
  const degrees = runs.flatMap((run) => {
    const pool = poolOf(run);
    return pool ? sectionCount({ ...run, poolDatasets: pool.perDeal * pool.deals }) - 1 : [];
  });
  if (degrees.length === 0) return upperQuantile(chance) / 1.96;
  const fewest = Math.min(...degrees);
  return studentAbove(chance, 2 * fewest) / studentAbove(0.025, fewest);
}

function keyOf({ detector, separation, angleDeg, cutoff }: Cell): string {
  return JSON.stringify([detector, separation, angleDeg, cutoff]);
}

/** The cells of `limits` that `others` lack. */
function absentCells(limits: Limit[], others: Limit[], from: "baseline" | "current"): MovedCell[] {
  const present = new Set(others.map(keyOf));
  return limits
    .filter((limit) => !present.has(keyOf(limit)))
    .map(({ detector, separation, angleDeg, cutoff, fluxRatio, reason }) => ({
      ...{ detector, separation, angleDeg, cutoff, change: null, absentFrom: from },
      ...(from === "current"
        ? { baseline: fluxRatio, current: null, baselineReason: reason }
        : { baseline: null, current: fluxRatio, currentReason: reason }),
    }));
}

/**
 * The cells whose limits moved. With one seed the draws are the same, so any change
 * past the tolerance counts. Otherwise a change must stand out from both intervals, at a level
 * divided among the cells (Bonferroni). A limit that appears, vanishes or changes its reason has
 * always moved, and so has a cell that only one of the runs has.
 */
export function compareLimits(
  baseline: Limit[],
  current: Limit[],
  { sameSeed, tolerance, runs = [] }: { sameSeed: boolean; tolerance: number; runs?: Run[] },
): Comparison {
  const earlier = new Map(baseline.map((limit) => [keyOf(limit), limit]));
  const pairs = current.flatMap((now) => {
    const before = earlier.get(keyOf(now));
    return before ? [{ before, now }] : [];
  });
  const critical = criticalWidths(FALSE_DRIFT / (2 * Math.max(1, pairs.length)), runs);
  const moved = pairs.flatMap(({ before, now }): MovedCell[] => {
    if (before.fluxRatio === now.fluxRatio && before.reason === now.reason) return [];
    const change = before.fluxRatio && now.fluxRatio ? now.fluxRatio / before.fluxRatio - 1 : null;
    const allowed = critical * Math.hypot(halfWidth(before), halfWidth(now));
    const isWithin = (share: number): boolean =>
      sameSeed ? Math.abs(share) <= tolerance : Math.abs(Math.log1p(share)) <= allowed;
    if (change !== null && isWithin(change)) return [];
    const { detector, separation, angleDeg, cutoff } = now;
    const limits = { baseline: before.fluxRatio, current: now.fluxRatio, change };
    const reasons = { baselineReason: before.reason, currentReason: now.reason };
    return [{ detector, separation, angleDeg, cutoff, ...limits, ...reasons }];
  });
  const gone = absentCells(baseline, current, "current");
  const added = absentCells(current, baseline, "baseline");
  return { test: sameSeed ? "tolerance" : "statistical", moved: [...moved, ...gone, ...added] };
}
