// An observation's frames on the pixels that are searched (observations.md, "The method", step 1).
import type { ObservationPlan, Warning } from "@fluxfloor/contracts";
import { type Matrix, row, rowRange, zeros } from "@fluxfloor/linalg";
import {
  type Cube,
  checkLevel,
  fillBadValues,
  framesOf,
  gatherPixels,
  refuseFrames,
} from "../frames/user-frames.ts";
import { measureMoments } from "../math/moments.ts";
import { median } from "../math/select.ts";
import type { Point } from "./geometry.ts";

/** In contrast: a row for each frame, and a column for each point. */
export interface ObservedFrames {
  points: Point[];
  rolls: Matrix[];
  /** It has no rows without a reference star. */
  references: Matrix;
  warnings: Warning[];
}

/** With fewer, no ring has neighbours to measure the noise in. */
export const FEWEST_PIXELS = 20;
/** In the scatter of a pixel's other frames. Speckles, whose tail is exponential, stay below it. */
const OUTLYING = 30;
const FEWEST_FOR_OUTLIERS = 8;

function keepColumns(frames: Matrix, kept: Int32Array): Matrix {
  const rows = Array.from({ length: frames.rows }, (_, t) => row(frames, t));
  return gatherPixels(rows, kept, zeros(frames.rows, kept.length), (value) => value);
}

export function momentsOf(frames: Matrix): { mean: Matrix; variance: Matrix } {
  return measureMoments(frames, { mean: zeros(1, frames.cols), variance: zeros(1, frames.cols) });
}

function droppedWarnings(dropped: Point[]): Warning[] {
  const listed =
    JSON.stringify(dropped.slice(0, 5)).slice(1, -1) + (dropped.length > 5 ? ",…" : "");
  const message = `Pixels that left the dark hole, being NaN or flagged in most frames of a roll or of the references: ${dropped.length} (row and column ${listed}).`;
  return dropped.length > 0 ? [{ code: "pixels-dropped", message }] : [];
}

/** Values far from their pixel's other frames, such as cosmic rays that nothing has flagged. */
function outliersOf(frames: Matrix): { frame: number; column: number }[] {
  const { rows, cols, stride, data } = frames;
  if (rows < FEWEST_FOR_OUTLIERS) return [];
  const { mean, variance } = momentsOf(frames);
  const typical = median(variance.data.slice());
  const found = [];
  for (let frame = 0; frame < rows && typical > 0; frame++) {
    for (let column = 0; column < cols; column++) {
      const own = (data[frame * stride + column] - mean.data[column]) ** 2 * (rows / (rows - 1));
      const others = (rows * variance.data[column] - own) / (rows - 2);
      if (own > OUTLYING ** 2 * Math.max(others, typical)) found.push({ frame, column });
    }
  }
  return found;
}

function outlierWarnings(groups: Matrix[], points: Point[]): Warning[] {
  const found = groups.map(outliersOf);
  const group = found.findIndex((outliers) => outliers.length > 0);
  if (group < 0) return [];
  const { frame, column } = found[group][0];
  const where = group === groups.length - 1 ? "the references" : `roll ${group + 1}`;
  const message = `Values over ${OUTLYING}σ from their pixel's other frames: ${found.flat().length}, the first in frame ${frame} of ${where}, at row ${points[column][0]}, column ${points[column][1]} (from 0). A cosmic ray can pass for a companion: flag it in DQ, or make it NaN.`;
  return [{ code: "outliers", message }];
}

export function observedFrames(
  { spec, frames: counts }: ObservationPlan,
  darkHole: Point[],
  upload: (digest: string) => Cube,
): ObservedFrames {
  const width = upload([spec.science].flat()[0]).shape.slice(-1)[0];
  const pixels = Int32Array.from(darkHole, ([row, column]) => row * width + column);
  const factor = 1 / (spec.starPeak ?? 1);
  const [science, references] = [spec.science, spec.reference ?? []].map((digests) => {
    const frames = [digests].flat().map(upload).flatMap(framesOf);
    return gatherPixels(frames, pixels, zeros(frames.length, pixels.length), (x) => factor * x);
  });
  const all = counts.rolls.map((count, roll) =>
    rowRange(science, roll * counts.rolls[0], roll * counts.rolls[0] + count),
  );
  const { dropped: bad, warnings: filled } = fillBadValues([...all, references], "values-filled");
  const kept = Int32Array.from(darkHole.keys()).filter((p) => !bad.has(p));
  if (kept.length < FEWEST_PIXELS) {
    const message = `${bad.size} of the dark hole's ${darkHole.length} pixels are NaN or flagged in most frames, which leaves too few to search. Check the frames' DQ, and the dark hole.`;
    throw refuseFrames(message);
  }
  const points = Array.from(kept, (p) => darkHole[p]);
  const groups = [...all, references].map((frames) => keepColumns(frames, kept));
  const rolls = groups.slice(0, -1);
  const { data: mean } = momentsOf(rolls[0]).mean;
  const level = mean.reduce((sum, value) => sum + Math.abs(value), 0) / mean.length;
  const warnings = [
    ...checkLevel(level, spec.starPeak !== undefined),
    ...filled,
    ...droppedWarnings(darkHole.filter((_, p) => bad.has(p))),
    ...outlierWarnings(groups, points),
  ];
  return { points, rolls, references: groups[rolls.length], warnings };
}
