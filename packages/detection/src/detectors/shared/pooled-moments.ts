import { columnRange, copyInto, dot, gemm, row } from "@fluxfloor/linalg";
import { type Moments, measureMoments } from "../../math/moments.ts";
import type { Workspace } from "../../math/workspace.ts";
import type { Frames } from "../../sources/frames.ts";
import { coordinateCount, type Projector, project } from "./projector.ts";

/**
 * Single precision leaves about 1e-7 of the frames' power in a difference of variances. Where the
 * difference is at least this share of that power, it is good to 1e-4.
 */
const LEAST_REMAINDER = 1e-3;

function total(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/**
 * The moments of a projector's coordinates as a pooled σ sees them, at half the cost. Only the mean
 * frame's residual is formed. The residual's variance is the pixels' less the head's, spread evenly.
 * Null where the projector has no residual of those pixels, or that difference would cancel.
 */
export function pooledMoments(
  projector: Projector<Float32Array>,
  frames: Frames,
  pixels: Moments,
  workspace: Workspace,
): Moments | null {
  const { head, coupling, embedding } = projector;
  if (coupling || embedding) return null;
  const [datasets, width] = [pixels.mean.rows, coordinateCount(projector)];
  const leading = gemm(frames, head, workspace.single("head", frames.rows, head.rows), {
    transposeB: true,
  });
  const out = workspace.moments("observables", datasets, width);
  const removed = measureMoments(leading, {
    mean: columnRange(out.mean, 0, head.rows),
    variance: columnRange(out.variance, 0, head.rows),
  });
  for (let d = 0; d < datasets; d++) {
    const [mean, variance] = [row(pixels.mean, d), total(row(pixels.variance, d))];
    const remainder = variance - total(row(removed.variance, d));
    if (remainder < LEAST_REMAINDER * Math.sqrt(variance * (variance + dot(mean, mean))))
      return null;
    row(out.variance, d).fill(remainder / head.cols, head.rows);
  }
  const means = project(
    projector,
    copyInto(pixels.mean, workspace.single("mean frames", datasets, head.cols)),
    workspace.single("mean observables", datasets, width),
    workspace.single("head", datasets, head.rows),
  );
  copyInto(means, out.mean);
  return out;
}
