// A bad pixel in the PSF would put a ghost beside every companion.
import { type Matrix, matrixOf } from "@fluxfloor/linalg";
import { refuseFrames } from "../../frames/user-frames.ts";
import { extent, median, robustMoments } from "../../math/select.ts";
import { neighbours } from "../alignment/images.ts";
import { pointOf } from "../geometry.ts";

/** A bad pixel counts from this share of the brightest, and this many σ of the image's noise. */
const [LEAST_SHARE, LEAST_SIGMAS] = [0.05, 10];

/** Refuses a pixel that is too far from its neighbours to be light, whether it is high or low. */
export function checkPsfPixels({ rows, cols, data }: Matrix, pixelsPerLambdaD: number): void {
  const { middle, spread } = robustMoments(data.filter(Number.isFinite));
  const image = matrixOf(
    rows,
    cols,
    data.map((value) => value - middle),
  );
  const least = Math.max(LEAST_SHARE * extent(image.data)[1], LEAST_SIGMAS * spread);
  // Half of what the median neighbour of an Airy pattern's peak has, as a Gaussian of 0.42 λ/D.
  const kept = Math.min(0.25, Math.exp(-1.5 / (2 * (0.42 * pixelsPerLambdaD) ** 2)) / 2);
  const isBad = (value: number, p: number): boolean =>
    Math.abs(value) > least && median(neighbours(image, ...pointOf(p, cols))) / value < kept;
  const bad = image.data.findIndex(isBad);
  if (bad < 0) return;
  const [row, column] = pointOf(bad, cols);
  throw refuseFrames(
    `instrument.psf: the pixel at row ${row}, column ${column} (from 0) is too far from its neighbours to be starlight at ${pixelsPerLambdaD} pixels to λ/D. Replace a hot pixel or a fill value by its neighbours' mean, or check pixelsPerLambdaD.`,
  );
}
