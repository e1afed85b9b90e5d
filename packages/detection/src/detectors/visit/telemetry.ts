import type { Instrument } from "@fluxfloor/contracts";
import {
  type Floats,
  type Matrix,
  subtract,
  toDouble,
  toSingle,
  zerosSingle,
} from "@fluxfloor/linalg";
import { opticsOf } from "../../instrument/optics.ts";
import { type FrameModel, frameModel, makeFrames } from "../../sources/frames.ts";

/** The sensed Noll modes, at 1 nm each. */
export function sensorModel(
  instrument: Instrument,
  pixels: Int32Array,
  modes: number[],
): FrameModel {
  const aberrations = modes.map((j) => ({ kind: "phase" as const, mode: j - 1, size: 1 }));
  return frameModel(opticsOf(instrument, pixels, aberrations));
}

/**
 * The frames less |E + C·ẑ|² − |E|², in scaled intensities. `sensedNm` has a row
 * of the sensor's readings for each frame.
 */
export function lessTelemetry(
  model: FrameModel,
  sensedNm: Matrix<Floats>,
  frames: Matrix<Floats>,
): Matrix {
  const readings = toSingle(sensedNm);
  const predicted = makeFrames(model, readings, zerosSingle(frames.rows, model.field.length));
  const left = toDouble(frames);
  subtract(toDouble(predicted), left);
  return left;
}
