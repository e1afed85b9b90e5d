import { row, zerosSingle } from "@fluxfloor/linalg";
import { describe, expect, it } from "vitest";
import { cellRates, cellRoc } from "../src/index.ts";
import { RandomStream } from "../src/math/random/stream.ts";
import { createWorkspace } from "../src/math/workspace.ts";
import { addCompanion, filterSampler } from "../src/sources/companion.ts";
import { makeDatasets } from "../src/sources/datasets.ts";
import { withInjections } from "../src/sweep/inject.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { columnsOf, prepare, run, simulate, termsAt, toy } from "./support/experiment.ts";
import { literalTpr } from "./support/literal.ts";
import * as plain from "./support/plain.ts";

const X = plain.psf(toy, 0);
const NOMINAL = plain.nominal(toy);
const STILL = { kind: "power-law", amplitudeNm: 0 };
const PHOTONS = { peakPerFrame: 2e9, backgroundPerFrame: 3, readNoise: 1.5 };
const countingVariance = (intensity, excess = 1) =>
  (excess ** 2 * (2e9 * intensity + 3) + 1.5 ** 2) / 2e9 ** 2;

/** The terms of a sweep's one cell, injected at these flux ratios. */
function injectedColumns(changes, fluxRatios, datasets) {
  const prepared = prepare({ noise: STILL, photons: PHOTONS, ...changes });
  const program = withInjections(prepared.program, [fluxRatios]);
  return columnsOf(simulate({ ...prepared, program }, datasets), 0);
}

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

it.each([1, Math.SQRT2])(
  "adds the companion's photon noise to the others, with an excess noise of %d",
  (excessNoise) => {
    const fluxRatios = [1e-8, 3e-7];
    const sweep = { photons: { ...PHOTONS, excessNoise }, detectors: [{ kind: "covariance" }] };
    const columns = injectedColumns(sweep, fluxRatios, 4000);
    const w = X.map((x, p) => x / countingVariance(NOMINAL[p], excessNoise));
    [0, ...fluxRatios].forEach((c, step) => {
      const a = columns[2 * step];
      const pixels = w.map((_, p) => countingVariance(NOMINAL[p] + c * X[p], excessNoise));
      const variance = plain.sum(w.map((weight, p) => weight ** 2 * pixels[p])) / 8;
      expect(Math.abs(plain.mean(a) - c * plain.inner(w, X))).toBeLessThan(
        4 * Math.sqrt(variance / 4000),
      );
      expect(Math.abs(plain.variance(a) / variance - 1)).toBeLessThan(0.09);
    });
  },
);

it.each([0.05, 2.9, 11])(
  "gives each frame independent Poisson counts of a companion's %d photons",
  (mean) => {
    const out = zerosSingle(3, 100_000);
    const rolls = [{ means: new Float64Array(100_000).fill(mean), quantum: 1 }];
    addCompanion({ rolls }, new RandomStream(1, 0, "toy"), out);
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

it.each([5, 400])("gives a filter the cumulants of a weighted sum of %d photons", (photons) => {
  const [means, weights] = [Float64Array.of(0.1, 0.3, 0.6), Float64Array.of(8, -1, 0.5)];
  const rolls = [{ means: means.map((share) => share * photons), quantum: 1 }];
  const [draw, stream] = [
    filterSampler({ frames: 1, rolls }, weights),
    new RandomStream(1, 0, "toy"),
  ];
  const [mean, variance, third] = [1, 2, 3].map(
    (power) => photons * plain.sum(weights.map((w, p) => means[p] * w ** power)),
  );
  const pulls = plain.range(1e5).map(() => (draw(stream).signal - mean) / Math.sqrt(variance));
  expect(Math.abs(plain.mean(pulls))).toBeLessThan(0.013);
  expect(Math.abs(plain.variance(pulls) - 1)).toBeLessThan(0.03);
  expect(Math.abs(plain.mean(pulls.map((z) => z ** 3)) - third / variance ** 1.5)).toBeLessThan(
    0.1,
  );
});

it.each(["per-observable", "pooled"])("lets a bright companion raise a %s σ", (uncertainty) => {
  const sweep = { detectors: [{ kind: "raw", uncertainty }] };
  const [, b, , faint, , bright] = injectedColumns(sweep, [1e-12, 1e-4], 50).map(plain.mean);
  expect(faint / b).toBeCloseTo(1, 1);
  expect(bright / b).toBeLessThan(0.05);
});

describe("a limit", () => {
  const inputs = { instruments: { toy: toyInstrument({ size: 9, modes: 4 }) } };
  const detectors = [
    { kind: "raw" },
    { kind: "raw", uncertainty: "pooled" },
    { kind: "projection", response: "linear", cutoffs: [2] },
    { kind: "covariance" },
  ];
  const sweep = {
    detectors,
    companions: [{ separation: 2, angleDeg: 90 }],
    noise: { kind: "power-law", amplitudeNm: 3 },
    framesPerDataset: 6,
  };

  it.each([1e6, 1e8, 1e9, 1e12])("is that of injection at it, with %d photons", (peakPerFrame) => {
    const datasets = 4000;
    const result = run({ ...sweep, photons: { peakPerFrame }, datasets }, inputs);
    result.limits.forEach(({ fluxRatio }, cell) => {
      // Both count their own photons, so they differ by up to √2 binomial deviations.
      const deviation = Math.sqrt((2 * 0.9 * 0.1) / datasets);
      expect(Math.abs(literalTpr(result, cell, fluxRatio) - 0.9)).toBeLessThan(3 * deviation);
      const [{ tpr }] = cellRates(result.experiment, cell, columnsOf(result.terms, cell), [
        fluxRatio,
      ]);
      expect(Math.abs(tpr - 0.9)).toBeLessThan(3 * deviation);
    });
  });

  it("does not depend on fluxRatios, and has an ROC curve at any flux ratio", () => {
    const [usual, ...others] = [undefined, [1e-11, 1e-8, 1e-5], [0.5]].map((fluxRatios) =>
      run({ ...sweep, photons: PHOTONS, fluxRatios }, inputs),
    );
    for (const { limits } of others) expect(limits).toEqual(usual.limits);
    const areas = [0.01, 0.4, 30].map((factor) => {
      const fluxRatio = factor * usual.limits[0].fluxRatio;
      return cellRoc(usual.experiment, 0, columnsOf(usual.terms, 0), fluxRatio).area;
    });
    expect(areas).toEqual([expect.closeTo(0.5, 1), expect.closeTo(0.85, 0.7), 1]);
  });

  it("warns where few photons need more injections than the limit on terms allows", () => {
    const codes = (limits) =>
      prepare({ ...sweep, photons: { peakPerFrame: 1e6 } }, { ...inputs, limits })
        .preparation.warnings.map(({ code }) => code)
        .filter((code) => code === "few-injections");
    expect([codes({}), codes({ maxTerms: 300 * 4 * 3 })]).toEqual([[], ["few-injections"]]);
  });
});

it("refuses a PSF with negative pixels", () => {
  const instruments = { toy: { ...toy, psfs: toy.psfs.map((value) => value - 1e-4) } };
  expect(() => prepare({ photons: PHOTONS }, { instruments })).toThrow(/2 λ\/D, 0° is negative/);
});
