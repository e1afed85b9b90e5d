import type { Warning } from "@fluxfloor/contracts";
import { dot, row, zeros } from "@fluxfloor/linalg";
import { measureMoments } from "../../math/moments.ts";
import type { BlockView } from "./block-view.ts";
import type { ScatterStep } from "./scatter.ts";

/** Single precision leaves an observable with about 1e-7 of the frames' RMS. This is 25 times its square. */
const NEAR_ROUNDING = 2.5e-13;

/** The cutoffs at which most of b rests on observables whose scatter is little but rounding. */
function roundedCutoffs(step: ScatterStep, variance: Float64Array, floor: number): number[] {
  const squares = row(step.signal.products[0], 0);
  const wanted = new Set(step.cutoffs);
  const found: number[] = [];
  let [total, sound, rounded] = [0, 0, 0];
  for (let k = variance.length - 1; k >= 0; k--) {
    total += variance[k];
    if (variance[k] >= floor) sound += squares[k] / variance[k];
    else if (variance[k] > 0) rounded += squares[k] / variance[k];
    const isRounded = step.pooled ? total < floor * (step.observables - k) : rounded > sound;
    if (wanted.has(k) && isRounded) found.unshift(k);
  }
  return found;
}

/**
 * A projection can remove all the noise, such as that of a few modes without photons. What is left
 * is rounding, and a limit found in it says nothing of the instrument.
 */
export function roundingWarnings(name: string, step: ScatterStep, sample: BlockView): Warning[] {
  const frames = sample.observables(null).frames();
  let power = 0;
  for (let i = 0; i < frames.rows; i++) power += dot(row(frames, i), row(frames, i));
  const floor = (NEAR_ROUNDING * power) / (frames.rows * frames.cols);
  const observables = sample.observables(step.basis).frames();
  const [mean, variance] = [0, 1].map(() => zeros(1, observables.cols));
  measureMoments(observables, { mean, variance });
  const cutoffs = roundedCutoffs(step, variance.data, floor);
  if (cutoffs.length === 0) return [];
  const message = `From cutoff ${cutoffs[0]}, "${name}" rests on observables in which the noise is removed down to rounding. Those limits are not physical: add photons, or noise in more modes.`;
  return [{ code: "rounding-limited", message }];
}
