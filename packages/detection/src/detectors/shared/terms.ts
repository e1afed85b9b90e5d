import { columnRange, gemm, type Matrix, matrixOf, zeros } from "@fluxfloor/linalg";
import type { Moments } from "../../math/moments.ts";

/** What a detector looks for: a row for each companion. */
export interface Signal {
  /** x, in the detector's coordinates. */
  expected: Matrix;
  /** x², whose weighted sum is b; then x·x′, for b′, where the sweep stores that. */
  products: Matrix[];
}

/** How a detector turns the moments of its observables into terms. */
export interface Scatter {
  pooled: boolean;
  cutoffs: number[];
  /** How many observables there are at cutoff 0. */
  observables: number;
  /** A σ² up to this is rounding, and counts as 0. */
  leastVariance: number;
}

/**
 * Receives a (term 0), b (1) or b′ (2) at one of the detector's cutoffs, with a row for each
 * dataset and a column for each companion. The rows start at the block's first dataset, or at
 * `firstDataset`.
 */
export type TermSink = (
  cutoffIndex: number,
  term: number,
  values: Matrix,
  firstDataset?: number,
) => void;

export function signalOf(expected: Matrix, injected: Matrix | null): Signal {
  const times = ({ data }: Matrix): Matrix =>
    matrixOf(
      expected.rows,
      expected.cols,
      expected.data.map((x, i) => x * data[i]),
    );
  return { expected, products: (injected ? [expected, injected] : [expected]).map(times) };
}

/** Below this many products, a loop is quicker than a call to BLAS. */
const SMALL_PRODUCT = 2000;

/** Adds left·rightᵀ over some columns to `sums`. */
function addProducts(left: Matrix, right: Matrix, start: number, end: number, sums: Matrix): void {
  if (left.rows * right.rows * (end - start) > SMALL_PRODUCT) {
    const options = { transposeB: true, beta: 1 };
    gemm(columnRange(left, start, end), columnRange(right, start, end), sums, options);
    return;
  }
  for (let d = 0; d < left.rows; d++) {
    for (let c = 0; c < right.rows; c++) {
      let sum = 0;
      for (let k = start; k < end; k++) {
        sum += left.data[d * left.stride + k] * right.data[c * right.stride + k];
      }
      sums.data[d * sums.stride + c] += sum;
    }
  }
}

/** Writes y/σ² and 1/σ², or y and 1 where σ is pooled. An observable with σ² = 0 gets no weight. */
function weigh({ mean, variance }: Moments, scatter: Scatter, out: Moments): void {
  const { pooled, leastVariance } = scatter;
  const size = mean.rows * mean.cols;
  for (let i = 0; i < size; i++) {
    const weight = pooled ? 1 : variance.data[i] > leastVariance ? 1 / variance.data[i] : 0;
    out.mean.data[i] = weight * mean.data[i];
    out.variance.data[i] = weight;
  }
}

function divideRows(sums: Matrix, totals: Matrix, kept: number, out: Matrix): Matrix {
  for (let i = 0; i < out.data.length; i++) {
    const total = totals.data[Math.floor(i / sums.cols)];
    out.data[i] = total > 0 ? (sums.data[i] * kept) / total : 0;
  }
  return out;
}

/**
 * a = Σ y·x/σ² and b = Σ x²/σ² at every cutoff, summed from the last observable back.
 * `work` is of the shape of `moments`.
 */
export function scatterTerms(
  scatter: Scatter,
  signal: Signal,
  moments: Moments,
  work: Moments,
  sink: TermSink,
): void {
  const { pooled, cutoffs, observables } = scatter;
  weigh(moments, scatter, work);
  const { rows: datasets, cols: width } = moments.mean;
  const factors = [signal.expected, ...signal.products];
  const [divided, ...sums] = [signal.expected, ...factors].map(({ rows }) => zeros(datasets, rows));
  const ones = matrixOf(1, width, new Float64Array(width).fill(1));
  const totalVariance = zeros(datasets, 1);
  let end = width;
  for (const index of [...cutoffs.keys()].sort((i, j) => cutoffs[j] - cutoffs[i])) {
    const cutoff = cutoffs[index];
    if (pooled) addProducts(moments.variance, ones, cutoff, end, totalVariance);
    for (const [term, sum] of sums.entries()) {
      addProducts(term === 0 ? work.mean : work.variance, factors[term], cutoff, end, sum);
      sink(
        index,
        term,
        pooled ? divideRows(sum, totalVariance, observables - cutoff, divided) : sum,
      );
    }
    end = cutoff;
  }
}
