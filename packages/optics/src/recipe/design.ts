import type { BandDesign, Design } from "../design.ts";
import { annularDarkHole } from "../planes/detector.ts";
import { gaussianInfluence, type Influence, sampledInfluence } from "../planes/influence.ts";
import { apertureOf, pupilOf } from "./apertures.ts";
import { channelRecipes, recipeBand } from "./band.ts";
import { beamOf } from "./beam.ts";
import { focalMaskOf } from "./focal-mask.ts";
import type { ReadImage } from "./image.ts";
import { LIMITS } from "./limits.ts";
import { refusal } from "./refusal.ts";
import type { Misalignment, Recipe } from "./schema.ts";

function influenceOf({ influence }: Recipe["mirrors"], readImage: ReadImage): Influence {
  if (influence.kind === "gaussian") return gaussianInfluence(influence.coupling);
  const path = "mirrors.influence.file";
  const { pixels } = readImage(influence.file, path);
  if (pixels.rows < 3 || pixels.rows > LIMITS.influencePixels) {
    const allowed = `from 3 to ${LIMITS.influencePixels}`;
    throw refusal(path, `${influence.file} is ${pixels.rows} pixels across, not ${allowed}.`);
  }
  const peak = pixels.data.reduce((most, value) => Math.max(most, value));
  if (peak < 0.5 || peak > 2) {
    const cure = "Scale it to the surface under a unit command, which peaks near 1.";
    throw refusal(path, `${influence.file} peaks at ${peak}. ${cure}`);
  }
  return sampledInfluence(pixels, influence.samplesPerPitch);
}

/** The dark hole stays on the pixels that it has in the aligned instrument. */
export function designOf(recipe: Recipe, misalignment: Misalignment, readImage: ReadImage): Design {
  const { actuators, pitchMm, gapMm } = recipe.mirrors;
  const { pixels, pixelsPerLambdaD } = recipe.detector;
  const pupil = pupilOf(recipe, readImage);
  const mirror = { actuators, pitchMm, influence: influenceOf(recipe.mirrors, readImage) };
  return {
    beam: beamOf(recipe),
    pupil,
    mirrors: [
      { ...mirror, offsetMm: misalignment.firstMirrorOffsetMm },
      { ...mirror, offsetMm: misalignment.secondMirrorOffsetMm },
    ],
    mirrorGapMm: gapMm,
    focalMask: focalMaskOf(recipe, misalignment, readImage),
    lyotStop: apertureOf(recipe, "lyotStop", misalignment.lyotOffsetD, readImage),
    detector: { pixels, pixelsPerLambdaD: pixelsPerLambdaD * misalignment.detectorScale },
    darkHole: annularDarkHole(recipe.detector, recipe.darkHole),
  };
}

export function bandDesignOf(
  recipe: Recipe,
  misalignment: Misalignment,
  readImage: ReadImage,
): BandDesign {
  return {
    designs: channelRecipes(recipe).map((channel) => designOf(channel, misalignment, readImage)),
    weights: recipeBand(recipe).weights,
  };
}
