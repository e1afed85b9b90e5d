import { BUILTIN_INSTRUMENT, type BuiltinName } from "@fluxfloor/contracts";
import { parseRecipe } from "../recipe/parse.ts";
import type { Recipe } from "../recipe/schema.ts";

const LIGHT: Record<BuiltinName, Pick<Recipe, "wavelengthNm" | "band">> = {
  "roman-like": { wavelengthNm: 546.25 },
  // The middle of each third of Roman's Band 1, which is 10% wide.
  "roman-like-band": {
    wavelengthNm: 575,
    band: [{ wavelengthNm: 555.83333 }, { wavelengthNm: 575 }, { wavelengthNm: 594.16667 }],
  },
};

/** A plain Lyot coronagraph behind the outline of the Roman Space Telescope's pupil. */
export function builtinRecipe(name: BuiltinName = BUILTIN_INSTRUMENT): Recipe {
  return parseRecipe({
    name,
    ...LIGHT[name],
    designWavelengthNm: 575,
    beam: { diameterMm: 46.3, diameterPixels: 160, gridPixels: 256 },
    pupil: {
      kind: "annulus",
      beamDiameter: 8054.5,
      outerRadius: { x: 3990, y: 4027.25 },
      innerRadius: { x: 1209.65, y: 1220 },
      strutWidth: 258,
      struts: [
        { from: { x: 843.9, y: 550.85 }, to: { x: 1579.9, y: 3866.85 } },
        { from: { x: 728, y: 580.35 }, to: { x: 3988, y: -511.65 } },
        { from: { x: 47.5, y: -970.65 }, to: { x: 2429.7, y: -3214.65 } },
        { from: { x: -192, y: -1097.15 }, to: { x: -2484, y: -3256.15 } },
        { from: { x: -676, y: 605.55 }, to: { x: -3988, y: -504.45 } },
        { from: { x: -816.65, y: 458.85 }, to: { x: -1572.65, y: 3866.85 } },
      ],
    },
    mirrors: {
      actuators: 48,
      pitchMm: 0.9906,
      gapMm: 1000,
      influence: { kind: "gaussian", coupling: 0.15 },
    },
    focalMask: { kind: "spot", radiusLambdaD: 2.8 },
    lyotStop: {
      kind: "annulus",
      outerRadius: 0.4,
      innerRadius: 0.25,
      strutWidth: 0.036,
      struts: "pupil",
    },
    detector: { pixels: 74, pixelsPerLambdaD: 3 },
    darkHole: { innerLambdaD: 2.7, outerLambdaD: 10 },
    modes: 528,
    psfs: [
      {
        separationsLambdaD: Array.from({ length: 14 }, (_, step) => 3 + step / 2),
        anglesDeg: Array.from({ length: 8 }, (_, step) => 45 * step),
      },
    ],
    commands: name,
  });
}
