import type { Limit, Plan, Run, Spec, Warning } from "@fluxfloor/contracts";

/**
 * Raise this with any change that alters an artifact or a dataset's terms, by as much as a digit:
 * test/digits.test.ts fails until it is. It is part of every artifact's key, and workers only serve
 * sweeps of their own version.
 */
export const NUMERICAL_VERSION = 2;

/** A sweep as some numerical version computed it. */
interface Computed {
  numericalVersion: number;
  spec: Spec;
  limits: Limit[];
}

/** Whether its seed gives the same draws today. */
export function drawsAsToday({ numericalVersion, spec }: Computed): boolean {
  return numericalVersion >= 2 || !spec.photons;
}

/** How today's limits are more right than that sweep's. */
export function correctionsSince({ numericalVersion, spec, limits }: Computed): Run["differences"] {
  if (numericalVersion >= 2) return [];
  const photons = {
    what: "limits with photons",
    baseline: "interpolated between fluxRatios, which made them too high",
    current: "corrected: those of injection at the limit itself. Accept a new baseline.",
  };
  const zero = {
    what: "limits of 0",
    baseline: "0",
    current: "corrected: null, with a reason. Accept a new baseline.",
  };
  const hasZero = limits.some(({ fluxRatio }) => fluxRatio === 0);
  return [...(spec.photons ? [photons] : []), ...(hasZero ? [zero] : [])];
}

/** What is known to be wrong with the stored limits of an earlier version's sweep. */
export function outdatedWarnings(numericalVersion: number, plan: Plan): Warning[] {
  if (numericalVersion >= 2) return [];
  const faults = [
    plan.spec.photons && "limits with photons are too high by as much as its fluxRatios are coarse",
    plan.distinctRuns && "intervals are too narrow if its series has few separate runs",
  ].filter(Boolean);
  if (faults.length === 0) return [];
  const message = `This sweep is from version 0.1: its ${faults.join(", and its ")}. Run it again before you quote it.`;
  return [{ code: "outdated-limits", message }];
}
