import type { Plan } from "@fluxfloor/contracts";
import type { Matrix } from "@fluxfloor/linalg";
import type { Loader } from "../../instrument/loader.ts";
import type { StillScene } from "../../sources/scene.ts";

export interface VisitContext {
  plan: Plan;
  load: Loader;
  scene: StillScene;
  /** x at each roll, as the detector believes it: a row for each companion. */
  expected: Matrix[];
}

/**
 * A fixed filter. A cell weighs pixel p of frame t by Σ_i overFrames[i, t]·overPixels[cell, i·pixels + p].
 * Cells go by companion, then cutoff.
 */
export interface VisitWeights {
  /** A few sums over the frames. The weights of each add up to 0, so still starlight cancels. */
  overFrames: Matrix;
  overPixels: Matrix<Float32Array>;
}

/** A detector that weighs real frames and their pixels together. Rolls are those of `rollsOf`. */
export interface ClockedSearch {
  /** From the visit's frames, an image for each roll. a is the sum of their products with x. */
  residuals(frames: Matrix): Matrix;
  /** b at some positions, from x at each roll with a row for each position. */
  norms(templates: Matrix[]): Float64Array;
}
