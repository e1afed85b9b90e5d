import { lastPixel, NO_OFFSET, type Offset, scaleOffset } from "../fields/window.ts";
import { type Aperture, drawAperture, placeAperture } from "../planes/aperture.ts";
import { beamOf } from "./beam.ts";
import type { ReadImage } from "./image.ts";
import { refusal } from "./refusal.ts";
import type { Recipe } from "./schema.ts";
import { annulusOf } from "./shapes.ts";

/** Resampled images ring a little past 0 and 1. */
export const TRANSMISSION_SLACK = 0.05;

function shaped(
  recipe: Recipe,
  plane: "pupil" | "lyotStop",
  offsetPixels: Offset,
  readImage: ReadImage,
): Aperture {
  const shape = recipe[plane];
  if (shape.kind === "annulus") {
    const pixel = 1 / recipe.beam.diameterPixels;
    return drawAperture(annulusOf(shape, recipe.pupil), pixel, offsetPixels);
  }
  const { pixels } = readImage(shape.file, `${plane}.file`);
  const stray = pixels.data.find((t) => t < -TRANSMISSION_SLACK || t > 1 + TRANSMISSION_SLACK);
  if (stray !== undefined) {
    const message = `${shape.file} holds ${stray}. Save an amplitude transmission, from 0 to 1.`;
    throw refusal(`${plane}.file`, message);
  }
  return placeAperture(pixels, offsetPixels);
}

export function apertureOf(
  recipe: Recipe,
  plane: "pupil" | "lyotStop",
  offsetD: Offset,
  readImage: ReadImage,
): Aperture {
  const { grid, diameterPixels } = beamOf(recipe);
  const aperture = shaped(recipe, plane, scaleOffset(offsetD, diameterPixels), readImage);
  const { window } = aperture;
  if (window.size === 0) throw refusal(plane, "passes no light.");
  if (window.first < grid.first || lastPixel(window) > lastPixel(grid)) {
    const least = 2 * Math.max(-window.first, lastPixel(window) + 1);
    throw refusal(plane, `reaches past the grid. Raise beam.gridPixels to ${least} or more.`);
  }
  return aperture;
}

/** D sets λ/D and the disc of the Zernike modes, so the pupil must fill it. */
export function pupilOf(recipe: Recipe, readImage: ReadImage): Aperture {
  const pupil = apertureOf(recipe, "pupil", NO_OFFSET, readImage);
  const { diameterPixels } = recipe.beam;
  const reaches = [-pupil.window.first, lastPixel(pupil.window)];
  if (reaches.some((reach) => Math.abs(reach - diameterPixels / 2) > 0.01 * diameterPixels + 1.5)) {
    const cure =
      recipe.pupil.kind === "file"
        ? "Set that to the diameter in the file, whose axis must be on the middle pixel."
        : "Its outerRadius must be half of its beamDiameter.";
    const fault = `reaches ${reaches.join(" and ")} pixels from the axis, but beam.diameterPixels is ${diameterPixels}.`;
    throw refusal("pupil", `${fault} ${cure}`);
  }
  return pupil;
}
