import { describe, expect, it } from "vitest";
import { cellRoc } from "../src/index.ts";
import {
  BASE,
  columnsOf,
  perturbed,
  prepare,
  run,
  simulate,
  termsAt,
  toy,
} from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const X = plain.psf(toy, 0);
const LINEAR = { kind: "projection", response: "linear", modes: 6, cutoffs: [0, 4] };
const EVERY_KIND = [{ kind: "raw" }, LINEAR, { kind: "covariance" }];
const noise = (changes) => ({ noise: { ...BASE.noise, ...changes } });

describe("a neutral value changes nothing", () => {
  const usual = run({ detectors: EVERY_KIND }).limits;
  it.each([
    ["ρ = 0", noise({ correlation: 0 })],
    ["no amplitude errors", noise({ amplitudeErrors: { rms: 0 } })],
    ["no amplitude modes", { detectors: EVERY_KIND.with(1, { ...LINEAR, amplitudeModes: 0 }) }],
    ["unused reference frames", { referenceFrames: 5 }],
    ["the same model", { detectors: EVERY_KIND.map((each) => ({ ...each, model: "toy" })) }],
    [
      "the same prior",
      { detectors: EVERY_KIND.with(2, { kind: "covariance", prior: BASE.noise }) },
    ],
    [
      "the power law, mode by mode",
      { noise: { kind: "per-mode", rmsNm: plain.range(15).map((i) => 30 * (i + 1) ** -1) } },
    ],
  ])("%s", (_, changes) => {
    expect(run({ detectors: EVERY_KIND, ...changes }).limits).toEqual(usual);
  });

  it("endless photons", () => {
    const { limits } = run({ detectors: EVERY_KIND, photons: { peakPerFrame: 1e21 } });
    limits.forEach((limit, i) => {
      expect(Math.abs(limit.fluxRatio / usual[i].fluxRatio - 1)).toBeLessThan(0.0011);
    });
  });
});

describe("noise", () => {
  it("has no error below firstMode or past the end of rmsNm", () => {
    const sizes = (changes) =>
      prepare(changes).program.noise.aberrations.map(({ mode, size }) => [mode + 1, size]);
    expect(sizes(noise({ firstMode: 14, exponent: -2 }))).toEqual([
      [14, 30 * 14 ** -2],
      [15, 30 * 15 ** -2],
    ]);
    expect(sizes({ noise: { kind: "per-mode", rmsNm: [0, 2, 0, 3] } })).toEqual([
      [2, 2],
      [4, 3],
    ]);
  });

  it("is one stationary chain through the reference and science frames", () => {
    const detectors = [{ kind: "raw", klipComponents: 0 }];
    const errors = { correlation: 0.7, amplitudeErrors: { rms: 0.01 } };
    const { program } = prepare({
      ...noise(errors),
      detectors,
      framesPerDataset: 3,
      referenceFrames: 3,
    });
    const chains = plain.range(700).flatMap((d) => {
      const { science, references } = plain.drawsOf(program, d);
      return plain
        .range(30)
        .map((j) => [...references.toReversed(), ...science].map((draws) => draws[j]));
    });
    for (const s of plain.range(6)) {
      for (const t of plain.range(6)) {
        const moment = plain.mean(chains.map((chain) => chain[s] * chain[t]));
        expect(Math.abs(moment - 0.7 ** Math.abs(s - t))).toBeLessThan(0.04);
      }
    }
  });

  it("adds amplitude errors to the frames and to the covariance", () => {
    const detectors = [{ kind: "raw" }, { kind: "covariance" }];
    const prepared = prepare({
      ...noise({ amplitudeErrors: { rms: 0.2, exponent: -1 } }),
      detectors,
    });
    const aberrations = [
      ["phase", 30],
      ["amplitude", 0.2],
    ].flatMap(([kind, first]) =>
      plain.range(15).map((mode) => ({ kind, mode, size: first / (mode + 1) })),
    );
    const frames = plain
      .drawsOf(prepared.program, 0)
      .science.map((z) => plain.frame(toy, aberrations, z));
    const terms = simulate(prepared, 1);
    const w = plain.weights(toy, aberrations, X);
    plain.expectTerms(termsAt(terms, 0, 0), plain.terms(frames, X, false));
    plain.expectTerms(termsAt(terms, 1, 0), [
      plain.inner(w, plain.meanImage(frames)),
      plain.inner(w, X),
    ]);
  });
});

