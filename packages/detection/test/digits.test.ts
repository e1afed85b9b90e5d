import { createHash } from "node:crypto";
import { DEFAULT_OBSERVATION_LIMITS, observationInputSchema } from "@fluxfloor/contracts";
import { summariseInstrument } from "@fluxfloor/formats";
import { expect, it, vi } from "vitest";
import { NUMERICAL_VERSION, observe, planObservation } from "../src/index.ts";
import { RandomStream } from "../src/math/random/stream.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { observeFiles, toyObservation } from "../src/toy-observation.ts";
import { BASE, prepare, simulate } from "./support/experiment.ts";

// Every BLAS rounds in its own way.
vi.hoisted(() => vi.stubEnv("FLUXFLOOR_BLAS", "portable"));

/** A line is never changed once its version is released: raise the version, and add one. */
const DIGESTS = {
  2: {
    sweeps: "156cc95b1019f73a",
    learned: "92886cfea762b244",
    series: "b0ad5c2fb9ce3e35",
    "observations with a PSF": "21af5133f124a640",
    "observations with a stored instrument": "20614ca1148d67ed",
  },
};

const LINEAR = { kind: "projection", response: "linear", cutoffs: [0, 3] };
const DETECTORS = [
  { kind: "raw" },
  { kind: "raw", uncertainty: "pooled" },
  LINEAR,
  { kind: "projection", response: "quadratic", uncertainty: "pooled", cutoffs: [2] },
  { kind: "covariance" },
];
const SWEEPS = [
  { detectors: DETECTORS },
  { detectors: DETECTORS, photons: { peakPerFrame: 1e10, readNoise: 1 }, rollDeg: 90 },
  {
    detectors: DETECTORS,
    photons: { peakPerFrame: 1e7 },
    noise: { ...BASE.noise, amplitudeNm: 1 },
  },
  { sampling: "direct" },
  { sampling: "recombined", datasets: 4000, framesPerDataset: 3, detectors: DETECTORS },
  {
    noise: { ...BASE.noise, correlation: 0.5, amplitudeErrors: { rms: 0.01 } },
    referenceFrames: 4,
    detectors: [{ ...LINEAR, klipComponents: 2 }],
  },
];

const PRIOR = { kind: "power-law", amplitudeNm: 5, exponent: -0.5 };
const LEARNED = [{ kind: "learned" }, { name: "with a prior", kind: "learned", prior: PRIOR }];

/** Rows 0–5 and 30–39 are the reference star's. The target rolls at row 16. */
const ROWS = [...Array(40).keys()];
const DRIFT = {
  nollModes: [2, 3, 4],
  coefficientsNm: Float64Array.from(ROWS.flatMap((row) => [row + 1, (row * row) % 7, row % 3])),
  times: Float64Array.from(ROWS),
  isTarget: Uint8Array.from(ROWS, (row) => Number(row >= 6 && row < 30)),
  segments: Int32Array.from(ROWS, (row) => [6, 16, 30].filter((start) => row >= start).length),
};
const SERIES = { kind: "series", series: "drift", scale: 2 };

function termsOf(sweep) {
  const inputs = {
    instruments: { toy: toyInstrument({ size: 9, modes: 4 }) },
    series: { drift: DRIFT },
  };
  const prepared = prepare(sweep, inputs);
  return simulate(prepared, prepared.plan.poolDatasets ?? 5).values;
}

function numbersOf({ findings, maps }) {
  const estimates = maps.cells.flatMap((cell) => [...cell.fluxRatio, ...cell.fluxRatioError]);
  return [...findings.limits.map(({ fluxRatio }) => fluxRatio), ...estimates];
}

function searchWithPsf([scene, changes]) {
  const { input, files } = toyObservation({ outerLambdaD: 4, ...scene });
  return numbersOf(observeFiles({ input: { ...input, ...changes }, files }));
}

function searchWithInstrument(changes) {
  const instrument = toyInstrument({ size: 15, modes: 6, sensitivityScale: 0.2 });
  const { field, sensitivity } = instrument;
  const stream = new RandomStream(1, 0, "toy");
  const frame = () => {
    const errorsNm = Array.from({ length: 6 }, () => stream.normal());
    return Array.from({ length: 225 }, (_, p) => {
      const [re, im] = ["re", "im"].map((part) =>
        errorsNm.reduce((sum, nm, j) => sum + nm * sensitivity[part][j * 225 + p], field[part][p]),
      );
      return re * re + im * im + 3e-12 * stream.normal();
    });
  };
  const cube = () => ({
    shape: [16, 15, 15],
    data: Float32Array.from(Array.from({ length: 16 }, frame).flat()),
  });
  const files = { science: cube(), reference: cube() };
  const catalogue = {
    instruments: new Map([["toy", { digest: "toy", summary: summariseInstrument(instrument) }]]),
    series: new Map(),
    uploads: new Map(Object.entries(files)),
  };
  const input = { science: "science", reference: "reference", instrument: "toy", ...changes };
  const request = observationInputSchema.parse(input);
  const plan = planObservation(request, catalogue, DEFAULT_OBSERVATION_LIMITS);
  return numbersOf(observe(plan, { instrument: () => instrument, frames: (name) => files[name] }));
}

const KLIP = { name: "klip", kind: "raw", uncertainty: "pooled", klipComponents: 3 };
const MODELLED = [
  LINEAR,
  { ...LINEAR, name: "pooled", uncertainty: "pooled" },
  { kind: "covariance", prior: PRIOR },
];

/** No observation holds a companion, so the digits do not depend on how sources are fitted. */
const CASES = {
  sweeps: () => SWEEPS.map(termsOf),
  learned: () =>
    [{}, { photons: { peakPerFrame: 1e10 }, rollDeg: 90 }].map((changes) =>
      termsOf({ referenceFrames: 6, detectors: LEARNED, ...changes }),
    ),
  series: () =>
    [
      { detectors: DETECTORS },
      { detectors: [KLIP], referenceFrames: 6, photons: { peakPerFrame: 1e10 } },
    ].map((changes) => termsOf({ noise: SERIES, ...changes })),
  "observations with a PSF": () =>
    [
      [{}, { detectors: [{ kind: "raw" }, KLIP, { kind: "learned" }] }],
      [{ rollDeg: 26 }, { highPassLambdaD: 1 }],
      [{ rollDeg: 26, referenceBrightness: 0 }, {}],
    ].map(searchWithPsf),
  "observations with a stored instrument": () =>
    [
      { detectors: [...MODELLED, ...LEARNED] },
      { detectors: MODELLED, reference: undefined, highPassLambdaD: 1 },
    ].map(searchWithInstrument),
};

it.each(Object.keys(CASES))("has the digits of its numerical version: %s", (name) => {
  const hash = createHash("sha256");
  for (const values of CASES[name]()) {
    expect(values.some(Number.isFinite)).toBe(true);
    // Single precision spares the last bit of a power, which differs between versions of Node.js.
    hash.update(Float32Array.from(values, (value) => (Number.isNaN(value) ? 0 : value)));
  }
  expect(hash.digest("hex").slice(0, 16)).toBe(DIGESTS[NUMERICAL_VERSION][name]);
});
