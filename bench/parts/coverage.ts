// Whether 95% intervals hold the true limit, over seeded trials on a very small instrument.
import type { Limit, Series, SweepInput } from "@fluxfloor/contracts";
import type { Loader } from "@fluxfloor/detection";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { upperQuantile } from "../../packages/detection/src/math/normal.ts";
import { RandomStream } from "../../packages/detection/src/math/random/stream.ts";
import { literalTpr } from "../../packages/detection/test/support/literal.ts";
import { steppedTprs } from "../../packages/detection/test/support/stepped-visit.ts";
import { type Figure, rounded } from "../figures.ts";
import { limitsOf, type Prepared, preparerFor, runLocally, simulate } from "../local.ts";
import type { Part } from "../part.ts";

const TRIALS = 300;
const TRUTH_SEED = 1e6;
const INSTRUMENT = toyInstrument({ size: 7, modes: 4 });
const DETECTORS: NonNullable<SweepInput["detectors"]> = [
  { kind: "raw" },
  { kind: "raw", uncertainty: "pooled" },
  { kind: "projection", response: "linear", cutoffs: [2] },
  { kind: "covariance" },
];

/** Changes to a sweep, by name. */
type Ways = Record<string, Partial<SweepInput>>;

function sweepOf(amplitudeNm: number, changes: Partial<SweepInput> = {}): SweepInput {
  return {
    noise: { kind: "power-law", amplitudeNm, exponent: -1 },
    companions: [{ separation: 2 }],
    framesPerDataset: 6,
    detectors: DETECTORS,
    ...changes,
  };
}

/** For each cell, its limit in each trial. */
function trialsOf(prepare: (seed: number) => Prepared): Limit[][] {
  const runs = Array.from({ length: TRIALS }, (_, seed) => runLocally(prepare(seed)).limits);
  return runs[0].map((_, cell) => runs.map((limits) => limits[cell]));
}

function meanOf(limits: Limit[]): number {
  return limits.reduce((sum, { fluxRatio }) => sum + (fluxRatio ?? Number.NaN), 0) / limits.length;
}

/** Literal injection near each limit. Its TPR says how far off that is, as if Gaussian. */
function literalTruths(prepared: Prepared, trials: Limit[][]): number[] {
  const [alarms, misses] = [0.01, 0.1].map(upperQuantile);
  const sources = { instrument: () => INSTRUMENT } as unknown as Loader;
  const near = trials.map(meanOf);
  const { visit, datasets } = prepared.plan.spec;
  const tprs = visit
    ? steppedTprs({ ...prepared, sources }, near, { datasets })
    : near.map((fluxRatio, cell) => literalTpr(prepared, cell, fluxRatio));
  return near.map(
    (fluxRatio, cell) => (fluxRatio * (alarms + misses)) / (alarms + upperQuantile(1 - tprs[cell])),
  );
}

interface Case {
  name: string;
  trials: Limit[][];
  truths: number[];
}

/** A missing end holds whatever lies beyond it; a missing limit holds nothing. */
function figuresOf(cases: Case[]): Figure[] {
  const judged = cases.map(({ name, trials, truths }) => {
    const shares = trials.map((limits, cell) => {
      const holds = ({ fluxRatio, low, high }: Limit): boolean =>
        fluxRatio !== null && (low ?? 0) <= truths[cell] && truths[cell] <= (high ?? Infinity);
      return (100 * limits.filter(holds).length) / TRIALS;
    });
    const biases = trials.map((limits, cell) => 100 * (meanOf(limits) / truths[cell] - 1));
    const detail = `each: ${shares.map(rounded).join(", ")}; mean off by ${biases.map((bias) => bias.toFixed(1)).join(", ")}%`;
    return { shares, measure: `${name}: the least covered (%)`, detail };
  });
  const all = judged.flatMap(({ shares }) => shares);
  return [
    ...judged.map(({ shares, ...line }) => ({ ...line, value: Math.min(...shares), atLeast: 91 })),
    {
      measure: "Covered over all (%)",
      value: all.reduce((a, b) => a + b) / all.length,
      atLeast: 93,
    },
  ];
}

/** Independent Gaussian rows, so that the truth is that of per-mode noise. */
function whiteSeries(seed: number, rows: number): Series {
  const stream = new RandomStream(seed, 0, "toy");
  return {
    nollModes: [2, 3, 4],
    coefficientsNm: new Float64Array(3 * rows).map(() => stream.normal()),
    times: Float64Array.from({ length: rows }, (_, row) => row),
    isTarget: new Uint8Array(rows).fill(1),
    segments: new Int32Array(rows),
  };
}

const LITERAL = { seed: TRUTH_SEED, datasets: 250_000 };

function photonsAt(peakPerFrame: number): SweepInput {
  return sweepOf(3, { photons: { peakPerFrame } });
}

