// What a sweep costs, from counts of operations. Nothing is timed, so batch sizes never vary.
import { type InstrumentSummary, partsIn, type Spec, type Timeline } from "@fluxfloor/contracts";
import { type Cost, STEP_SECONDS } from "../detectors/cost.ts";
import { kindOf, usedReferenceFrames } from "../detectors/registry.ts";
import { poolOf } from "../sources/pool.ts";
import { rollAngles } from "../sources/visit.ts";
import { cutoffsOf } from "../statistics/cells.ts";
import { visitCost } from "./visit/cost.ts";

/** A single-precision product on one core, with BLAS. Cores give from 30 to 90 GFLOP/s. */
const FLOP_SECONDS = 1 / 50e9;
/** Storing one set of a cell's terms, and finding limits and rates from it. */
const SET_SECONDS = 2e-6;
const [NORMAL_STEPS, COUNT_STEPS] = [6, 15];
export const PILOT_DATASETS = 100;

export type Sized = Omit<Spec, "batchSize" | "seed" | "datasets">;

export interface Problem {
  spec: Sized;
  instrument: InstrumentSummary;
  /** How many modes have an error. */
  aberrations: number;
  /** For each detector. */
  observables: number[];
  timeline?: Timeline;
}

export interface SweepCost {
  /** Before the first batch, with nothing cached. */
  prepare: number;
  /** The part of that which cached artifacts save. */
  artifacts: number;
  perDataset: number;
}

/** In core-seconds, where products take `slowdown` times as long as with BLAS. */
export function sweepCost(problem: Problem, slowdown = 1): SweepCost {
  const { spec, instrument, aberrations } = problem;
  const { framesPerDataset, photons, detectors } = spec;
  const { darkHolePixels: pixels, channels } = instrument;
  const [flop, companions] = [slowdown * FLOP_SECONDS, spec.companions.length];
  const { timeline } = problem;
  const frames = timeline ? framesPerDataset : framesPerDataset / rollAngles(spec).length;
  const references = timeline ? timeline.frames - frames : usedReferenceFrames(spec);
  const parts = timeline && partsIn(spec.noise).length;
  const sizes = { flop, pixels, channels, modes: instrument.modes, frames, references, parts };
  const costs = detectors.map((detector, i) =>
    kindOf(detector).cost(detector, { ...sizes, observables: problem.observables[i] }),
  );
  const total = (part: (cost: Cost, cutoffs: number) => number): number =>
    costs.reduce((sum, cost, i) => sum + part(cost, cutoffsOf(detectors[i]).length), 0);
  const artifacts = total(({ prepare }) => prepare);
  const storing = companions * (photons ? 3 : 1) * SET_SECONDS * total((_, cutoffs) => cutoffs);
  if (timeline) {
    const { compile, scoring, injecting } = visitCost(
      spec,
      timeline,
      { ...sizes, modes: aberrations },
      costs,
    );
    const prepare = artifacts + compile + PILOT_DATASETS * scoring;
    return { artifacts, prepare, perDataset: scoring + injecting + storing };
  }
  if (spec.sampling === "direct") {
    const forms = companions * detectors.length;
    const diagonalising = flop * aberrations ** 2 * (8 * pixels * channels + 30 * aberrations);
    const drawing = ((aberrations * framesPerDataset) / frames) * 4 * NORMAL_STEPS * STEP_SECONDS;
    const prepare = artifacts + forms * diagonalising;
    return { prepare, artifacts: prepare, perDataset: forms * drawing + storing };
  }

  const frameSteps = aberrations * NORMAL_STEPS + pixels * (channels + (photons ? COUNT_STEPS : 0));
  const frame = 4 * aberrations * pixels * channels * flop + frameSteps * STEP_SECONDS;
  const making = (framesPerDataset + references) * frame + total((cost) => frames * cost.perFrame);
  const scoring = total((cost) => cost.perDataset + companions * cost.perCompanion);
  const share = 1 / (poolOf(spec)?.deals ?? 1);
  const injecting = total((cost, cutoffs) => {
    if (cost.isFilter) return 2 * SET_SECONDS;
    const counting = framesPerDataset * pixels * COUNT_STEPS * STEP_SECONDS;
    const once = share * (counting + frames * cost.perFrame) + cost.perDataset + cost.perCompanion;
    return (cutoffs > 1 ? 3 : 2) * once;
  });
  return {
    artifacts,
    prepare: artifacts + (photons ? PILOT_DATASETS : 1) * (making + scoring),
    perDataset: share * making + scoring + storing + (photons ? companions * injecting : 0),
  };
}
