import type { RandomStream } from "./stream.ts";

const EXPANSION_FROM = 12;

function byInversion(stream: RandomStream, mean: number): number {
  let rest = stream.coarseUniform();
  // P(0) is at least this, which spares most faint pixels the exponential.
  if (rest <= 1 - mean) return 0;
  let probability = Math.exp(-mean);
  let k = 0;
  while (rest > probability && probability > 0) {
    rest -= probability;
    probability *= mean / ++k;
  }
  return probability > 0 ? k : byInversion(stream, mean);
}

/**
 * The count whose quantile is that of the normal deviate w, from the inverse of the incomplete gamma
 * function in powers of 1/√mean (Giles 2016). From a mean of 12 it moves under 1e-4 of the draws.
 */
export function poissonQuantile(w: number, mean: number, root = Math.sqrt(mean)): number {
  const square = w * w;
  const second = 1 / 3 + square * (1 / 6);
  const third = (-1 / 36 - square * (1 / 72)) * w * root;
  const fourth = -8 / 405 + (7 / 810 + square * (1 / 270)) * square;
  const count = Math.floor(mean + root * w + second + (third + fourth) / mean);
  return Math.max(0, count);
}

/** Fills `out` with the next draws of `poisson` at one mean. */
export function fillPoisson(stream: RandomStream, mean: number, out: Float64Array): void {
  if (mean >= EXPANSION_FROM) {
    stream.fillNormal(out);
    const root = Math.sqrt(mean);
    for (let i = 0; i < out.length; i++) out[i] = poissonQuantile(out[i], mean, root);
  } else for (let i = 0; i < out.length; i++) out[i] = poisson(stream, mean);
}

/** A Poisson draw: whole and skewed at any mean, which a Gaussian stand-in is not. */
export function poisson(stream: RandomStream, mean: number): number {
  if (mean >= EXPANSION_FROM) return poissonQuantile(stream.normal(), mean);
  if (mean > 0) return byInversion(stream, mean);
  return mean <= 0 ? 0 : Number.NaN;
}
