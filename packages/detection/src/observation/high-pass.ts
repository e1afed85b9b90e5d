// observations.md, "The method", step 2.
import {
  columnRange,
  type Floats,
  gemm,
  type Matrix,
  matrixOf,
  row,
  rowRange,
  scaleColumns,
  tabulate,
  toDouble,
} from "@fluxfloor/linalg";
import { type Geometry, pointOf } from "./geometry.ts";

/** Takes images, a row for each, to a new matrix of their shape. */
export type Filter = (images: Matrix<Floats>) => Matrix;

export interface HighPass {
  filter: Filter;
  /** The filter's transpose, which takes weights on filtered images to weights on unfiltered ones. */
  transposed: Filter;
}

/** Few enough pixels at once to stay in the processor's cache. */
const STRIP_PIXELS = 2 ** 16;
/** In σ. Weights further out change no digit, and their products would be slow subnormal numbers. */
const REACH = 10;
/** A large box is blurred this many lines at a time, from the lines within reach of them. */
const BAND = 64;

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

/** The Gaussian's matrix along one axis, as the blocks of it that are not 0. */
function bandsOf(side: number, sigma: number): { to: number; from: number; weights: Matrix }[] {
  const reach = Math.floor(REACH * sigma);
  return Array.from({ length: Math.ceil(side / BAND) }, (_, band) => {
    const [to, end] = [band * BAND, Math.min(side, (band + 1) * BAND)];
    const from = Math.max(0, to - reach);
    const weights = tabulate(end - to, Math.min(side, end + reach) - from, (i, j) => {
      const distance = Math.abs(to + i - from - j);
      return distance <= reach ? Math.exp(-((distance / sigma) ** 2) / 2) : 0;
    });
    return { to, from, weights };
  });
}

/** Subtracts from each image its Gaussian blur, taken over the searched pixels alone. */
export function highPass(geometry: Geometry, sigmaLambdaD: number | undefined): HighPass {
  if (sigmaLambdaD === undefined) return { filter: toDouble, transposed: toDouble };
  const { height, width, pixels } = geometry;
  const sigma = sigmaLambdaD * geometry.pixelsPerLambdaD;
  const [down, across] = [height, width].map((side) => bandsOf(side, sigma));
  const atOnce = Math.ceil(STRIP_PIXELS / (height * width));
  const [strip, half] = [0, 1].map(() => new Float64Array(height * atOnce * width));
  const [rows, columns] = [0, 1].map((axis) => pixels.map((pixel) => pointOf(pixel, width)[axis]));
  const places: Int32Array[] = [];

  /** With the images side by side, each direction is one product. Gives the first image's pixels. */
  function blurIntoStrip(images: Matrix): Int32Array {
    const [length, lines] = [images.rows * width, images.rows * height];
    places[images.rows] ??= rows.map((y, p) => y * length + columns[p]);
    const at = places[images.rows];
    strip.fill(0, 0, height * length);
    for (let i = 0; i < images.rows; i++) scatter(row(images, i), at, strip.subarray(i * width));
    for (const { to, from, weights } of down) {
      const source = rowRange(matrixOf(height, length, strip), from, from + weights.cols);
      gemm(weights, source, rowRange(matrixOf(height, length, half), to, to + weights.rows));
    }
    for (const { to, from, weights } of across) {
      const source = columnRange(matrixOf(lines, width, half), from, from + weights.cols);
      const target = columnRange(matrixOf(lines, width, strip), to, to + weights.rows);
      gemm(source, weights, target, { transposeB: true });
    }
    return at;
  }

  function lessBlur(images: Matrix, blurred: Matrix, factors: Float64Array): Matrix {
    for (let start = 0; start < images.rows; start += atOnce) {
      const end = Math.min(images.rows, start + atOnce);
      const at = blurIntoStrip(rowRange(blurred, start, end));
      for (let i = start; i < end; i++) {
        takeAway(row(images, i), factors, at, strip.subarray((i - start) * width));
      }
    }
    return images;
  }

  const ones = tabulate(1, pixels.length, () => 1);
  const shares = Float64Array.from(blurIntoStrip(ones), (at) => 1 / strip[at]);
  return {
    filter(images) {
      const filtered = toDouble(images);
      return lessBlur(filtered, filtered, shares);
    },
    transposed: (images) =>
      lessBlur(toDouble(images), scaleColumns(toDouble(images), shares), ones.data),
  };
}
