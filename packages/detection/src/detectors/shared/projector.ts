import {
  columnRange,
  copyInto,
  type Floats,
  gemm,
  type Matrix,
  row,
  rowRange,
  subtract,
  tabulate,
  toDouble,
  toSingle,
  zeros,
} from "@fluxfloor/linalg";
import type { Basis } from "./basis.ts";

/**
 * Takes frames to coordinates, of which those from m on are the observables at cutoff m.
 *
 * With a `coupling` they are Uᵀ·frame. Without one they are the leading part of that, followed
 * by the pixels of what it leaves of the frame. That residual has the same inner products as the
 * rest of Uᵀ·frame, which is all that a pooled σ needs, and costs far less for small cutoffs.
 */
export interface Projector<T extends Floats = Float64Array> {
  /** Where the dark hole's pixels lie among the basis's; null where they are the same. */
  embedding: Int32Array | null;
  head: Matrix<T>;
  coupling: Matrix<T> | null;
}

export function fullProjector({ head, coupling }: Basis, embedding: Int32Array | null): Projector {
  return { embedding, head, coupling };
}

/** The cheaper projector that serves pooled detectors up to this cutoff. */
export function pooledProjector(
  basis: Basis,
  embedding: Int32Array | null,
  largestCutoff: number,
): Projector {
  const { rows: rank, cols: size } = basis.head;
  if (2 * largestCutoff * size >= rank * (2 * size - rank)) return fullProjector(basis, embedding);
  return { embedding, head: rowRange(basis.head, 0, largestCutoff), coupling: null };
}

export function inSinglePrecision(projector: Projector): Projector<Float32Array> {
  const single = (matrix: Matrix): Matrix<Float32Array> => toSingle(matrix);
  const { embedding, head, coupling } = projector;
  return { embedding, head: single(head), coupling: coupling && single(coupling) };
}

export function coordinateCount({ head, coupling }: Projector<Floats>): number {
  return coupling ? head.cols : head.rows + head.cols;
}

function embed<T extends Floats>(
  frames: Matrix<T>,
  embedding: Int32Array | null,
  out: Matrix<T>,
): void {
  if (!embedding) {
    copyInto(frames, out);
    return;
  }
  for (let i = 0; i < frames.rows; i++) {
    const [source, target] = [row(frames, i), row(out, i)];
    target.fill(0);
    for (let p = 0; p < embedding.length; p++) target[embedding[p]] = source[p];
  }
}

/** Writes each frame's coordinates to `out`. `work` has a column for each row of the head. */
export function project<T extends Floats>(
  { embedding, head, coupling }: Projector<T>,
  frames: Matrix<T>,
  out: Matrix<T>,
  work: Matrix<T>,
): Matrix<T> {
  const tail = columnRange(out, head.rows, out.cols);
  const leading = columnRange(out, 0, head.rows);
  const pixels = coupling ? out : tail;
  embed(frames, embedding, pixels);
  gemm(pixels, head, work, { transposeB: true });
  if (coupling) subtract(work, leading);
  gemm(coupling ? leading : work, coupling ?? head, tail, { alpha: -1, beta: 1 });
  copyInto(work, leading);
  return out;
}

/** The transpose of `coordinatesOf`: from coordinates back to the frames' pixels. */
export function imagesOf({ embedding, head, coupling }: Projector, coordinates: Matrix): Matrix {
  if (!coupling) throw new RangeError("only a full projector has a transpose");
  const out = toDouble(coordinates);
  const [leading, tail] = [columnRange(out, 0, head.rows), columnRange(out, head.rows, out.cols)];
  const mixed = gemm(tail, coupling, toDouble(leading), { transposeB: true, beta: 1 });
  gemm(tail, coupling, leading, { transposeB: true, alpha: -1 });
  gemm(mixed, head, out, { beta: 1 });
  if (!embedding) return out;
  return tabulate(out.rows, embedding.length, (i, p) => out.data[i * out.stride + embedding[p]]);
}

/** The coordinates of some images, as a new matrix. */
export function coordinatesOf(projector: Projector, images: Matrix): Matrix {
  const out = zeros(images.rows, coordinateCount(projector));
  return project(projector, images, out, zeros(images.rows, projector.head.rows));
}
