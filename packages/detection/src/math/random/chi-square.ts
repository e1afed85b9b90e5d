import type { RandomStream } from "./stream.ts";

/** Exact χ² draws with these degrees of freedom, as twice a gamma (Marsaglia and Tsang 2000). */
export function chiSquareSampler(degrees: number): (stream: RandomStream) => number {
  if (degrees === 1) return (stream) => stream.normal() ** 2;
  const d = degrees / 2 - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  return (stream) => {
    for (;;) {
      const x = stream.normal();
      const root = 1 + c * x;
      if (root <= 0) continue;
      const v = root * root * root;
      const u = stream.coarseUniform();
      const square = x * x;
      if (u < 1 - 0.0331 * square * square) return 2 * d * v;
      if (Math.log(u) < square / 2 + d * (1 - v + Math.log(v))) return 2 * d * v;
    }
  };
}
