import { describe, expect, it } from "vitest";
import { cellsOf } from "../src/index.ts";
import { degreesOfFreedom } from "../src/statistics/rates.ts";
import { columnsOf, prepare, simulate, termsAt, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const COMPANIONS = [{ separation: 2 }, { separation: 3, angleDeg: 90 }];
const PSFS = [0, 5].map((index) => plain.psf(toy, index));
const measured = {
  ...toy,
  measuredResponse: toy.sensitivity.re.slice(0, 5 * 225).map((value, i) => value * Math.cos(i)),
};

const PROJECTIONS = [
  { response: "linear" },
  { response: "linear", region: "frame" },
  { response: "linear", modes: 4, amplitudeModes: 3 },
  { response: "quadratic", modes: 6 },
  { response: "quadratic", modes: 6, region: "frame" },
  { response: "quadratic", modes: 4, amplitudeModes: 2 },
  { response: "quadratic-diagonal", modes: 10 },
  { response: "measured", modes: 5 },
];

describe.each(["per-observable", "pooled"])("with %s σ", (uncertainty) => {
  const pooled = uncertainty === "pooled";

  it.each(PROJECTIONS)("%o has the rank and terms of an explicit SVD", (settings) => {
    const { rows, singularValues } = plain.projection(measured, settings);
    // Small cutoffs alone take the residual route when pooled; larger ones take the full one.
    for (const cutoffs of [
      [2, 0, 1],
      [0, 3, 12, 60],
    ]) {
      const detectors = [{ kind: "projection", ...settings, uncertainty, cutoffs }];
      const prepared = prepare(
        { detectors, companions: COMPANIONS },
        { instruments: { toy: measured } },
      );
      expect(prepared.preparation.ranks).toEqual([singularValues.length]);
      const terms = simulate(prepared, 3);
      const { frames } = plain.framesOf(toy, prepared.program, 2);
      cellsOf(prepared.plan.spec).forEach(({ cutoff }, cell) => {
        const kept = rows.slice(cutoff);
        const x = plain.apply(kept, PSFS[Math.floor(cell / cutoffs.length)]);
        const observables = frames.map((frame) => plain.apply(kept, frame));
        plain.expectTerms(termsAt(terms, cell, 2), plain.terms(observables, x, pooled));
      });
    }
  });

  it("terms give the Δχ²r of really injecting a companion", () => {
    const settings = { response: "quadratic", modes: 5 };
    const detectors = [
      { kind: "raw", uncertainty },
      { kind: "projection", ...settings, uncertainty, cutoffs: [7] },
    ];
    const prepared = prepare({ detectors });
    const terms = simulate(prepared, 1);
    const { frames } = plain.framesOf(toy, prepared.program, 0);
    const kept = plain.projection(toy, settings).rows.slice(7);
    [(image) => image, (image) => plain.apply(kept, image)].forEach((observe, cell) => {
      const [a, b] = termsAt(terms, cell, 0);
      const degrees = degreesOfFreedom(prepared.plan, cell);
      for (const c of [1e-9, 1e-7, 1e-5]) {
        const statistic = (images) =>
          plain.deltaChiSquare(images.map(observe), observe(PSFS[0]), c, pooled);
        const injected = frames.map((frame) => plain.minus(frame, PSFS[0], -c));
        expect((2 * c * a - c * c * b) / degrees / statistic(frames)).toBeCloseTo(1, 4);
        expect((2 * c * a + c * c * b) / degrees / statistic(injected)).toBeCloseTo(1, 4);
      }
    });
  });
});

it.each(["linear", "quadratic", "random"])(
  "%s at cutoff 0 with pooled σ equals raw",
  (response) => {
    const uncertainty = "pooled";
    const detectors = [
      { kind: "raw", uncertainty },
      { kind: "projection", response, uncertainty, cutoffs: [0, 100] },
    ];
    const terms = simulate(prepare({ detectors }), 4);
    for (const d of plain.range(4)) plain.expectTerms(termsAt(terms, 1, d), termsAt(terms, 0, d));
  },
);

it("a covariance detector is the matched filter of the frames' covariance", () => {
  const prepared = prepare({ detectors: [{ kind: "covariance" }], companions: COMPANIONS });
  const terms = simulate(prepared, 2);
  const y = plain.meanImage(plain.framesOf(toy, prepared.program, 1).frames);
  PSFS.forEach((x, cell) => {
    const w = plain.weights(toy, prepared.program.noise.aberrations, x);
    plain.expectTerms(termsAt(terms, cell, 1), [plain.inner(w, y), plain.inner(w, x)]);
  });
});

it("that covariance is the simulated frames' own", () => {
  const detectors = [{ kind: "covariance" }];
  const prepared = prepare({ detectors, framesPerDataset: 2 });
  const { aberrations } = prepared.program.noise;
  const w = plain.weights(toy, aberrations, PSFS[0]);
  const expected =
    plain.inner(w, plain.apply(plain.covariance(toy, aberrations).to2DArray(), w)) / 2;
  const [a] = columnsOf(simulate(prepared, 40_000), 0);
  expect(plain.variance(a) / expected).toBeCloseTo(1, 1);
});

it("leaves out a pixel that never varies", () => {
  const [still] = plain.darkPixels(toy).filter((_, i) => PSFS[0][i] > 0.1);
  const zeroed = (array) => array.map((value, i) => (i % 225 === still ? 0 : value));
  const dead = {
    ...toy,
    sensitivity: { re: zeroed(toy.sensitivity.re), im: zeroed(toy.sensitivity.im) },
  };
  const prepared = prepare({ detectors: [{ kind: "raw" }] }, { instruments: { toy: dead } });
  const others = (image) => image.filter((_, i) => plain.darkPixels(toy)[i] !== still);
  const { frames } = plain.framesOf(dead, prepared.program, 0);
  plain.expectTerms(
    termsAt(simulate(prepared, 1), 0, 0),
    plain.terms(frames.map(others), others(PSFS[0]), false),
  );
});

it("gives a companion and a cutoff the same terms alone as among all", () => {
  const detector = { kind: "projection", response: "linear" };
  const all = prepare({ companions: "all", detectors: [{ ...detector, cutoffs: "all" }] });
  const one = prepare({ companions: [COMPANIONS[1]], detectors: [{ ...detector, cutoffs: [9] }] });
  const cell = cellsOf(all.plan.spec).findIndex(
    ({ separation, angleDeg, cutoff }) => separation === 3 && angleDeg === 90 && cutoff === 9,
  );
  plain.expectTerms(termsAt(simulate(all, 70), cell, 69), termsAt(simulate(one, 70), 0, 69));
});

it("refuses a covariance that is singular, and names the cure", () => {
  const sweep = {
    noise: { kind: "per-mode", rmsNm: [0, 5] },
    detectors: [{ kind: "covariance", floor: 0 }],
  };
  expect(() => prepare(sweep)).toThrow(/Raise the detector's floor/);
});
