import { createHash } from "node:crypto";
import { expect, it, vi } from "vitest";
import { NUMERICAL_VERSION } from "../src/index.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { BASE, prepare, simulate } from "./support/experiment.ts";

// Every BLAS rounds in its own way.
vi.hoisted(() => vi.stubEnv("FLUXFLOOR_BLAS", "portable"));

/** A line is never changed once its version is released: raise the version, and add one. */
const DIGESTS = {
  2: "156cc95b1019f73a",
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

it("has the digits of its numerical version", () => {
  const instruments = { toy: toyInstrument({ size: 9, modes: 4 }) };
  const hash = createHash("sha256");
  for (const sweep of SWEEPS) {
    const prepared = prepare(sweep, { instruments });
    const { values } = simulate(prepared, prepared.plan.poolDatasets ?? 5);
    // Single precision spares the last bit of a power, which differs between versions of Node.js.
    hash.update(Float32Array.from(values));
  }
  expect(hash.digest("hex").slice(0, 16)).toBe(DIGESTS[NUMERICAL_VERSION]);
});
