import { type Floats, type Matrix, row } from "@fluxfloor/linalg";

/** y and σ² of each observable, with a row for each dataset. */
export interface Moments {
  mean: Matrix;
  variance: Matrix;
}

/**
 * One pass over one dataset. Sums are taken about its first frame, so that they do not cancel and
 * an observable that never changes has σ² = 0 exactly.
 */
function measureDataset(
  data: Floats,
  stride: number,
  frames: number,
  mean: Float64Array,
  variance: Float64Array,
): void {
  const end = frames * stride;
  for (let p = 0; p < mean.length; p++) {
    const first = data[p];
    let sum = 0;
    let squares = 0;
    for (let at = p + stride; at < end; at += stride) {
      const deviation = data[at] - first;
      sum += deviation;
      squares += deviation * deviation;
    }
    const shift = sum / frames;
    mean[p] = first + shift;
    variance[p] = squares / frames - shift * shift;
  }
}

/** `observables` holds the frames of each dataset in turn. */
export function measureMoments(observables: Matrix<Floats>, out: Moments): Moments {
  const { rows, stride, data } = observables;
  const frames = rows / out.mean.rows;
  for (let d = 0; d < out.mean.rows; d++) {
    const dataset = data.subarray(d * frames * stride);
    measureDataset(dataset, stride, frames, row(out.mean, d), row(out.variance, d));
  }
  return out;
}
