import { ANALYSIS_QUERIES, withBand } from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import { describe, expect, it } from "vitest";
import { analyse, nominalImage } from "../src/index.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { BASE, plan, prepare, simulate, termsAt, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

// So wide that a wrong weight or wavelength of any channel shows.
const band = toyInstrument({ wavelengthsNm: [400, 550, 900], modes: 8 });
const inputs = { instruments: { toy: band } };
const noise = { ...BASE.noise, amplitudeErrors: { rms: 0.1, exponent: -1 } };
const x = plain.psf(band, 0);
const inside = (image) => image.values.filter((value) => value !== null);
const error = (found, expected) =>
  Math.hypot(...plain.minus([...found], expected)) / Math.hypot(...expected);

describe("against each channel's light, added plainly", () => {
  it.each([
    { response: "linear", amplitudeModes: 3 },
    { response: "linear", region: "frame" },
    { response: "quadratic", modes: 4, amplitudeModes: 2 },
    { response: "quadratic-diagonal" },
  ])("%o has the rank and terms of an explicit SVD", (settings) => {
    const { rows, singularValues } = plain.projection(band, settings);
    const detectors = [{ kind: "raw" }, { kind: "projection", ...settings, cutoffs: [3] }];
    const prepared = prepare({ noise, detectors }, inputs);
    expect(prepared.preparation.ranks).toEqual([null, singularValues.length]);
    const terms = simulate(prepared, 3);
    const { frames } = plain.framesOf(band, prepared.program, 2);
    plain.expectTerms(termsAt(terms, 0, 2), plain.terms(frames, x, false));
    const observe = (image) => plain.apply(rows.slice(3), image);
    plain.expectTerms(termsAt(terms, 1, 2), plain.terms(frames.map(observe), observe(x), false));
  });

  it("a covariance detector has the matched filter of the band's frames", () => {
    const prepared = prepare({ noise, detectors: [{ kind: "covariance" }] }, inputs);
    const w = plain.weights(band, prepared.program.noise.aberrations, x);
    const y = plain.meanImage(plain.framesOf(band, prepared.program, 1).frames);
    plain.expectTerms(termsAt(simulate(prepared, 2), 0, 1), [plain.inner(w, y), plain.inner(w, x)]);
  });

  it("direct sampling has the mean and variance of that filter's output", () => {
    const { program } = prepare({ noise, sampling: "direct" }, inputs);
    const { aberrations } = program.noise;
    const w = plain.weights(band, aberrations, x);
    const { forms } = program.detectors[0].step;
    const [h, lambda] = [forms.linear, forms.quadratic].map((form) => [...row(form, 0)]);
    const squares = plain.response(band, plain.darkPixels(band), "quadratic-diagonal", aberrations);
    expect(plain.sum(lambda) / plain.sum(plain.apply(squares, w))).toBeCloseTo(1, 6);
    const variance = plain.inner(
      w,
      plain.apply(plain.covariance(band, aberrations).to2DArray(), w),
    );
    expect((plain.inner(h, h) + 2 * plain.inner(lambda, lambda)) / variance).toBeCloseTo(1, 6);
  });

  it("the analyses show the band's light", () => {
    const { plan: planned, sources, program } = prepare({ detectors: [{ kind: "raw" }] }, inputs);
    const ask = (kind) =>
      analyse(planned, { kind, query: ANALYSIS_QUERIES[kind].parse({}) }, sources);
    const [frame] = plain.framesOf(band, program, 0).frames;
    const nominal = plain.nominal(band);
    const whole = nominalImage(band).values.filter((_, p) => band.darkHole[p]);
    expect(error(whole, nominal)).toBeLessThan(1e-12);
    expect(
      error(
        program.nominal,
        nominal.map((value) => 1e9 * value),
      ),
    ).toBeLessThan(1e-12);
    expect(error(inside(ask("frames").aberrated), plain.minus(frame, nominal, -1))).toBeLessThan(
      1e-9,
    );
    expect(error(inside(ask("response-check").actual), frame)).toBeLessThan(1e-9);

    // Σ|C·z|² is the part of a frame that is even in z.
    const { rmsNm, halfRmsNm } = ask("regime");
    const quadratic = plain.range(128).flatMap((dataset) => {
      const z = plain.drawsOf(program, dataset).science[0].map((u) => (u * halfRmsNm) / rmsNm);
      const [plus, minus] = [z, z.map((u) => -u)].map((draws) =>
        plain.frame(band, program.noise.aberrations, draws),
      );
      return nominal.map((value, p) => Number((plus[p] + minus[p]) / 2 > 4 * value));
    });
    expect(plain.mean(quadratic)).toBeCloseTo(0.5, 3);
  });
});

