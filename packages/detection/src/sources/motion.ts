// What moves within a frame of a visit: a halo, and that halo's flicker.
import { type Matrix, multiply, rowRange, toSingle } from "@fluxfloor/linalg";
import { type Optics, squaredSensitivity } from "../instrument/optics.ts";
import type { Workspace } from "../math/workspace.ts";
import type { NoiseProcess } from "./draws.ts";
import { type FrameModel, type Frames, makeFrames } from "./frames.ts";
import { columnsOf, drawFlicker } from "./visit-noise.ts";

/** The light of errors with these mean squares, which have a row for each frame. */
export function lightOf(squares: Matrix, optics: Optics): Frames {
  return toSingle(multiply(squares, squaredSensitivity(optics)));
}

function addInto(source: Frames, { rows, cols, stride, data }: Frames): void {
  const added = source.data;
  for (let t = 0; t < rows; t++) {
    const [from, to] = [t * source.stride, t * stride];
    for (let p = 0; p < cols; p++) data[to + p] += added[from + p];
  }
}

/** Adds both to one dataset's frames, which leave out `nominal`. No intensity falls below 0. */
export function addMotion(
  {
    noise,
    model,
    nominal,
    halo,
  }: { noise: NoiseProcess; model: FrameModel; nominal: Float64Array; halo: Frames | null },
  dataset: number,
  frames: Frames,
  workspace: Workspace,
): void {
  if (!noise.visit || !halo) return;
  const { rows, cols, stride, data } = frames;
  const dark = { ...model, field: new Float32Array(model.field.length) };
  for (const part of noise.visit.parts.filter(({ flicker }) => flicker)) {
    const draws = workspace.single("flicker draws", rows, columnsOf(part));
    drawFlicker(part, { seed: noise.seed, dataset }, draws);
    const own = { ...dark, sensitivity: rowRange(model.sensitivity, 0, draws.cols) };
    addInto(makeFrames(own, draws, workspace.single("flicker", rows, dark.field.length)), frames);
  }
  addInto(halo, frames);
  for (let t = 0; t < rows; t++) {
    for (let p = 0, at = t * stride; p < cols; p++, at++)
      if (data[at] < -nominal[p]) data[at] = -nominal[p];
  }
}
