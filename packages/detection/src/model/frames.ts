import { columnRange, copyInto, gemm, type Matrix, zerosSingle } from "@fluxfloor/linalg";
import type { ComplexMatrix, Optics } from "./optics.ts";

export type Frames = Matrix<Float32Array>;

/** E and C with their real and imaginary parts side by side, so that one product gives δ = C·z. */
export interface FrameModel {
  field: Float32Array;
  sensitivity: Matrix<Float32Array>;
}

function sideBySide({ re, im }: ComplexMatrix): Matrix<Float32Array> {
  const both = zerosSingle(re.rows, 2 * re.cols);
  copyInto(re, columnRange(both, 0, re.cols));
  copyInto(im, columnRange(both, re.cols, both.cols));
  return both;
}

export function frameModel({ field, sensitivity }: Optics): FrameModel {
  return { field: sideBySide(field).data, sensitivity: sideBySide(sensitivity) };
}

function intensityChange(field: Float32Array, change: Float32Array, out: Float32Array): void {
  const pixels = field.length / 2;
  for (let p = 0; p < pixels; p++) {
    const re = change[p];
    const im = change[pixels + p];
    out[p] = re * (re + 2 * field[p]) + im * (im + 2 * field[pixels + p]);
  }
}

/**
 * |E + δ|² − |E|² for each row of draws, as 2·Re(E*·δ) + |δ|², in which nothing large cancels.
 * The frames are written over the real parts of δ in `space`, which is twice as wide as they are.
 */
export function makeFrames(model: FrameModel, draws: Frames, space: Frames): Frames {
  gemm(draws, model.sensitivity, space);
  for (let i = 0; i < space.rows; i++) {
    const change = space.data.subarray(i * space.stride);
    intensityChange(model.field, change, change);
  }
  return columnRange(space, 0, space.cols / 2);
}
