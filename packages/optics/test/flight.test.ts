import { readFileSync } from "node:fs";
import type { Instrument } from "@fluxfloor/contracts";
import { importInstrument, summariseInstrument } from "@fluxfloor/formats";
import { describe, expect, test } from "vitest";
import { lacksShared, sharedPath } from "../../../test/support/shared.ts";
import { buildInstrument, parseRecipe } from "../src/index.ts";
import { exampleRecipe, frameOf, READ_CONTEXT, relativeError } from "./fixtures.ts";

function build(changes: object): Instrument {
  const recipe = parseRecipe({ ...exampleRecipe("roman-hlc.recipe.json"), ...changes });
  const readFile = (name: string): Uint8Array =>
    readFileSync(sharedPath("data", "roman-hlc-design", name));
  return buildInstrument(recipe, { readFile }).instrument;
}

describe.skipIf(lacksShared("the tests of the flight design"))("the flight design", () => {
  test("matches the NumPy reference, image by image", () => {
    const bytes = readFileSync(sharedPath("data", "roman-hlc.npz"));
    const expected = importInstrument(bytes, {}, READ_CONTEXT);
    const built = build({});
    const summary = {
      ...summariseInstrument(expected),
      meanContrast: expect.any(Number),
      psfPeak: expect.closeTo(1.0165, 4),
    };
    expect(summariseInstrument(built)).toEqual(summary);
    expect(built.darkHole).toEqual(expected.darkHole);

    const [field, expectedField] = [built, expected].map(({ field: { re, im }, darkHole }) => ({
      re: re.filter((_, i) => darkHole[i]),
      im: im.filter((_, i) => darkHole[i]),
    }));
    expect(relativeError(field, expectedField)).toBeLessThan(0.02);

    const size = built.darkHole.length;
    for (let mode = 0; mode < expected.modes; mode++) {
      const [a, b] = [built, expected].map(({ sensitivity }) => frameOf(sensitivity, mode, size));
      expect(relativeError(a, b), `mode ${mode + 1}`).toBeLessThan(1e-3);
    }
    for (const k of expected.positions.keys()) {
      const [a, b] = [built, expected].map(({ psfs }) => psfs.subarray(k * size, (k + 1) * size));
      expect(relativeError(a, b), `PSF ${k}`).toBeLessThan(1e-3);
    }
  });

  test("has a contrast of 5.7e-9 in its band, and 2.63e-6 under the published commands", () => {
    const few = {
      ...exampleRecipe("roman-hlc-band.recipe.json"),
      modes: 1,
      psfs: [{ separationsLambdaD: [6] }],
    };
    const [dug, published] = [few, { ...few, commands: ["hlc_dm1.fits", "hlc_dm2.fits"] }].map(
      (recipe) => summariseInstrument(build(recipe)),
    );
    expect(dug).toMatchObject({ channels: 3, warnings: [] });
    expect(dug.meanContrast.toExponential(1)).toBe("5.7e-9");
    expect(published.meanContrast.toExponential(2)).toBe("2.63e-6");
  });

  test("has a contrast of 2.91e-6 under the published commands", () => {
    const instrument = build({
      commands: ["hlc_dm1.fits", "hlc_dm2.fits"],
      modes: 1,
      psfs: [{ separationsLambdaD: [6] }],
    });
    expect(summariseInstrument(instrument).meanContrast.toExponential(2)).toBe("2.91e-6");
  });
});
