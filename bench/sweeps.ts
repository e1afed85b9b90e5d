import type { SweepInput } from "@fluxfloor/contracts";

/** The name under which a stack holds the instrument that is measured on. */
export const INSTRUMENT = "measured-on";

const CUTOFFS = [0, 1, 2, 3, 5, 10, 20, 38, 70, 100, 200, 400, 528, 1000, 2000];

function quadraticRegime(uncertainty: "per-observable" | "pooled", cutoffs: number[]): SweepInput {
  const projection = { kind: "projection", response: "quadratic", modes: 100, cutoffs } as const;
  return {
    instrument: INSTRUMENT,
    noise: { kind: "power-law", amplitudeNm: 130 },
    companions: [{ separation: 4 }],
    detectors: [
      { name: "raw", kind: "raw", uncertainty },
      { name: "quadratic", ...projection, uncertainty },
    ],
    datasets: 5000,
    seed: 1,
  };
}

/** The paper's quadratic experiment, at 15 cutoffs. */
export function benchmarkSweep(changes: Partial<SweepInput> = {}): SweepInput {
  return { ...quadraticRegime("per-observable", CUTOFFS), ...changes };
}

/** The same with a pooled σ, and cutoffs up to 200. */
export function pooledSweep(changes: Partial<SweepInput> = {}): SweepInput {
  const cutoffs = CUTOFFS.filter((cutoff) => cutoff <= 200);
  return { ...quadraticRegime("pooled", cutoffs), ...changes };
}

/** Enough directly sampled datasets for about six false alarms at 5σ. */
export const FIVE_SIGMA = {
  detectors: [{ kind: "covariance" }],
  sampling: "direct",
  datasets: 2e7,
  target: { fpr: 2.87e-7, tpr: 0.9 },
} satisfies Partial<SweepInput>;
