import { describe, expect, it } from "vitest";
import {
  columnsOf,
  perturbed,
  prepare,
  run,
  simulate,
  termsAt,
  toy,
} from "./support/experiment.ts";
import { literalTpr } from "./support/literal.ts";
import * as plain from "./support/plain.ts";

// A roll of 90° takes the toy's first PSF to its second.
const ROLLED = { rollDeg: 90 };
const psfOf = (instrument) => plain.minus(plain.psf(instrument, 0), plain.psf(instrument, 1));
const X = psfOf(toy);
const LINEAR = { kind: "projection", response: "linear", modes: 6, cutoffs: [4] };

function differencesOf({ program }, dataset) {
  const { frames, references } = plain.framesOf(toy, program, dataset);
  return { frames: plain.range(4).map((t) => plain.minus(frames[t], frames[t + 4])), references };
}

describe("with two rolls", () => {
  it("every detector sees the differences of the halves, and of the PSFs", () => {
    const model = perturbed(0.2);
    const detectors = [
      { kind: "raw", model: "model" },
      { ...LINEAR, uncertainty: "pooled" },
      { kind: "covariance" },
    ];
    const prepared = prepare({ ...ROLLED, detectors }, { instruments: { model } });
    const terms = simulate(prepared, 3);
    const { frames } = differencesOf(prepared, 2);
    const view = (image) => plain.apply(plain.projection(toy, LINEAR).rows.slice(4), image);
    const w = plain.weights(toy, prepared.program.noise.aberrations, X);
    plain.expectTerms(termsAt(terms, 0, 2), plain.terms(frames, psfOf(model), false, X));
    plain.expectTerms(termsAt(terms, 1, 2), plain.terms(frames.map(view), view(X), true));
    plain.expectTerms(
      termsAt(terms, 2, 2),
      [plain.meanImage(frames), X, X].map((image) => plain.inner(w, image)),
    );
  });

  it("KLIP removes the references' components, and not their mean", () => {
    const detectors = [{ kind: "raw", klipComponents: 2 }];
    const prepared = prepare({ ...ROLLED, detectors, referenceFrames: 5 });
    const { frames, references } = differencesOf(prepared, 0);
    const centred = references.map((image) => plain.minus(image, plain.meanImage(references)));
    const components = plain.leftSingular(centred).vectors.slice(0, 2);
    const clean = (image) =>
      components.reduce((rest, u) => plain.minus(rest, u, plain.inner(u, image)), image);
    const expected = plain.terms(frames.map(clean), clean(X), false);
    plain.expectTerms(termsAt(simulate(prepared, 1), 0, 0), expected);
  });

  it("direct sampling gives the frames' distribution", () => {
    const sweep = { ...ROLLED, detectors: [{ kind: "covariance" }], datasets: 6000 };
    const [frames, direct] = ["frames", "direct"].map(
      (sampling) => columnsOf(simulate(prepare({ ...sweep, sampling })), 0)[0],
    );
    expect(Math.abs(plain.variance(direct) / plain.variance(frames) - 1)).toBeLessThan(0.1);
    expect(Math.abs(plain.mean(direct))).toBeLessThan(4 * Math.sqrt(plain.variance(frames) / 6000));
  });

  it("a limit with photons is that of injection at both rolls", () => {
    const detectors = [{ kind: "raw" }, { kind: "covariance" }];
    const noise = { kind: "power-law", amplitudeNm: 1 };
    const photons = { peakPerFrame: 2e9 };
    const result = run({ ...ROLLED, detectors, noise, photons, datasets: 3000 });
    result.limits.forEach(({ fluxRatio }, cell) => {
      const deviation = Math.sqrt((2 * 0.9 * 0.1) / 3000);
      expect(Math.abs(literalTpr(result, cell, fluxRatio) - 0.9)).toBeLessThan(3 * deviation);
    });
  });
});