describe("three equal channels", () => {
  const thrice = ({ re, im }) => ({
    re: Float64Array.of(...re, ...re, ...re),
    im: Float64Array.of(...im, ...im, ...im),
  });
  const equal = {
    ...toy,
    ...withBand({ wavelengthsNm: [550, 550, 550], weights: [1, 2, 4] }),
    field: thrice(toy.field),
    sensitivity: thrice(toy.sensitivity),
  };
  const onBoth = (changes) =>
    [toy, equal].map((each) => prepare({ noise, ...changes }, { instruments: { toy: each } }));

  it("give the terms of one", () => {
    const projected = { kind: "projection", modes: 6, cutoffs: [0, 3], uncertainty: "pooled" };
    const detectors = [
      { kind: "raw", klipComponents: 2 },
      { ...projected, response: "linear" },
      { ...projected, response: "quadratic" },
      { kind: "covariance" },
      { kind: "learned", prior: noise },
    ];
    const [one, three] = onBoth({ detectors, referenceFrames: 6 }).map((each) => simulate(each, 2));
    for (const cell of plain.range(one.cells)) {
      plain.expectTerms(termsAt(three, cell, 1), termsAt(one, cell, 1));
    }
  });

  it("are sampled directly as one is, but for the signs of eigenvectors", () => {
    const [one, three] = onBoth({ sampling: "direct" }).map(({ program }) =>
      Object.values(program.detectors[0].step.forms).flatMap(({ data }) => [...data].map(Math.abs)),
    );
    expect(error(three, one)).toBeLessThan(1e-6);
  });
});

it("a detector may believe in one wavelength while the frames are a band's", () => {
  const model = plain.channelOf(band, 1);
  const detectors = [{ kind: "covariance", model: "model" }];
  const prepared = prepare({ detectors }, { instruments: { toy: band, model } });
  const w = plain.weights(model, prepared.program.noise.aberrations, x);
  const y = plain.meanImage(plain.framesOf(band, prepared.program, 0).frames);
  const b = plain.inner(w, x);
  plain.expectTerms(termsAt(simulate(prepared, 1), 0, 0), [plain.inner(w, y), b, b]);
});

it("a band that would not fit in a worker's memory is refused, and one channel never is", () => {
  const limits = { maxBandBytes: 1.5e6 };
  expect(() => plan({}, { ...inputs, limits })).toThrow(
    /^instrument: the 3 channels of toy .*FLUXFLOOR_MAX_BAND_BYTES.*at most 2,/,
  );
  const detectors = [{ kind: "covariance", model: "band" }];
  expect(() =>
    plan(
      { detectors, noise: { kind: "per-mode", rmsNm: [0, 1] } },
      { instruments: { band }, limits },
    ),
  ).toThrow(/^detectors: .* of band/);
  expect(plan({}, { limits: { maxBandBytes: 1 } }).spec.instrument).toBe("toy");
});

it("a sweep repeats the warnings of its instrument and its models, and the toys have none", () => {
  const faint = { ...toy, psfs: toy.psfs.map((value) => value / 30) };
  const { re, im } = toy.sensitivity;
  const turned = { ...toy, sensitivity: { re: im.map((value) => -value), im: re } };
  const detectors = [{ kind: "covariance", model: "turned" }];
  expect(plan({ detectors }, { instruments: { toy: faint, turned } }).warnings).toEqual([
    { code: "psf-peak", message: expect.stringMatching(/^Instrument toy: .* 0\.01,/) },
    { code: "not-piston", message: expect.stringMatching(/^Instrument turned: .*factor of i/) },
  ]);
  expect([plan({}), plan({}, inputs)].flatMap(({ warnings }) => warnings)).toEqual([]);
});
