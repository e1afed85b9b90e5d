import type { ComplexArray } from "@fluxfloor/contracts";
import { tabulate } from "@fluxfloor/linalg";
import { describe, expect, test } from "vitest";
import { assemble, propagate, reflect } from "../src/coronagraph.ts";
import { phasors } from "../src/fields/complex-matrix.ts";
import { coordinates } from "../src/fields/window.ts";
import { flatCommands } from "../src/planes/mirror.ts";
import { observeStar } from "../src/star.ts";
import {
  ACTUATORS,
  brightest,
  CLEAR_DISC,
  FRAME,
  frameOf,
  relativeError,
  roughCommands,
  SMALL,
  smallDesign,
  smallInstrument,
} from "./fixtures.ts";
import { plainField } from "./plain-model.ts";

const TELESCOPE = { pupil: CLEAR_DISC, focalMask: { kind: "none" }, lyotStop: CLEAR_DISC };

/** Bessel's integral, on which the midpoint rule converges geometrically. */
function besselJ1(x: number): number {
  const steps = 200;
  const angles = Array.from({ length: steps }, (_, k) => (Math.PI * (k + 0.5)) / steps);
  return angles.reduce((sum, t) => sum + Math.cos(t - x * Math.sin(t)), 0) / steps;
}

test("a clear pupil gives the Airy pattern, scaled by the wavelength", () => {
  const beam = { diameterMm: 12, diameterPixels: 200, gridPixels: 300 };
  const lyotStop = { kind: "annulus", outerRadius: 0.55 };
  const { field } = smallInstrument({ ...TELESCOPE, beam, lyotStop }, flatCommands(ACTUATORS));
  const airy = tabulate(FRAME, FRAME, (i, j) => {
    const x = (Math.PI * Math.hypot(i - FRAME / 2, j - FRAME / 2) * (630 / 600)) / 2;
    return x === 0 ? 1 : (2 * besselJ1(x)) / x;
  });
  const expected = { re: airy.data, im: new Float64Array(FRAME ** 2) };
  expect(relativeError(field, expected)).toBeLessThan(1e-3);
});

test.each([
  { pixels: 32, separation: 4, angle: 0, peak: [16, 24] },
  { pixels: 32, separation: 3, angle: 90, peak: [22, 16] },
  { pixels: 31, separation: 5, angle: (Math.atan2(-3, -4) * 180) / Math.PI, peak: [9, 7] },
])("a tilt of $separation λ/D lands on $peak, at full height", ({ pixels, ...tilt }) => {
  const { psfs, center } = smallInstrument(
    {
      ...TELESCOPE,
      detector: { pixels, pixelsPerLambdaD: 2 },
      psfs: [{ separationsLambdaD: [tilt.separation], anglesDeg: [tilt.angle] }],
    },
    flatCommands(ACTUATORS),
  );
  expect(center).toEqual([Math.floor(pixels / 2), Math.floor(pixels / 2)]);
  expect(brightest(psfs, pixels)).toEqual(tilt.peak);
  expect(Math.max(...psfs)).toBeCloseTo(1, 6);
});

test("the field equals that of the same optics carried plainly over the whole grid", () => {
  const expected = plainField(smallDesign(), roughCommands());
  expect(relativeError(smallInstrument().field, expected)).toBeLessThan(1e-10);
});

describe("a sensitivity is the finite difference of the field", () => {
  const design = smallDesign();
  const coronagraph = assemble(design);
  const reflections = reflect(coronagraph, roughCommands());
  const peak = Math.sqrt(observeStar(coronagraph, reflections).peakIntensity);
  const axis = coordinates(design.pupil.window, 2 / SMALL.beam.diameterPixels);
  const { sensitivity } = smallInstrument();

  type Mode = (radius: number, angle: number) => number;
  function fieldUnder(mode: Mode, amplitudeNm: number): ComplexArray {
    const phaseRad = tabulate(axis.length, axis.length, (i, j) => {
      const shape = mode(Math.min(1, Math.hypot(axis[i], axis[j])), Math.atan2(axis[i], axis[j]));
      return (2 * Math.PI * amplitudeNm * shape) / SMALL.wavelengthNm;
    });
    const { occulted } = propagate(coronagraph, reflections, phasors(phaseRad));
    const { re, im } = coronagraph.detect.forward(occulted);
    return { re: re.data.map((e) => e / peak), im: im.data.map((e) => e / peak) };
  }

  test.each<[number, Mode]>([
    [1, () => 1],
    [2, (r, t) => 2 * r * Math.cos(t)],
    [7, (r, t) => Math.sqrt(8) * (3 * r ** 3 - 2 * r) * Math.sin(t)],
    [11, (r) => Math.sqrt(5) * (6 * r ** 4 - 6 * r ** 2 + 1)],
  ])("for mode %i", (noll, mode) => {
    const stepNm = 0.01;
    const [above, below] = [fieldUnder(mode, stepNm), fieldUnder(mode, -stepNm)];
    const slope = (part: "re" | "im"): ComplexArray["re"] =>
      above[part].map((value, i) => (value - below[part][i]) / (2 * stepNm));
    const expected = { re: slope("re"), im: slope("im") };
    expect(relativeError(frameOf(sensitivity, noll - 1), expected)).toBeLessThan(1e-6);
  });
});
