import { zeros } from "@fluxfloor/linalg";
import { intensity } from "../fields/complex-matrix.ts";
import { centredWindow, NO_OFFSET } from "../fields/window.ts";
import { clearMask, type FocalMask, opaqueSpot } from "../planes/focal-mask.ts";
import { TRANSMISSION_SLACK } from "./apertures.ts";
import { beamOf } from "./beam.ts";
import type { ReadImage } from "./image.ts";
import { refusal } from "./refusal.ts";
import type { Misalignment, Recipe } from "./schema.ts";

type MaskFiles = Extract<Recipe["focalMask"], { kind: "file" }>;

/** The most that the transmission at a corner may differ from 1. */
const CLEAR = 1e-6;

function maskFromFiles(files: MaskFiles, readImage: ReadImage): FocalMask {
  const { pixels: re, card } = readImage(files.real, "focalMask.real");
  const size = re.rows;
  const im = files.imaginary
    ? readImage(files.imaginary, "focalMask.imaginary").pixels
    : zeros(size, size);
  if (im.rows !== size) {
    const message = `${files.imaginary} is ${im.rows} pixels across, but ${files.real} is ${size}.`;
    throw refusal("focalMask.imaginary", message);
  }
  const stepLambdaD = files.stepLambdaD ?? card("FPMDX");
  if (stepLambdaD === undefined || !(stepLambdaD > 0)) {
    const message = `is required, as ${files.real} has no positive card FPMDX.`;
    throw refusal("focalMask.stepLambdaD", message);
  }
  if (intensity({ re, im }).some((power) => power > (1 + TRANSMISSION_SLACK) ** 2)) {
    const message = "amplifies the light. Save the real and imaginary parts of a transmission.";
    throw refusal("focalMask", message);
  }
  const departure = { re: { ...re, data: re.data.map((value) => value - 1) }, im };
  const corners = [0, size - 1, size * (size - 1), size * size - 1];
  if (corners.some((i) => Math.hypot(departure.re.data[i], im.data[i]) > CLEAR)) {
    throw refusal(
      "focalMask",
      "is not clear at its corners, and the model takes all beyond the image as clear. Save the whole mask, divided by the transmission of its substrate.",
    );
  }
  return { window: centredWindow(size), departure, stepLambdaD, offsetLambdaD: NO_OFFSET };
}

function alignedMask(mask: Recipe["focalMask"], readImage: ReadImage): FocalMask {
  if (mask.kind === "file") return maskFromFiles(mask, readImage);
  return mask.kind === "spot" ? opaqueSpot(mask.radiusLambdaD) : clearMask();
}

export function focalMaskOf(
  recipe: Recipe,
  { maskScale, maskOffsetLambdaD }: Misalignment,
  readImage: ReadImage,
): FocalMask {
  const mask = alignedMask(recipe.focalMask, readImage);
  const stepLambdaD = mask.stepLambdaD * maskScale;
  const { diameterPixels, cyclesPerLambdaD } = beamOf(recipe);
  const stepCycles = stepLambdaD * cyclesPerLambdaD;
  if (stepCycles > 0.5) {
    const message = `has a sample every ${stepCycles.toPrecision(3)} λ/D, which aliases. It needs two or more for each λ/D.`;
    throw refusal("focalMask", message);
  }
  const widthCycles = mask.window.size * stepCycles;
  const shiftCycles = Math.hypot(maskOffsetLambdaD.x, maskOffsetLambdaD.y) * cyclesPerLambdaD;
  if (widthCycles + 2 * shiftCycles > diameterPixels) {
    const least = Math.ceil(widthCycles + 2 * shiftCycles);
    const message = `covers a field of ${least} λ/D, and the beam needs a pixel for each. Crop the mask, or raise beam.diameterPixels.`;
    throw refusal("focalMask", message);
  }
  return { ...mask, stepLambdaD, offsetLambdaD: maskOffsetLambdaD };
}
