// An observation's frames on the pixels that are searched (observations.md, "The method", step 1).
import {
  type FloatArray,
  FluxfloorError,
  type ObservationPlan,
  type Warning,
} from "@fluxfloor/contracts";
import { type Matrix, rowRange, zeros } from "@fluxfloor/linalg";
import { measureMoments } from "../math/moments.ts";
import { median } from "../math/select.ts";
import { fillBadValues } from "../sources/bad-values.ts";
import type { Point } from "./geometry.ts";

/** Frames as they were uploaded. The last two axes are row and column. */
export interface Upload {
  shape: number[];
  data: FloatArray;
}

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
/** No dark hole is this bright, in contrast. */
const SUSPECT_MEAN = 1e-2;
/** In the scatter of a pixel's other frames. Speckles, whose tail is exponential, stay below it. */
const OUTLYING = 30;
const FEWEST_FOR_OUTLIERS = 8;

function gather(uploads: Upload[], points: Point[], factor: number): Matrix {
  const frames = uploads.flatMap(({ shape, data }) => {
    const [height, width] = shape.slice(-2);
    const count = data.length / (height * width);
    return Array.from({ length: count }, (_, t) => ({ data, width, start: t * height * width }));
  });
  const gathered = zeros(frames.length, points.length);
  frames.forEach(({ data, width, start }, t) => {
    for (let p = 0; p < points.length; p++) {
      gathered.data[t * points.length + p] =
        factor * data[start + points[p][0] * width + points[p][1]];
    }
  });
  return gathered;
}

function keepColumns(frames: Matrix, kept: number[]): Matrix {
  if (kept.length === frames.cols) return frames;
  const out = zeros(frames.rows, kept.length);
  for (let t = 0; t < frames.rows; t++) {
    for (let p = 0; p < kept.length; p++) {
      out.data[t * kept.length + p] = frames.data[t * frames.stride + kept[p]];
    }
  }
  return out;
}

export function momentsOf(frames: Matrix): { mean: Matrix; variance: Matrix } {
  return measureMoments(frames, { mean: zeros(1, frames.cols), variance: zeros(1, frames.cols) });
}

function mendingWarnings(filled: number, dropped: Point[]): Warning[] {
  const listed =
    JSON.stringify(dropped.slice(0, 5)).slice(1, -1) + (dropped.length > 5 ? ",…" : "");
  const warnings = [
    filled > 0 && {
      code: "values-filled",
      message: `NaN or flagged values in the dark hole: ${filled}. Each took the median of its pixel's other frames.`,
    },
    dropped.length > 0 && {
      code: "pixels-dropped",
      message: `Pixels that left the dark hole, being NaN or flagged in most frames of a roll or of the references: ${dropped.length} (row and column ${listed}).`,
    },
  ];
  return warnings.filter((warning) => warning !== false);
}

function checkLevel(rolls: Matrix[], starPeak: number | undefined): Warning[] {
  const { data } = momentsOf(rolls[0]).mean;
  const level = data.reduce((sum, value) => sum + Math.abs(value), 0) / data.length;
  const found = `The dark hole's mean is ${level.toPrecision(3)} of the star's peak`;
  const cure = `${starPeak ? "Check" : "If the frames are in counts, give"} starPeak: what the unocculted star would put in its peak pixel in one frame.`;
  if (!(level <= 1)) throw new FluxfloorError("invalid-frames", `${found}. ${cure}`);
  return level > SUSPECT_MEAN ? [{ code: "bright-dark-hole", message: `${found}. ${cure}` }] : [];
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
  upload: (digest: string) => Upload,
): ObservedFrames {
  const [science, references] = [spec.science, spec.reference ?? []].map((digests) =>
    gather([digests].flat().map(upload), darkHole, 1 / (spec.starPeak ?? 1)),
  );
  const all = counts.rolls.map((count, roll) =>
    rowRange(science, roll * counts.rolls[0], roll * counts.rolls[0] + count),
  );
  const mended = [...all, references].map(fillBadValues);
  const bad = new Set(mended.flatMap(({ dropped }) => dropped));
  const kept = [...darkHole.keys()].filter((p) => !bad.has(p));
  if (kept.length < FEWEST_PIXELS) {
    const message = `${bad.size} of the dark hole's ${darkHole.length} pixels are NaN or flagged in most frames, which leaves too few to search. Check the frames' DQ, and the dark hole.`;
    throw new FluxfloorError("invalid-frames", message);
  }
  const points = kept.map((p) => darkHole[p]);
  const groups = [...all, references].map((frames) => keepColumns(frames, kept));
  const rolls = groups.slice(0, -1);
  const filled = mended.reduce((sum, each) => sum + each.filled, 0);
  const warnings = [
    ...checkLevel(rolls, spec.starPeak),
    ...mendingWarnings(
      filled,
      darkHole.filter((_, p) => bad.has(p)),
    ),
    ...outlierWarnings(groups, points),
  ];
  return { points, rolls, references: groups[rolls.length], warnings };
}
