import type { Plan, StudyItem, Warning } from "@fluxfloor/contracts";
import { artifactsOf } from "../sweep/artifacts.ts";
import { describeSeconds, LONG_SWEEP, type SlowPath } from "../sweep/size-sweep.ts";

type Estimate = StudyItem["estimate"];

/** A search takes about this many trials of each size. A combination's searches share the rough ones. */
const [ROUGH_TRIALS, FULL_TRIALS] = [3, 2.5];
/** With a forecast, each search takes about this many. */
const GUIDED_TRIALS = 1.2;
/** More searches end nearer each other, so their full trials grow more slowly than their number. */
const SHARING = 0.7;

export function rowCount({ spec }: Plan): number {
  return spec.detectors.length * spec.companions.length;
}

interface Estimator {
  /** A combination. One that solves also has its plan at the other end of the range, and a rough one there. */
  add(plan: Plan, solving?: { other: Plan; rough: Plan; isGuided: boolean }): void;
  total(): Estimate;
}

/** An artifact is counted once, unless it changes with the solved field. A visit's patterns seldom do. */
export function startEstimate(mostSweeps: number): Estimator {
  const built = new Set<string>();
  let [sweeps, seconds] = [0, 0];
  return {
    add(plan, solving) {
      const cached = plan.cachedSeconds ?? 0;
      const isUnguided = solving && !solving.isGuided;
      const rough = isUnguided ? ROUGH_TRIALS : 0;
      const unguided = Math.round(FULL_TRIALS * rowCount(plan) ** SHARING);
      const wanted = isUnguided
        ? unguided
        : solving
          ? Math.ceil(GUIDED_TRIALS * rowCount(plan))
          : 1;
      const full = Math.min(wanted, mostSweeps - rough);
      const keys = artifactsOf(plan).map(({ key }) => key);
      const steady = new Set(solving ? artifactsOf(solving.other).map(({ key }) => key) : keys);
      const each = Math.max((plan.estimate?.coreSeconds ?? 0) - cached, 0) / keys.length;
      for (const key of keys) {
        if (!steady.has(key) && !plan.spec.visit) seconds += (rough + full) * each;
        else if (!built.has(key)) seconds += each;
        built.add(key);
      }
      sweeps += rough + full;
      // A visit's cost follows its hours, so the middle of the range stands for the solution.
      const growth = Math.sqrt((solving?.other.cachedSeconds ?? cached) / cached) || 1;
      seconds += full * cached * growth + (rough * (solving?.rough.cachedSeconds ?? 0)) / growth;
    },
    total: () => ({ sweeps, coreSeconds: Number(seconds.toPrecision(2)) }),
  };
}

/** They stand for its sweeps' own, whose codes are these. */
export const COST_CODES = ["long-sweep", "no-blas"];

export function costWarnings({ sweeps, coreSeconds }: Estimate, slowPath?: SlowPath): Warning[] {
  const opening = `This study will take about ${sweeps} sweeps and ${describeSeconds(coreSeconds)}.`;
  const cure = "Fewer values, datasets or companions would shorten it, or more workers.";
  const warnings: Warning[] = [];
  if (slowPath) warnings.push({ code: "no-blas", message: `${opening} ${slowPath.notice}` });
  if (coreSeconds > LONG_SWEEP)
    warnings.push({ code: "long-study", message: `${opening} ${cure}` });
  return warnings;
}
