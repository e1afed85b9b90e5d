// Reads and mends a user's frames, for observations and for scoring (observations.md, "The method").
import { type FloatArray, FluxfloorError, type Warning } from "@fluxfloor/contracts";
import type { Floats, Matrix } from "@fluxfloor/linalg";
import { median } from "../math/select.ts";

/** An array in row-major order. The last two axes are row and column. */
export interface Cube {
  shape: number[];
  data: FloatArray;
}

export function refuseFrames(message: string): FluxfloorError {
  return new FluxfloorError("invalid-frames", message);
}

export function frameCount(shape: number[]): number {
  return shape.slice(0, -2).reduce((a, b) => a * b, 1);
}

/** Each frame of a cube, without a copy. */
export function framesOf({ shape, data }: Cube): FloatArray[] {
  const size = data.length / frameCount(shape);
  return Array.from({ length: frameCount(shape) }, (_, t) =>
    data.subarray(t * size, (t + 1) * size),
  );
}

/** Fills `out` with a row for each frame and a column for each of `pixels`. */
export function gatherPixels<T extends Floats>(
  frames: FloatArray[],
  pixels: Int32Array,
  out: Matrix<T>,
  convert: (value: number, column: number) => number,
): Matrix<T> {
  frames.forEach((frame, t) => {
    for (let p = 0; p < pixels.length; p++) {
      out.data[t * out.stride + p] = convert(frame[pixels[p]], p);
    }
  });
  return out;
}

const STAR_PEAK = "starPeak: what the unocculted star would put in its peak pixel in one frame.";
/** No dark hole is this bright, in contrast. */
const BRIGHT_LEVEL = 1e-2;

/** Refuses frames whose dark hole is brighter than the star. `level` is its mean contrast. */
export function checkLevel(level: number, hasStarPeak: boolean): Warning[] {
  const found = `The dark hole's mean is ${level.toPrecision(3)} of the star's peak`;
  const cure = `${hasStarPeak ? "Check" : "If the frames are in counts, give"} ${STAR_PEAK}`;
  if (level > 1) throw refuseFrames(`${found}, so brighter than the star. ${cure}`);
  return level > BRIGHT_LEVEL ? [{ code: "bright-dark-hole", message: `${found}. ${cure}` }] : [];
}

/**
 * Gives each value that is not finite the median of its pixel's other frames, in place. A stack is
 * the frames of one roll, or the references. Columns that are bad in most frames of a stack are
 * left as they were, and listed in `dropped`.
 */
export function fillBadValues(
  stacks: Matrix<Floats>[],
  code: "filled-values" | "values-filled",
): { dropped: Set<number>; warnings: Warning[] } {
  const dropped = new Set<number>();
  let filled = 0;
  for (const { rows, cols, stride, data } of stacks) {
    const bad = new Int32Array(cols);
    for (let t = 0; t < rows; t++) {
      for (let p = 0; p < cols; p++) if (!Number.isFinite(data[t * stride + p])) bad[p]++;
    }
    bad.forEach((count, p) => {
      if (2 * count > rows) dropped.add(p);
      if (2 * count > rows || count === 0) return;
      const values = new Float64Array(rows).map((_, t) => data[t * stride + p]);
      const typical = median(values.filter(Number.isFinite));
      values.forEach((value, t) => {
        if (!Number.isFinite(value)) data[t * stride + p] = typical;
      });
      filled += count;
    });
  }
  const message = `NaN or flagged values in the dark hole: ${filled}. Each took the median of its pixel's other frames.`;
  return { dropped, warnings: filled > 0 ? [{ code, message }] : [] };
}
