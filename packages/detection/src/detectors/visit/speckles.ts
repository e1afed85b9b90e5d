// The speckles' covariance over a visit: a sum of products of a matrix over frames and one over
// pixels (visits.md, "The covariance detector"). There is a product for each part's linear
// speckles, then one for each pair of parts, a part with itself included.
import { MIXED } from "@fluxfloor/contracts";
import {
  addGram,
  columnRange,
  dot,
  type Matrix,
  multiply,
  row,
  scaleColumns,
  tabulate,
  toDouble,
  transpose,
  zeros,
} from "@fluxfloor/linalg";
import type { Optics } from "../../instrument/optics.ts";
import { forPairStrips, linearResponse, pairsOf } from "../shared/response.ts";

/** How one part's unit draws vary from frame to frame. */
export interface Timed {
  name: string;
  /** K */
  kernel: Matrix;
  /** f */
  flicker: Float64Array;
}

export interface FrameCovariance {
  /** The source that it counts towards in a budget. */
  name: string;
  overFrames: Matrix;
}

/** The matrix over frames of two parts' quadratic speckles. */
export function pairCovariance(p: Timed, q: Timed): FrameCovariance {
  const { rows, data } = p.kernel;
  const overFrames = tabulate(rows, rows, (s, t) => {
    const product = data[s * rows + t] * q.kernel.data[s * rows + t];
    return p === q ? product + (s === t ? p.flicker[s] : 0) : 2 * product;
  });
  return { name: p.name === q.name ? p.name : MIXED, overFrames };
}

/** Each product's matrix over frames. */
export function frameCovariances(parts: Timed[]): FrameCovariance[] {
  return [
    ...parts.map(({ name, kernel }) => ({ name, overFrames: kernel })),
    ...pairsOf(parts).map(([p, q]) => pairCovariance(p, q)),
  ];
}

/** The sum of the products' matrices over pixels, each times its weight. */
export function speckleSum(parts: Optics[], weights: number[]): Matrix {
  const pixels = parts[0][0].field.re.cols;
  const sum = zeros(pixels, pixels);
  forPairStrips(parts, (strips, start) => {
    strips.forEach((strip, pair) => {
      const weight = weights[parts.length + pair];
      for (let i = 0; i < strip.rows; i++) {
        const [from, to] = [row(strip, i), row(sum, start + i)];
        for (let p = 0; p < from.length; p++) to[p] += weight * from[p];
      }
    });
  });
  for (const [i, part] of parts.entries())
    addGram(transpose(linearResponse(part)), sum, weights[i]);
  for (let i = 0; i < pixels; i++) {
    for (let j = 0; j < i; j++) sum.data[j * pixels + i] = sum.data[i * pixels + j];
  }
  return sum;
}

/** What one product's matrix over pixels, S, gives some images. */
export interface PixelForms {
  /** A row for each group of images, with u·S·v for each two of the group. */
  forms: Matrix;
  diagonal: Float64Array;
}

/** Adds the product of each row of `left` with each of `right` in its group, and the reverse. */
export function addGroupProducts(left: Matrix, right: Matrix, forms: Matrix, factor = 1): Matrix {
  const size = left.rows / forms.rows;
  for (let group = 0; group < forms.rows; group++) {
    const own = row(forms, group);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const product = factor * dot(row(left, group * size + i), row(right, group * size + j));
        own[i * size + j] += product;
        own[j * size + i] += product;
      }
    }
  }
  return forms;
}

/** The forms of each product, for `images` in groups of `size`. No matrix over pixels is held whole. */
export function speckleForms(parts: Optics[], images: Matrix, size: number): PixelForms[] {
  const empty = (): PixelForms => ({
    forms: zeros(images.rows / size, size * size),
    diagonal: new Float64Array(images.cols),
  });
  const linear = parts.map((part) => {
    const [response, { forms, diagonal }] = [linearResponse(part), empty()];
    const slopes = multiply(images, response, { transposeB: true });
    for (let i = 0; i < response.data.length; i++)
      diagonal[i % images.cols] += response.data[i] ** 2;
    return { forms: addGroupProducts(slopes, slopes, forms, 0.5), diagonal };
  });
  const quadratic = pairsOf(parts).map(empty);
  forPairStrips(parts, (strips, start) => {
    strips.forEach((strip, pair) => {
      const { forms, diagonal } = quadratic[pair];
      // Adding the reverse counts the strip's square on the diagonal twice, so it is halved.
      for (let i = 0; i < strip.rows; i++) {
        const values = row(strip, i);
        diagonal[start + i] = values[start + i];
        for (let p = start; p < values.length; p++) values[p] /= 2;
      }
      const through = multiply(columnRange(images, 0, strip.cols), strip, { transposeB: true });
      addGroupProducts(through, columnRange(images, start, strip.cols), forms);
    });
  });
  return [...linear, ...quadratic];
}

/** T·F·Tᵀ: the covariance of the sums over frames that the rows of T weigh. F may be given as a diagonal. */
export function ofSums(sums: Matrix, overFrames: Matrix | Float64Array): Matrix {
  const through =
    "data" in overFrames ? multiply(sums, overFrames) : scaleColumns(toDouble(sums), overFrames);
  return multiply(through, sums, { transposeB: true });
}
