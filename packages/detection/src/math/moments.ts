import { type Floats, type Matrix, row, rowRange } from "@fluxfloor/linalg";
import { simdLoops } from "./simd/loops.ts";

/** y and σ² of each observable, with a row for each dataset. */
export interface Moments {
  mean: Matrix;
  variance: Matrix;
}

/**
 * The sum of each observable's deviations from the first frame, and of their squares. Taken about
 * that frame they do not cancel, and an observable that never changes has σ² = 0 exactly.
 */
export function plainSums(frames: Matrix<Floats>, sums: Float64Array, squares: Float64Array): void {
  const { rows, cols, stride, data } = frames;
  for (let p = 0; p < cols; p++) {
    let [sum, square] = [0, 0];
    for (let t = 1; t < rows; t++) {
      const deviation = data[t * stride + p] - data[p];
      sum += deviation;
      square += deviation * deviation;
    }
    sums[p] = sum;
    squares[p] = square;
  }
}

function isSingle(frames: Matrix<Floats>): frames is Matrix<Float32Array> {
  return frames.data instanceof Float32Array;
}

function measureDataset(frames: Matrix<Floats>, mean: Float64Array, variance: Float64Array): void {
  const simd = simdLoops();
  if (simd && isSingle(frames)) simd.sums(frames, mean, variance);
  else plainSums(frames, mean, variance);
  const { rows, data } = frames;
  for (let p = 0; p < mean.length; p++) {
    const shift = mean[p] / rows;
    mean[p] = data[p] + shift;
    variance[p] = variance[p] / rows - shift * shift;
  }
}

/** `observables` holds the frames of each dataset in turn. */
export function measureMoments(observables: Matrix<Floats>, out: Moments): Moments {
  const frames = observables.rows / out.mean.rows;
  for (let d = 0; d < out.mean.rows; d++) {
    const dataset = rowRange(observables, d * frames, (d + 1) * frames);
    measureDataset(dataset, row(out.mean, d), row(out.variance, d));
  }
  return out;
}
