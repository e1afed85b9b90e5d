import { columnRange, copyInto, gemm, type Matrix, row, zerosSingle } from "@fluxfloor/linalg";
import type { ComplexMatrix, Optics } from "../instrument/optics.ts";
import { simdLoops } from "../math/simd/loops.ts";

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

/** Rounds each step to single precision, so that it gives the digits of its SIMD twin. */
export function plainIntensityChange(field: Float32Array, changes: Frames): void {
  const pixels = field.length / 2;
  const part = (delta: number, nominal: number): number =>
    Math.fround(delta * Math.fround(delta + 2 * nominal));
  for (let i = 0; i < changes.rows; i++) {
    const change = row(changes, i);
    for (let p = 0; p < pixels; p++) {
      change[p] = part(change[p], field[p]) + part(change[pixels + p], field[pixels + p]);
    }
  }
}

/**
 * |E + δ|² − |E|² for each row of draws, as 2·Re(E*·δ) + |δ|², in which nothing large cancels.
 * The frames are written over the real parts of δ in `changes`, which is twice as wide as they are.
 */
export function makeFrames(model: FrameModel, draws: Frames, changes: Frames): Frames {
  gemm(draws, model.sensitivity, changes);
  (simdLoops()?.intensityChange ?? plainIntensityChange)(model.field, changes);
  return columnRange(changes, 0, changes.cols / 2);
}
