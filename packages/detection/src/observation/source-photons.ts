// A source's own photon noise, which the scatter round its ring does not hold.
import { row } from "@fluxfloor/linalg";
import { median } from "../math/select.ts";
import type { Field } from "./field.ts";
import type { ObservedFrames } from "./frames.ts";
import type { SourceFit } from "./source-fit.ts";

/** Values whose starlight would scatter this many times more than the ring does are not photons. */
const TOO_NOISY = 2;

/**
 * The 1σ in flux ratio, for the PSF's own weights on the pixels. It is 0 where the frames' counts
 * are not known.
 */
export function sourcePhotonError(
  { rolls, psfs }: Field,
  { table, values }: ObservedFrames,
  { images, amplitude, position }: SourceFit,
  ringError: number,
): number {
  let [norm, ofSource, ofLevel] = [0, 0, 0];
  rolls.forEach(({ share, frames }, r) => {
    const starCounts = frames.reduce((sum, t) => sum + (table[t].photons?.peakPerFrame ?? NaN), 0);
    for (const x of row(images, r)) {
      norm += share * x * x;
      ofLevel += (share * x) ** 2 / starCounts;
      ofSource += ((share * x) ** 2 * Math.max(0, x)) / starCounts;
    }
  });
  const errorOf = (variance: number): number =>
    Math.sqrt(Math.max(0, variance)) / (norm * psfs.share(position.separation));
  const starlight = median(row(values, rolls[0].frames[0]).slice());
  return errorOf(starlight * ofLevel) < TOO_NOISY * ringError ? errorOf(amplitude * ofSource) : 0;
}