describe("KLIP", () => {
  const model = perturbed(0.1);
  const cases = ["per-observable", "pooled"].flatMap((uncertainty) =>
    [0, 3, 5].map((k) => [uncertainty, k]),
  );

  it.each(cases)("with %s σ and %i components follows the projection", (uncertainty, k) => {
    const klip = { uncertainty, klipComponents: k, model: "model" };
    const detectors = [
      { kind: "raw", ...klip },
      { ...LINEAR, ...klip, cutoffs: [2, 0] },
    ];
    const prepared = prepare(
      { detectors, referenceFrames: 6, ...noise({ correlation: 0.5 }) },
      { instruments: { model } },
    );
    const terms = simulate(prepared, 2);
    const { frames, references } = plain.framesOf(toy, prepared.program, 1);
    const { rows } = plain.projection(model, LINEAR);
    const views = [
      (image) => image,
      ...[2, 0].map((m) => (image) => plain.apply(rows.slice(m), image)),
    ];
    views.forEach((view, cell) => {
      const middle = plain.meanImage(references.map(view));
      const centre = (image) => plain.minus(view(image), middle);
      const components = plain.leftSingular(references.map(centre)).vectors.slice(0, k);
      const clean = (image) =>
        components.reduce((rest, u) => plain.minus(rest, u, plain.inner(u, image)), image);
      const [x, injected] = [plain.psf(model, 0), X].map(view).map(clean);
      const expected = plain.terms(
        frames.map(centre).map(clean),
        x,
        uncertainty === "pooled",
        injected,
      );
      plain.expectTerms(termsAt(terms, cell, 1), expected);
    });
  });
});

describe("mismatch", () => {
  const model = perturbed(0.3);

  it("looks for the model's PSF with the model's basis, in frames of the true instrument", () => {
    const detectors = [{ ...LINEAR, cutoffs: [4], model: "model" }];
    const prepared = prepare({ detectors }, { instruments: { model } });
    const view = (image) => plain.apply(plain.projection(model, LINEAR).rows.slice(4), image);
    const { frames } = plain.framesOf(toy, prepared.program, 0);
    const terms = simulate(prepared, 1);
    const x = view(plain.psf(model, 0));
    plain.expectTerms(termsAt(terms, 0, 0), plain.terms(frames.map(view), x, false, view(X)));

    const c = 1e-7;
    const injected = frames.map((frame) => view(plain.minus(frame, X, -c)));
    const { withCompanion, edges } = cellRoc(
      prepared.experiment,
      0,
      columnsOf(terms, 0),
      c,
    ).histograms;
    expect(withCompanion.at(-1)).toBe(1);
    expect(edges.at(-1) / plain.deltaChiSquare(injected, x, c, false)).toBeCloseTo(1, 4);
  });

  it("builds weights from the model and the prior", () => {
    const prior = { kind: "per-mode", rmsNm: [5, 5, 5, 5, 5, 5] };
    const prepared = prepare(
      { detectors: [{ kind: "covariance", model: "model", prior }] },
      { instruments: { model } },
    );
    const x = plain.psf(model, 0);
    const w = plain.weights(
      model,
      plain.range(6).map((mode) => ({ mode, size: 5 })),
      x,
    );
    const y = plain.meanImage(plain.framesOf(toy, prepared.program, 0).frames);
    plain.expectTerms(
      termsAt(simulate(prepared, 1), 0, 0),
      [y, x, X].map((v) => plain.inner(w, v)),
    );
  });

  it("finds no limit where the model's PSF is the true one's opposite", () => {
    const opposite = { ...toy, psfs: toy.psfs.map((value) => -value) };
    const { limits } = run(
      { detectors: [{ kind: "raw", model: "opposite" }] },
      { instruments: { opposite } },
    );
    expect(limits).toMatchObject([
      { fluxRatio: null, low: null, high: null, reason: "not-reached" },
    ]);
  });
});

describe("direct sampling", () => {
  const detectors = [{ kind: "covariance" }, { kind: "covariance", name: "wrong", model: "model" }];
  const inputs = { instruments: { model: perturbed(0.1) } };

  it.each([2, 3, 20])("agrees with frames at FPR 0.01, with %i frames", (framesPerDataset) => {
    const errors = noise({ amplitudeErrors: { rms: 0.05 } });
    const sweep = { ...errors, detectors, framesPerDataset, datasets: 12_000 };
    const [frames, direct] = ["frames", "direct"].map((sampling) =>
      run({ ...sweep, sampling }, inputs),
    );
    frames.limits.forEach((limit, cell) => {
      expect(direct.limits[cell].low).toBeLessThan(limit.high);
      expect(direct.limits[cell].high).toBeGreaterThan(limit.low);
      // The whole distribution of a: a Kolmogorov–Smirnov distance that 1 try in 1000 passes.
      const [a, b] = [frames, direct].map(({ terms }) => columnsOf(terms, cell)[0].toSorted());
      let below = 0;
      const gaps = a.map((value, i) => {
        while (b[below] <= value) below++;
        return Math.abs(below - i - 1) / a.length;
      });
      expect(Math.max(...gaps)).toBeLessThan(1.95 * Math.sqrt(2 / a.length));
    });
  });
});