/** A trial's first 1000 datasets are a sweep of 1000. */
function photonCases(peak: number): Case[] {
  const prepare = preparerFor(INSTRUMENT);
  const runs = Array.from({ length: TRIALS }, (_, seed) => {
    const prepared = prepare({ ...photonsAt(peak), datasets: 10_000, seed });
    const first = simulate(prepared, 1000);
    return [first, simulate(prepared, 10_000, first)].map(
      (terms) => limitsOf(prepared, terms).limits,
    );
  });
  const [few, many] = [0, 1].map((size) =>
    runs[0][size].map((_, cell) => runs.map((run) => run[size][cell])),
  );
  const truth = prepare({ ...photonsAt(peak), ...LITERAL });
  const truths = literalTruths(truth, many);
  const light = (peak * truth.program.rollPsfs[0].data.reduce((a, b) => a + b)) / 1e9;
  const photons = [Math.min, Math.max].map((pick) => rounded(light * pick(...truths))).join(" to ");
  return [
    { name: `${photons} photons a frame, 1000 datasets`, trials: few, truths },
    { name: "The same at 10,000", trials: many, truths },
  ];
}

function seriesCase(): Case {
  const prepare = preparerFor(INSTRUMENT);
  const prior = { kind: "per-mode" as const, rmsNm: [0, 1, 1, 1] };
  const detectors = [{ kind: "raw" as const }, { kind: "covariance" as const, prior }];
  const white = { ...photonsAt(1e10), detectors, noise: prior };
  const noise = { kind: "series", series: "drift" } as const;
  const trials = trialsOf((seed) => prepare({ ...white, noise, seed }, whiteSeries(seed, 3000)));
  const truths = literalTruths(prepare({ ...white, ...LITERAL }), trials);
  return { name: "A series of 3000 rows", trials, truths };
}

export const fewPhotonCoverage: Part = async () => figuresOf(photonCases(5e7));

export const photonCoverage: Part = async () => figuresOf([...photonCases(3e12), seriesCase()]);

/** Every clock at once, against a wavefront that is stepped through each frame. */
export const visitCoverage: Part = async () => {
  const drift = { kind: "power-law", exponent: -1 } as const;
  const sweep: SweepInput = {
    telescope: "roman-band-1",
    exposure: { starMagnitude: 4, hours: 2 },
    visit: {
      cycle: [{ star: "reference", hours: 0.5 }, { hours: 1 }, { rollDeg: 90, hours: 1 }],
      referenceMagnitude: 2,
      slewMinutes: 20,
      framesPerStep: 2,
    },
    noise: {
      kind: "sum",
      parts: [
        { ...drift, totalRmsNm: 4, timescaleHours: 2 },
        { ...drift, totalRmsNm: 1, rampHours: 1 },
        { ...drift, totalRmsNm: 1, per: "star" },
        { ...drift, totalRmsNm: 1, per: "roll" },
      ],
    },
    companions: [{ separation: 2 }],
    detectors: [
      { kind: "raw", name: "raw" },
      { kind: "raw", name: "klip", klipComponents: 1 },
      { kind: "projection", response: "linear", cutoffs: [2] },
      { kind: "covariance" },
    ],
  };
  const prepare = preparerFor(INSTRUMENT);
  const trials = trialsOf((seed) => prepare({ ...sweep, seed }));
  const truths = literalTruths(prepare({ ...sweep, seed: TRUTH_SEED, datasets: 100_000 }), trials);
  return figuresOf([{ name: "A visit", trials, truths }]);
};

/** Each way of running a sweep, against the limits of plain datasets, so many as to be good to 0.15%. */
function againstPlain(name: string, sweep: SweepInput, ways: Ways): Case[] {
  const prepare = preparerFor(INSTRUMENT);
  const plain = runLocally(prepare({ ...sweep, seed: TRUTH_SEED, datasets: 2e6 }));
  const truths = plain.limits.map(({ fluxRatio }) => fluxRatio ?? Number.NaN);
  return Object.entries(ways).map(([way, changes]) => ({
    name: `${name}, ${way}`,
    trials: trialsOf((seed) => prepare({ ...sweep, ...changes, seed })),
    truths,
  }));
}

function unbiasedFiguresOf(cases: Case[]): Figure[] {
  const biases = cases.flatMap(({ trials, truths }) =>
    trials.map((limits, cell) => 100 * Math.abs(meanOf(limits) / truths[cell] - 1)),
  );
  const measure = "The furthest mean limit from plain frames' (%)";
  return [...figuresOf(cases), { measure, value: Math.max(...biases), atMost: 1 }];
}

export const recombinedCoverage: Part = async () => {
  const ways: Ways = {
    "4000 datasets": { sampling: "recombined", datasets: 4000 },
    "stopped at 4%": { sampling: "recombined", precision: 0.04 },
  };
  const quadratic = sweepOf(300, {
    detectors: DETECTORS.with(2, { kind: "projection", response: "quadratic", cutoffs: [4] }),
  });
  return unbiasedFiguresOf([
    ...againstPlain("Linear regime", sweepOf(1), ways),
    ...againstPlain("Quadratic regime", quadratic, ways),
    ...againstPlain("With photons", photonsAt(1e10), ways),
  ]);
};

/** Detectors that use reference frames cannot be recombined, but a precision stops them too. */
export const referenceCoverage: Part = async () => {
  const sweep = sweepOf(30, {
    referenceFrames: 6,
    detectors: [{ kind: "raw", uncertainty: "pooled", klipComponents: 3 }, { kind: "learned" }],
  });
  const ways = { "stopped at 10%": { precision: 0.1 } };
  return unbiasedFiguresOf(againstPlain("KLIP and learned", sweep, ways));
};
