import { type SweepInput, VISITS } from "@fluxfloor/contracts";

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

/** Two cycles of Observing Scenario 11, with a slow drift, a step at each slew and fast jitter. */
export function visitSweep(changes: Partial<SweepInput> = {}): SweepInput {
  return {
    instrument: INSTRUMENT,
    telescope: "roman-band-1",
    exposure: { starMagnitude: 5, hours: 13.2 },
    visit: { ...VISITS["roman-os11"], framesPerStep: 4 },
    noise: {
      kind: "sum",
      parts: [
        { name: "drift", kind: "power-law", totalRmsNm: 0.5, timescaleHours: 5 },
        { name: "slew", kind: "power-law", totalRmsNm: 0.05, per: "star" },
        { name: "fast", kind: "per-mode", rmsNm: [0, 0.9, 0.9, 0.1], timescaleHours: 0.02 },
      ],
    },
    companions: [{ separation: 5 }],
    detectors: [
      { name: "raw", kind: "raw" },
      { name: "covariance", kind: "covariance" },
    ],
    datasets: 2000,
    seed: 1,
    ...changes,
  };
}

/** Enough directly sampled datasets for about six false alarms at 5σ. */
export const FIVE_SIGMA = {
  detectors: [{ kind: "covariance" }],
  sampling: "direct",
  datasets: 2e7,
  target: { fpr: 2.87e-7, tpr: 0.9 },
} satisfies Partial<SweepInput>;
