import type { RandomStream } from "./stream.ts";

const LOG_FACTORIALS = new Float64Array(32);
for (let k = 2; k < LOG_FACTORIALS.length; k++) {
  LOG_FACTORIALS[k] = LOG_FACTORIALS[k - 1] + Math.log(k);
}

/** log P(k). Stirling's series is arranged so that nothing large cancels, whatever the mean. */
function logProbability(k: number, mean: number): number {
  if (k < LOG_FACTORIALS.length) return k * Math.log(mean) - mean - LOG_FACTORIALS[k];
  const deviance = k * Math.log1p((k - mean) / mean) - (k - mean);
  const series = (1 / 12 - (1 / 360 - 1 / (1260 * k * k)) / (k * k)) / k;
  return -deviance - 0.5 * Math.log(2 * Math.PI * k) - series;
}

function byInversion(stream: RandomStream, mean: number): number {
  let rest = stream.uniform();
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

/** Transformed rejection with squeeze (Hörmann 1993), valid from a mean of 10. */
function byRejection(stream: RandomStream, mean: number): number {
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  for (;;) {
    const u = stream.uniform() - 0.5;
    const v = stream.uniform();
    const margin = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return k;
    if (k < 0 || (margin < 0.013 && v > margin)) continue;
    const hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b);
    if (Math.log(v * hat) <= logProbability(k, mean)) return k;
  }
}

/** An exact Poisson draw: no mean is approximated by a Gaussian. */
export function poisson(stream: RandomStream, mean: number): number {
  if (!(mean < Infinity)) return Number.NaN;
  if (mean <= 0) return 0;
  return mean < 10 ? byInversion(stream, mean) : byRejection(stream, mean);
}
