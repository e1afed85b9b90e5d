import { readFileSync } from "node:fs";
import { type ComplexArray, FluxfloorError, type Instrument } from "@fluxfloor/contracts";
import { parseDocument } from "@fluxfloor/formats";
import { type Floats, tabulate } from "@fluxfloor/linalg";
import type { Design } from "../src/design.ts";
import { imageInstrument } from "../src/images.ts";
import type { MirrorCommands } from "../src/planes/mirror.ts";
import { designOf } from "../src/recipe/design.ts";
import { noFiles } from "../src/recipe/image.ts";
import { parseRecipe } from "../src/recipe/parse.ts";
import { psfPositions } from "../src/recipe/positions.ts";
import type { Recipe } from "../src/recipe/schema.ts";

export const ACTUATORS = 12;
export const FRAME = 32;
export const READ_CONTEXT = { fileName: "test", maxUnpackedBytes: 2 ** 30 };

/** A small coronagraph with no symmetry, so that a flip or a transposition shows. */
export const SMALL = {
  name: "small",
  wavelengthNm: 600,
  designWavelengthNm: 630,
  beam: { diameterMm: 12, diameterPixels: 48, gridPixels: 96 },
  pupil: {
    kind: "annulus",
    outerRadius: { x: 0.49, y: 0.5 },
    innerRadius: 0.1,
    strutWidth: 0.03,
    struts: [{ from: { x: 0, y: 0 }, to: { x: 0.5, y: 0.2 } }],
  },
  mirrors: {
    actuators: ACTUATORS,
    pitchMm: 1,
    gapMm: 500,
    influence: { kind: "gaussian", coupling: 0.15 },
  },
  focalMask: { kind: "spot", radiusLambdaD: 2 },
  lyotStop: {
    kind: "annulus",
    outerRadius: 0.4,
    innerRadius: 0.15,
    strutWidth: 0.05,
    struts: "pupil",
  },
  detector: { pixels: FRAME, pixelsPerLambdaD: 2 },
  darkHole: { innerLambdaD: 2.5, outerLambdaD: 4.5 },
  modes: 11,
  psfs: [{ separationsLambdaD: [4], anglesDeg: [0, 90] }],
  commands: "flat",
};

export const CLEAR_DISC = { kind: "annulus", outerRadius: 0.5 };

export function smallRecipe(changes: object = {}): Recipe {
  return parseRecipe({ ...SMALL, ...changes });
}

export function smallDesign(changes: object = {}): Design {
  const recipe = smallRecipe(changes);
  return designOf(recipe, recipe.misalignment, noFiles);
}

/** Some nanometres of irregular relief, with the outermost actuators at rest. */
export function roughCommands(): MirrorCommands {
  const relief = (seed: number): MirrorCommands[0] =>
    tabulate(ACTUATORS, ACTUATORS, (i, j) =>
      Math.min(i, j) === 0 || Math.max(i, j) === ACTUATORS - 1
        ? 0
        : 12 * Math.sin(seed + 1.7 * i * i + 2.9 * j + 0.6 * i * j),
    );
  return [relief(1), relief(5)];
}

export function smallInstrument(changes: object = {}, commands = roughCommands()): Instrument {
  const { modes, psfs } = smallRecipe(changes);
  return imageInstrument(smallDesign(changes), commands, { modes, positions: psfPositions(psfs) });
}

export function exampleRecipe(file: string): Recipe {
  const bytes = readFileSync(new URL(`../../../examples/${file}`, import.meta.url));
  return parseRecipe(parseDocument(bytes, file));
}

/** ‖actual − expected‖ / ‖expected‖. */
export function relativeError<T extends Floats | ComplexArray>(actual: T, expected: T): number {
  const parts = (array: Floats | ComplexArray): Floats[] =>
    "re" in array ? [array.re, array.im] : [array];
  let [error, norm] = [0, 0];
  parts(expected).forEach((wanted, k) => {
    const found = parts(actual)[k];
    if (found.length !== wanted.length) throw new RangeError("the arrays differ in length");
    for (let i = 0; i < wanted.length; i++) {
      error += (found[i] - wanted[i]) ** 2;
      norm += wanted[i] ** 2;
    }
  });
  return Math.sqrt(error / norm);
}

export function frameOf({ re, im }: ComplexArray, index: number, size = FRAME ** 2): ComplexArray {
  const [start, end] = [index * size, (index + 1) * size];
  return { re: re.subarray(start, end), im: im.subarray(start, end) };
}

/** The row and column of the brightest pixel. */
export function brightest(image: Floats, width: number): [number, number] {
  const index = image.indexOf(Math.max(...image));
  return [Math.floor(index / width), index % width];
}

export function errorOf(action: () => unknown): FluxfloorError {
  try {
    action();
  } catch (error) {
    if (error instanceof FluxfloorError) return error;
    throw error;
  }
  throw new Error("nothing was refused");
}
