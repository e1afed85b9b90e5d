// A matched filter needs a floor under its covariance. Where the noise leaves pixels' combinations
// untouched, the limit falls with that floor, and says nothing of the instrument.
import type { Warning } from "@fluxfloor/contracts";
import { dot, type Matrix, multiply, row, toDouble } from "@fluxfloor/linalg";
import { momentsOf } from "../../math/moments.ts";
import type { Frames } from "../../sources/frames.ts";
import type { BlockView } from "./block-view.ts";
import { roundingVariance } from "./rounding.ts";

/** A detector is tried again with this share of its floor, on about this many frames. */
export const [TRIAL_SHARE, TRIAL_FRAMES] = [0.01, 64];

/** In the paper's experiments that gains 1.2 to 1.4 times. */
const MOST_GAIN = 4;

/** Rows w/(w·x), whose product with a frame estimates each companion's flux ratio. */
export function estimators(weights: Matrix, psfs: Matrix): Matrix {
  const scaled = toDouble(weights);
  for (let c = 0; c < scaled.rows; c++) {
    const b = dot(row(weights, c), row(psfs, c));
    row(scaled, c).set(row(weights, c).map((weight) => weight / b));
  }
  return scaled;
}

function variances(frames: Frames, filters: Matrix): Float64Array {
  return momentsOf(multiply(toDouble(frames), filters, { transposeB: true })).variance.data;
}

/** Compares the `estimators` of a detector with those of a trial of its `field`, where there are any. */
export function floorWarnings(
  { name, field }: { name: string; field: string },
  sample: BlockView,
  own: Matrix,
  trial: Matrix | null,
): Warning[] {
  const frames = sample.observables(null).frames();
  const found = variances(frames, own);
  const lowered = trial ? variances(frames, trial) : found;
  const rounding = roundingVariance(frames);
  const isSet = (variance: number, c: number): boolean =>
    variance > MOST_GAIN ** 2 * lowered[c] ||
    (variance > 0 && variance < rounding * dot(row(own, c), row(own, c)));
  if (!found.some(isSet)) return [];
  const message = `The limits of "${name}" are set by its ${field}, not by the noise: they would fall with it, as far as rounding. Real frames have noise in every pixel: add photons, or noise in more modes.`;
  return [{ code: "floor-limited", message }];
}
