// A companion is no misfit, so the best-fitting ones are taken from a mean frame before it is judged.
import { dot, type Matrix, row, tabulate } from "@fluxfloor/linalg";

/** For each dark-hole pixel, the place of the pixel before and after it; its own where there is none. */
export type Neighbours = { before: Int32Array; after: Int32Array }[];

export interface Templates {
  /** Each PSF in units of the pixels' scatter, and of unit length. */
  psfs: Matrix;
  neighbours: Neighbours;
  deviation: Float64Array;
}

const MOST_COMPANIONS = 2;

/** Along rows, then along columns. */
export function neighboursOf(pixels: Int32Array, width: number): Neighbours {
  const places = new Map(Array.from(pixels, (pixel, p) => [pixel, p]));
  const next = (step: number): Int32Array =>
    pixels.map((pixel, p) => {
      const wraps = Math.abs(((pixel + step) % width) - (pixel % width)) > 1;
      return wraps ? p : (places.get(pixel + step) ?? p);
    });
  return [width, 1].map((step) => ({ before: next(-step), after: next(step) }));
}

export function templatesOf(
  psfs: Matrix,
  deviation: Float64Array,
  neighbours: Neighbours,
): Templates {
  const white = tabulate(
    psfs.rows,
    psfs.cols,
    (c, p) => psfs.data[c * psfs.stride + p] / deviation[p],
  );
  for (let c = 0; c < white.rows; c++) {
    const length = Math.sqrt(dot(row(white, c), row(white, c))) || 1;
    row(white, c).set(row(white, c).map((value) => value / length));
  }
  return { psfs: white, neighbours, deviation };
}

/** An image's slopes along rows and columns, both in units of the pixels' scatter. */
export function slopesOf(
  image: Float64Array,
  { neighbours, deviation }: Templates,
): Float64Array[] {
  return neighbours.map(({ before, after }) =>
    image.map((_, p) => {
      const [from, to] = [before[p], after[p]];
      const steps = Number(from !== p) + Number(to !== p);
      const rise = image[to] * deviation[to] - image[from] * deviation[from];
      return steps && rise / (steps * deviation[p]);
    }),
  );
}

function takeAway(unit: Float64Array, image: Float64Array): void {
  const overlap = dot(unit, image);
  for (let p = 0; p < image.length; p++) image[p] -= overlap * unit[p];
}

/** What least squares leave of an image, which is in units of the pixels' scatter. */
export function withoutCompanions(image: Float64Array, templates: Templates): Float64Array {
  const { psfs } = templates;
  const rest = image.slice();
  const basis: Float64Array[] = [];
  for (let round = 0; round < Math.min(MOST_COMPANIONS, psfs.rows); round++) {
    const overlaps = Array.from({ length: psfs.rows }, (_, c) => dot(row(psfs, c), rest));
    const psf = row(psfs, overlaps.indexOf(Math.max(...overlaps)));
    // Its slopes let it move a little: a real companion lies between the sweep's positions.
    for (const shape of [psf.slice(), ...slopesOf(psf, templates)]) {
      for (const unit of basis) takeAway(unit, shape);
      const length = Math.sqrt(dot(shape, shape));
      if (length < 1e-6) continue;
      basis.push(shape.map((value) => value / length));
      takeAway(basis[basis.length - 1], rest);
    }
  }
  return rest;
}
