import { row, zerosSingle } from "@fluxfloor/linalg";
import { expect, it } from "vitest";
import { cellRoc } from "../src/index.ts";
import { RandomStream } from "../src/math/random/stream.ts";
import { createWorkspace } from "../src/math/workspace.ts";
import { countCompanion } from "../src/sources/camera.ts";
import { makeDatasets } from "../src/sources/datasets.ts";
import { columnsOf, prepare, run, simulate, termsAt, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const X = plain.psf(toy, 0);
const NOMINAL = plain.nominal(toy);
const STILL = { kind: "power-law", amplitudeNm: 0 };
const PHOTONS = { peakPerFrame: 2e9, backgroundPerFrame: 3, readNoise: 1.5 };
const countingVariance = (intensity) => (2e9 * intensity + 3 + 1.5 ** 2) / 2e9 ** 2;

it("counts whole photons about each frame's own starlight and the background", () => {
  const photons = { ...PHOTONS, readNoise: 0 };
  const { program } = prepare({ photons, detectors: [{ kind: "raw" }], framesPerDataset: 200 });
  const counted = makeDatasets(program, { first: 0, datasets: 1 }, createWorkspace()).frames;
  const pulls = plain.framesOf(toy, program, 0).frames.flatMap((frame, t) =>
    frame.map((change, p) => {
      const counts = (counted.data[t * counted.stride + p] / 1e9 + NOMINAL[p]) * 2e9 + 3;
      expect(Math.abs(counts - Math.round(counts))).toBeLessThan(0.01);
      const expected = (change + NOMINAL[p]) * 2e9 + 3;
      return (counts - expected) / Math.sqrt(expected);
    }),
  );
  expect(Math.abs(plain.mean(pulls))).toBeLessThan(0.025);
  expect(Math.abs(plain.variance(pulls) - 1)).toBeLessThan(0.04);
});

it("adds the counts' mean variance to a covariance detector's diagonal", () => {
  const prepared = prepare({ photons: PHOTONS, detectors: [{ kind: "covariance" }] });
  const { aberrations } = prepared.program.noise;
  const squares = plain.response(toy, plain.darkPixels(toy), "quadratic-diagonal", aberrations);
  const intensity = (p) => NOMINAL[p] + plain.sum(squares.map((square) => square[p]));
  const w = plain.weights(toy, aberrations, X, (p) => countingVariance(intensity(p)));
  expect(termsAt(simulate(prepared, 1), 0, 0)[1] / plain.inner(w, X)).toBeCloseTo(1, 6);
});

it("gives the companion its own photon noise, beside the star's, the background's and the read noise", () => {
  const fluxRatios = [1e-8, 3e-7];
  const prepared = prepare({
    noise: STILL,
    photons: PHOTONS,
    fluxRatios,
    detectors: [{ kind: "covariance" }],
  });
  const columns = columnsOf(simulate(prepared, 4000), 0);
  const w = X.map((x, p) => x / countingVariance(NOMINAL[p]));
  [0, ...fluxRatios].forEach((c, step) => {
    const a = columns[2 * step];
    const variance =
      plain.sum(w.map((weight, p) => weight ** 2 * countingVariance(NOMINAL[p] + c * X[p]))) / 8;
    expect(Math.abs(plain.mean(a) - c * plain.inner(w, X))).toBeLessThan(
      4 * Math.sqrt(variance / 4000),
    );
    expect(Math.abs(plain.variance(a) / variance - 1)).toBeLessThan(0.09);
  });
});

it.each([0.05, 2.9, 3.1])(
  "gives each frame independent Poisson counts of a companion's %d photons",
  (mean) => {
    const [dark, out] = [zerosSingle(3, 100_000), zerosSingle(3, 100_000)];
    const companion = { psf: new Float64Array(100_000).fill(mean), fluxRatio: 1 };
    countCompanion({ peakPerFrame: 1e9 }, companion, new RandomStream(1, 0, "toy"), dark, out);
    const counts = plain.range(3).map((i) => [...row(out, i)]);
    for (const [i, frame] of counts.entries()) {
      const empty = plain.mean(frame.map((count) => Number(count === 0)));
      const products = frame.map((count, p) => (count - mean) * (counts[(i + 1) % 3][p] - mean));
      expect(Math.abs(plain.mean(frame) - mean)).toBeLessThan(4 * Math.sqrt(mean / 1e5));
      expect(Math.abs(empty - Math.exp(-mean))).toBeLessThan(4 * Math.sqrt(0.05 / 1e5));
      expect(Math.abs(plain.mean(products))).toBeLessThan((4 * mean) / Math.sqrt(1e5));
    }
  },
);

it("lets a bright companion raise σ", () => {
  const sweep = {
    noise: STILL,
    photons: PHOTONS,
    fluxRatios: [1e-12, 1e-5],
    detectors: [{ kind: "raw" }],
  };
  const [, b, , faint, , bright] = columnsOf(simulate(prepare(sweep), 50), 0).map(plain.mean);
  expect(faint / b).toBeCloseTo(1, 1);
  expect(bright / b).toBeLessThan(0.05);
});

it.each([1e6, 1e9, 1e13])("spans the limits with its pilot run, at %d photons", (peakPerFrame) => {
  const detectors = [
    { kind: "raw" },
    { kind: "raw", uncertainty: "pooled" },
    { kind: "projection", response: "linear", cutoffs: [0, 15] },
    { kind: "covariance" },
  ];
  const { limits, preparation } = run({ photons: { peakPerFrame, readNoise: 0.1 }, detectors });
  expect(preparation.injectedFluxRatios).toHaveLength(25);
  expect(limits.map(({ reason }) => reason)).toEqual(Array(5).fill(null));
});

it("says on which side of the grid a limit lies, and knows no other flux ratios", () => {
  const sweep = { photons: PHOTONS, detectors: [{ kind: "raw" }] };
  expect(run({ ...sweep, fluxRatios: [1e-13, 1e-12] }).limits).toMatchObject([
    { fluxRatio: null, reason: "above-grid" },
  ]);
  const { limits, experiment, terms } = run({ ...sweep, fluxRatios: [1e-5, 1e-4] });
  expect(limits).toMatchObject([{ fluxRatio: null, reason: "below-grid" }]);
  expect(() => cellRoc(experiment, 0, columnsOf(terms, 0), 2e-5)).toThrow(
    /only the injected flux ratios/,
  );
});

it("refuses a PSF with negative pixels", () => {
  const instruments = { toy: { ...toy, psfs: toy.psfs.map((value) => value - 1e-4) } };
  expect(() => prepare({ photons: PHOTONS }, { instruments })).toThrow(/2 λ\/D, 0° is negative/);
});
