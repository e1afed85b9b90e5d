// What a visit's datasets cost, from counts of operations.
import { isFixedFilter, partsIn, rollsOf, type Spec, type Timeline } from "@fluxfloor/contracts";
import { type Cost, type Sizes, STEP_SECONDS } from "../../detectors/cost.ts";
import { kindOf } from "../../detectors/registry.ts";
import { cutoffsOf } from "../../statistics/cells.ts";

/** Preparing finds how many modes the quadratic term needs, and how many sums over frames a filter. */
const [USUAL_QUADRATIC_MODES, USUAL_SUMS] = [100, 5];
/** The steps of plain code for one pixel of one frame: to make it, to score it, and to inject into it. */
const [MAKING_STEPS, SCORING_STEPS, INJECTING_STEPS] = [12, 2, 3];

/** The same for each element of C, while filters and their budget are compiled. */
const COMPILING_STEPS = 200;

export interface VisitCost {
  /** Compiling the detectors, once their artifacts are built. */
  compile: number;
  /** Of a dataset without the companion, and for its injections. */
  scoring: number;
  injecting: number;
}

export function visitCost(
  {
    noise,
    detectors,
    companions: { length: companions },
  }: Pick<Spec, "noise" | "detectors" | "companions">,
  { frames, steps }: Timeline,
  { flop, pixels, channels, modes: aberrations }: Omit<Sizes, "observables">,
  costs: Cost[],
): VisitCost {
  const parts = partsIn(noise).length;
  const modes = Math.min(aberrations, USUAL_QUADRATIC_MODES);
  const values = frames * pixels;
  const propagating = values * (4 * aberrations * channels * flop + channels * STEP_SECONDS);
  const drawing = (count: number): number => 3 * frames * count * parts * STEP_SECONDS;
  const cost: VisitCost = {
    compile: 16 * propagating + COMPILING_STEPS * aberrations * pixels * channels * STEP_SECONDS,
    scoring: drawing(modes),
    injecting: 0,
  };
  if (!detectors.every(isFixedFilter)) {
    cost.scoring += drawing(aberrations) + propagating + values * MAKING_STEPS * STEP_SECONDS;
    cost.injecting += 2 * companions * values * INJECTING_STEPS * STEP_SECONDS;
  }
  detectors.forEach((detector, i) => {
    const cells = companions * cutoffsOf(detector).length;
    const sums = 1 + (kindOf(detector).clocked ? USUAL_SUMS : rollsOf(steps).length);
    if (isFixedFilter(detector)) {
      cost.compile +=
        cells * (3 * values * STEP_SECONDS + sums * pixels * (modes ** 2 + 2 * aberrations) * flop);
      cost.scoring +=
        sums * modes * (frames * (STEP_SECONDS + 2 * modes * flop) + cells * modes * flop);
      return;
    }
    const { perDataset, perCompanion, perFrame } = costs[i];
    const once = values * SCORING_STEPS * STEP_SECONDS + sums * perFrame + perDataset;
    cost.scoring += once + companions * sums * perCompanion;
    cost.injecting += 2 * companions * (once + sums * perCompanion);
  });
  return cost;
}
