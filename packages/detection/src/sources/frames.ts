import { columnRange, copyInto, gemm, type Matrix, row, zerosSingle } from "@fluxfloor/linalg";
import type { ComplexMatrix, Optics } from "../instrument/optics.ts";
import { simdLoops } from "../math/simd/loops.ts";

export type Frames = Matrix<Float32Array>;

/**
 * E and C with the real parts of every channel side by side, then the imaginary ones, so that one
 * product gives δ = C·z.
 */
export interface FrameModel {
  channels: number;
  field: Float32Array;
  sensitivity: Matrix<Float32Array>;
}

function sideBySide(channels: ComplexMatrix[]): Matrix<Float32Array> {
  const parts = [...channels.map(({ re }) => re), ...channels.map(({ im }) => im)];
  const { rows, cols } = parts[0];
  const all = zerosSingle(rows, parts.length * cols);
  for (const [k, part] of parts.entries())
    copyInto(part, columnRange(all, k * cols, (k + 1) * cols));
  return all;
}

export function frameModel(optics: Optics): FrameModel {
  return {
    channels: optics.length,
    field: sideBySide(optics.map(({ field }) => field)).data,
    sensitivity: sideBySide(optics.map(({ sensitivity }) => sensitivity)),
  };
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

/** Adds each later channel's pixels to the first's. */
function addChannels({ rows, stride, data }: Frames, channels: number, pixels: number): void {
  for (let start = 0; start < rows * stride; start += stride) {
    for (let from = start + pixels; from < start + channels * pixels; from += pixels) {
      for (let p = 0; p < pixels; p++) data[start + p] += data[from + p];
    }
  }
}

/**
 * |E + δ|² − |E|² for each row of draws, as 2·Re(E*·δ) + |δ|², in which nothing large cancels.
 * The frames are written over the first columns of `changes`, which is as wide as the model.
 */
export function makeFrames(model: FrameModel, draws: Frames, changes: Frames): Frames {
  const pixels = changes.cols / 2 / model.channels;
  gemm(draws, model.sensitivity, changes);
  (simdLoops()?.intensityChange ?? plainIntensityChange)(model.field, changes);
  addChannels(changes, model.channels, pixels);
  return columnRange(changes, 0, pixels);
}
