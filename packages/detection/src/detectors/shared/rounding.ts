import type { Warning } from "@fluxfloor/contracts";
import { dot, type Floats, type Matrix, row, rowRange } from "@fluxfloor/linalg";
import { momentsOf } from "../../math/moments.ts";
import type { Frames } from "../../sources/frames.ts";
import type { BlockView, Observables } from "./block-view.ts";
import { klipCleaner, lessMean } from "./klip.ts";
import type { ScatterStep } from "./scatter.ts";
import type { Scatter } from "./terms.ts";

/** Single precision leaves an observable with about 1e-7 of the frames' RMS. This is 25 times its square. */
const NEAR_ROUNDING = 2.5e-13;

/** The variance below which an observable of these frames is little but rounding. */
export function roundingVariance(frames: Frames): number {
  let power = 0;
  for (let i = 0; i < frames.rows; i++) power += dot(row(frames, i), row(frames, i));
  return (NEAR_ROUNDING * power) / (frames.rows * frames.cols);
}

/** The cutoffs at which most of b rests on observables whose scatter is little but rounding. */
function roundedCutoffs(
  scatter: Pick<Scatter, "pooled" | "cutoffs" | "observables">,
  psfs: Matrix,
  frames: Matrix<Floats>,
  floor: number,
): number[] {
  const [x, variance] = [row(psfs, 0), momentsOf(frames).variance.data];
  const wanted = new Set(scatter.cutoffs);
  const found: number[] = [];
  let [total, sound, rounded] = [0, 0, 0];
  for (let k = variance.length - 1; k >= 0; k--) {
    total += variance[k];
    if (variance[k] >= floor) sound += x[k] ** 2 / variance[k];
    else if (variance[k] > 0) rounded += x[k] ** 2 / variance[k];
    const isRounded = scatter.pooled ? total < floor * (scatter.observables - k) : rounded > sound;
    if (wanted.has(k) && isRounded) found.unshift(k);
  }
  return found;
}

function roundedAfterKlip(
  step: ScatterStep,
  count: number,
  observables: Observables,
  floor: number,
): number[] {
  const references = observables.references();
  const centred = lessMean(references, momentsOf(references).mean.data);
  const first = step.cutoffs
    .toSorted((a, b) => a - b)
    .find((cutoff) => {
      const clean = klipCleaner(centred, count, cutoff);
      const scatter = { pooled: step.pooled, cutoffs: [0], observables: step.observables - cutoff };
      const psf = clean(rowRange(step.signal.expected, 0, 1));
      return roundedCutoffs(scatter, psf, clean(observables.frames()), floor).length > 0;
    });
  return first === undefined ? [] : [first];
}

/**
 * A projection or KLIP can remove all the noise, such as that of a few modes without photons. What
 * is left is rounding, and a limit found in it says nothing of the instrument.
 */
export function roundingWarnings(name: string, step: ScatterStep, sample: BlockView): Warning[] {
  const floor = roundingVariance(sample.observables(null).frames());
  const observables = sample.observables(step.basis);
  const cutoffs = step.klip
    ? roundedAfterKlip(step, step.klip.components, observables, floor)
    : roundedCutoffs(step, step.signal.expected, observables.frames(), floor);
  if (cutoffs.length === 0) return [];
  const from = step.basis === null ? "" : `From cutoff ${cutoffs[0]}, `;
  const message = `${from}"${name}" rests on observables in which the noise is removed down to rounding. Those limits are not physical: add photons, or noise in more modes.`;
  return [{ code: "rounding-limited", message }];
}
