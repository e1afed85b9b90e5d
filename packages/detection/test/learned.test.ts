import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { toyInstrument } from "../src/toy-instrument.ts";
import {
  BASE,
  perturbed,
  plan,
  prepare,
  run,
  simulate,
  termsAt,
  toy,
} from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const WRONG = { kind: "power-law", amplitudeNm: 5, exponent: -0.5 };
const wrongModes = plain.range(15).map((mode) => ({ mode, size: 5 / Math.sqrt(mode + 1) }));

/** The weights S⁻¹·x, with every matrix formed. */
function plainWeights(references, prior, x, priorFrames) {
  const mean = plain.meanImage(references);
  const d = new Matrix(references.map((frame) => plain.minus(frame, mean)));
  const [gram, degrees] = [d.transpose().mmul(d), references.length - 1];
  const floored = (matrix, share) =>
    Matrix.eye(x.length)
      .mul(share * plain.mean(matrix.diag()))
      .add(matrix);
  const t = prior ? floored(prior, 0.001) : floored(Matrix.diag(gram.diag()), 0.1);
  const level = solve(t, gram).trace() / (degrees * x.length);
  const s = t
    .mul(priorFrames * level)
    .add(gram)
    .div(degrees + priorFrames);
  return solve(s, Matrix.columnVector(x)).getColumn(0);
}

describe("the learned detector gives the terms of its definition", () => {
  const model = perturbed(0.1);
  it.each([
    ["without a prior", {}, 12],
    ["from more references than pixels", { priorFrames: 3 }, 150],
    ["with a wrong prior and model", { prior: WRONG, model: "model" }, 12],
  ])("%s", (_, fields, referenceFrames) => {
    const sweep = {
      referenceFrames,
      companions: [{ separation: 2 }, { separation: 3 }],
      detectors: [{ kind: "learned", ...fields }],
    };
    const prepared = prepare(sweep, { instruments: { model } });
    const { frames, references } = plain.framesOf(toy, prepared.program, 2);
    const x = plain.psf(fields.model ? model : toy, 4);
    const prior = fields.prior && plain.covariance(model, wrongModes);
    const w = plainWeights(references, prior, x, fields.priorFrames ?? 10);
    const residual = plain.minus(plain.meanImage(frames), plain.meanImage(references));
    const expected = [residual, x, plain.psf(toy, 4)].map((image) => plain.inner(w, image));
    plain.expectTerms(termsAt(simulate(prepared, 3), 1, 2), expected);
  });

  it("with two rolls, whose difference needs no reference mean, on many pixels", () => {
    const wide = toyInstrument({ size: 21 });
    const sweep = {
      rollDeg: 90,
      referenceFrames: 6,
      detectors: [{ kind: "learned", prior: WRONG }],
    };
    const prepared = prepare(sweep, { instruments: { toy: wide } });
    const { frames, references } = plain.framesOf(wide, prepared.program, 0);
    const x = plain.minus(plain.psf(wide, 0), plain.psf(wide, 1));
    const w = plainWeights(references, plain.covariance(wide, wrongModes), x, 10);
    const y = plain.minus(plain.meanImage(frames.slice(0, 4)), plain.meanImage(frames.slice(4)));
    plain.expectTerms(termsAt(simulate(prepared, 1), 0, 0), [plain.inner(w, y), plain.inner(w, x)]);
  });
});

it("has the limit without photons where there are very many", () => {
  const sweep = { referenceFrames: 12, detectors: [{ kind: "learned" }] };
  const [exact, counted] = [{}, { photons: { peakPerFrame: 1e18 } }].map(
    (changes) => run({ ...sweep, ...changes }).limits[0].fluxRatio,
  );
  expect(counted / exact).toBeCloseTo(1, 2);
});

it("needs reference frames", () => {
  expect(() => plan({ referenceFrames: 1, detectors: [{ kind: "learned" }] })).toThrow(
    /detectors\[0\].kind: .*Set referenceFrames/,
  );
});

it.each([
  [{ kind: "covariance" }, "floor-limited"],
  [{ kind: "covariance", floor: 1e-9 }, "floor-limited"],
  [{ kind: "learned" }, "floor-limited"],
  [{ kind: "learned", prior: WRONG }, "floor-limited"],
  [{ kind: "raw", uncertainty: "pooled", klipComponents: 10 }, "rounding-limited"],
  [{ kind: "raw", klipComponents: 10 }, "rounding-limited"],
  [
    { kind: "projection", response: "linear", modes: 2, cutoffs: [0, 1], klipComponents: 10 },
    "rounding-limited",
  ],
])("%j warns where it removes all the noise of a few modes, and only there", (detector, code) => {
  const codes = (changes) =>
    prepare(
      { referenceFrames: 20, detectors: [detector], ...changes },
      { instruments: { toy: toyInstrument({ modes: 40 }) } },
    )
      .preparation.warnings.map((warning) => warning.code)
      .filter((each) => each.endsWith("-limited"));
  const noise = { kind: "per-mode", rmsNm: [0, 0, 0, 1, 1] };
  expect(codes({ noise })).toEqual([code]);
  expect(codes({ noise, photons: { peakPerFrame: 1e12 } })).toEqual([]);
  expect(codes({ noise: { ...BASE.noise, exponent: 0 } })).toEqual([]);
});
