import { type Floats, type Matrix, row, rowRange, zeros } from "@fluxfloor/linalg";
import { type DealtMeasure, simdLoops } from "./simd/loops.ts";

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

export function emptyMoments(width: number): Moments {
  return { mean: zeros(1, width), variance: zeros(1, width) };
}

/** Of one set of frames. */
export function momentsOf(frames: Matrix<Floats>): Moments {
  return measureMoments(frames, emptyMoments(frames.cols));
}

/** Rounds each step to single precision, so that it gives the digits of its SIMD twin. */
export function plainDealer({ cols, stride, data }: Matrix<Float32Array>): DealtMeasure {
  const { fround } = Math;
  return (dealt, mean, variance) => {
    const share = fround(1 / dealt.length);
    for (let p = 0; p < cols; p++) {
      const first = data[dealt[0] * stride + p];
      let [sum, square] = [0, 0];
      for (const frame of dealt) {
        const deviation = fround(data[frame * stride + p] - first);
        sum = fround(sum + deviation);
        square = fround(square + fround(deviation * deviation));
      }
      const shift = fround(sum * share);
      mean[p] = fround(first + shift);
      variance[p] = fround(fround(square * share) - fround(shift * shift));
    }
  };
}

/** Measures deals of a pool's frames: each `order` lists the frames of each dataset in turn. */
export function dealerOf(pool: Matrix<Float32Array>): (order: Int32Array, out: Moments) => Moments {
  const measure = (simdLoops()?.dealer ?? plainDealer)(pool);
  return (order, out) => {
    const frames = order.length / out.mean.rows;
    for (let d = 0; d < out.mean.rows; d++) {
      measure(order.subarray(d * frames, (d + 1) * frames), row(out.mean, d), row(out.variance, d));
    }
    return out;
  };
}
