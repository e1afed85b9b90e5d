import { type Matrix, multiply, tabulate } from "@fluxfloor/linalg";

export interface Interpolation {
  nodes: Float64Array;
  /** samples × nodes: the values at the samples from those at the nodes. */
  weights: Matrix;
}

const TRUNCATION = 1e-13;

/** The nth Chebyshev coefficient of exp(i·c·t) on [−1, 1] is 2·Jₙ(c), and |Jₙ(c)| ≤ (c/2)ⁿ/n!. */
function termsNeeded(c: number): number {
  let count = 0;
  for (let logBound = 0; logBound > Math.log(TRUNCATION); ) {
    count++;
    logBound += Math.log(c / 2 / count);
  }
  return count;
}

/**
 * A few nodes that give, to rounding, the values at the rising `samples` f of any sum of waves
 * exp(2πi·f·x) with |x| ≤ `reach`.
 */
export function bandLimitedInterpolation(samples: Float64Array, reach: number): Interpolation {
  const middle = (samples[0] + samples[samples.length - 1]) / 2;
  const half = middle - samples[0];
  const count = termsNeeded(2 * Math.PI * half * reach);
  if (count >= samples.length || half === 0) {
    const identity = tabulate(samples.length, samples.length, (i, j) => Number(i === j));
    return { nodes: samples, weights: identity };
  }
  const nodeAngles = Float64Array.from({ length: count }, (_, k) => (Math.PI * (k + 0.5)) / count);
  const sampleAngles = samples.map((f) =>
    Math.acos(Math.max(-1, Math.min(1, (f - middle) / half))),
  );
  const toCoefficients = tabulate(
    count,
    count,
    (n, k) => ((n === 0 ? 1 : 2) / count) * Math.cos(n * nodeAngles[k]),
  );
  const polynomials = tabulate(samples.length, count, (i, n) => Math.cos(n * sampleAngles[i]));
  return {
    nodes: nodeAngles.map((angle) => middle + half * Math.cos(angle)),
    weights: multiply(polynomials, toCoefficients),
  };
}
