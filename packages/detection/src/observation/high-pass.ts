// observations.md, "The method", step 2.
import {
  type Floats,
  gemm,
  type Matrix,
  matrixOf,
  row,
  rowRange,
  tabulate,
  toDouble,
} from "@fluxfloor/linalg";
import { type Geometry, pointOf } from "./geometry.ts";

/** Takes images, a row for each, to a new matrix of their shape. */
export type Filter = (images: Matrix<Floats>) => Matrix;

/** Few enough to stay in the processor's cache. */
const IMAGES_AT_ONCE = 16;

function scatter(values: Float64Array, at: Int32Array, out: Float64Array): void {
  for (let p = 0; p < at.length; p++) out[at[p]] = values[p];
}

function takeAway(
  values: Float64Array,
  shares: Float64Array,
  at: Int32Array,
  blur: Float64Array,
): void {
  for (let p = 0; p < at.length; p++) values[p] -= shares[p] * blur[at[p]];
}

/** Subtracts from each image its Gaussian blur, taken over the searched pixels alone. */
export function highPass(geometry: Geometry, sigmaLambdaD: number | undefined): Filter {
  if (sigmaLambdaD === undefined) return toDouble;
  const { height, width, pixels } = geometry;
  const sigma = sigmaLambdaD * geometry.pixelsPerLambdaD;
  const weight = (i: number, j: number): number => {
    const exponent = ((i - j) / sigma) ** 2 / 2;
    // Smaller weights change no digit, and their products would be slow subnormal numbers.
    return exponent < 50 ? Math.exp(-exponent) : 0;
  };
  const [down, across] = [height, width].map((side) => tabulate(side, side, weight));

  const [strip, half] = [0, 1].map(() => new Float64Array(height * IMAGES_AT_ONCE * width));
  const [rows, columns] = [0, 1].map((axis) => pixels.map((pixel) => pointOf(pixel, width)[axis]));

  /** With the images side by side, each direction is one product. Gives the first image's pixels. */
  function blurIntoStrip(images: Matrix): Int32Array {
    const length = images.rows * width;
    const at = rows.map((y, p) => y * length + columns[p]);
    strip.fill(0, 0, height * length);
    for (let i = 0; i < images.rows; i++) scatter(row(images, i), at, strip.subarray(i * width));
    gemm(down, matrixOf(height, length, strip), matrixOf(height, length, half));
    const lines = height * images.rows;
    gemm(matrixOf(lines, width, half), across, matrixOf(lines, width, strip));
    return at;
  }

  const ones = tabulate(1, pixels.length, () => 1);
  const shares = Float64Array.from(blurIntoStrip(ones), (at) => 1 / strip[at]);
  return (images) => {
    const filtered = toDouble(images);
    for (let start = 0; start < images.rows; start += IMAGES_AT_ONCE) {
      const part = rowRange(filtered, start, Math.min(images.rows, start + IMAGES_AT_ONCE));
      const at = blurIntoStrip(part);
      for (let i = 0; i < part.rows; i++)
        takeAway(row(part, i), shares, at, strip.subarray(i * width));
    }
    return filtered;
  };
}
