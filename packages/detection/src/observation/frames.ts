// An observation's frames on the pixels that are searched (observations.md, "The method", step 1).
import type { ObservationPlan, ObservedFrame, Warning } from "@fluxfloor/contracts";
import { type Matrix, row, zeros } from "@fluxfloor/linalg";
import {
  type Cube,
  checkLevel,
  fillBadValues,
  framesOf,
  gatherPixels,
  refuseFrames,
} from "../frames/user-frames.ts";
import { momentsOf } from "../math/moments.ts";
import { median } from "../math/select.ts";
import { type Alignment, alignCutouts } from "./alignment/shifts.ts";
import { type Camera, offsetOf } from "./camera.ts";
import { type Geometry, geometryOf, type Point } from "./geometry.ts";
import { groupRolls, indicesOf, rowsAt } from "./rolls.ts";

export interface ObservedFrames {
  /** In the camera's frame. */
  points: Point[];
  table: ObservedFrame[];
  /** In contrast: a row for each frame of the table, and a column for each point. */
  values: Matrix;
  /** Of the frames as they were given. */
  alignment: Alignment;
  warnings: Warning[];
}

/** The dark hole's box and a margin, cut from each frame about its own star. */
export interface Cutouts extends Geometry {
  /** In contrast, and NaN where a value is bad or outside its frame. */
  images: Float64Array[];
}

/** With fewer, no ring has neighbours to measure the noise in. */
export const FEWEST_PIXELS = 20;
/** In the scatter of a pixel's other frames. Speckles, whose tail is exponential, stay below it. */
const OUTLYING = 30;
const FEWEST_FOR_OUTLIERS = 8;
/** In pixels: room for a frame to be shifted. */
const MARGIN = 6;
/** A bad value takes its median from the frames of its roll where rolls have this many. */
const FEWEST_FOR_MEDIAN = 3;

function cutoutsOf(
  table: ObservedFrame[],
  camera: Camera,
  upload: (digest: string) => Cube,
): Cutouts {
  const box = geometryOf(camera.darkHole, camera.sampling, MARGIN);
  const cubes = new Map(
    [...new Set(table.map((frame) => frame.upload))].map((digest) => {
      const cube = upload(digest);
      return [digest, { size: cube.shape.slice(-2), frames: framesOf(cube) }];
    }),
  );
  const images = table.map((frame) => {
    const {
      size: [height, width],
      frames,
    } = cubes.get(frame.upload) as { size: number[]; frames: Cube["data"][] };
    const [top, left] = offsetOf(frame, camera.sampling).map((by, axis) => by + box.origin[axis]);
    const [data, image] = [
      frames[frame.index],
      new Float64Array(box.height * box.width).fill(Number.NaN),
    ];
    for (let y = Math.max(0, top); y < Math.min(height, top + box.height); y++) {
      for (let x = Math.max(0, left); x < Math.min(width, left + box.width); x++) {
        image[(y - top) * box.width + x - left] = frame.scale * data[y * width + x];
      }
    }
    return image;
  });
  return { ...box, images };
}

/** The frames among which a pixel should not change, by name: each roll, and the references. */
function stacksOf(
  plan: ObservationPlan,
  table: ObservedFrame[],
  camera: Camera,
): Map<string, number[]> {
  const rolls = groupRolls(table, camera.outerLambdaD, plan.spec.rollDeg !== undefined);
  const isByRoll =
    rolls.length <= 2 || rolls.every(({ frames }) => frames.length >= FEWEST_FOR_MEDIAN);
  const science: [string, number[]][] = isByRoll
    ? rolls.map(({ frames }, r) => [`roll ${r + 1}`, frames])
    : [["the target", indicesOf(table, "target")]];
  return new Map([...science, ["the references", indicesOf(table, "reference")]]);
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

function outlierWarnings(groups: Matrix[], names: string[], points: Point[]): Warning[] {
  const found = groups.map(outliersOf);
  const group = found.findIndex((outliers) => outliers.length > 0);
  if (group < 0) return [];
  const { frame, column } = found[group][0];
  const message = `Values over ${OUTLYING}σ from their pixel's other frames: ${found.flat().length}, the first in frame ${frame} of ${names[group]}, at row ${points[column][0]}, column ${points[column][1]} (from 0). A cosmic ray can pass for a companion: flag it in DQ, or make it NaN.`;
  return [{ code: "outliers", message }];
}

export function observedFrames(
  plan: ObservationPlan,
  table: ObservedFrame[],
  camera: Camera,
  upload: (digest: string) => Cube,
): ObservedFrames {
  const { darkHole } = camera;
  const cutouts = cutoutsOf(table, camera, upload);
  const alignment = alignCutouts(cutouts, table, plan.spec.align ?? false);
  const whole = zeros(table.length, darkHole.length);
  gatherPixels(cutouts.images, cutouts.pixels, whole, (value) => value);

  const stacks = stacksOf(plan, table, camera);
  const mended = [...stacks.values()].map((frames) => rowsAt(whole, frames));
  const { dropped, warnings: filled } = fillBadValues(mended, "values-filled");
  const kept = Int32Array.from(darkHole.keys()).filter((p) => !dropped.has(p));
  if (kept.length < FEWEST_PIXELS) {
    throw refuseFrames(
      `${dropped.size} of the dark hole's ${darkHole.length} pixels are NaN or flagged in most frames, which leaves too few to search. Check the frames' DQ, and the dark hole.`,
    );
  }
  const rows: Float64Array[] = [];
  [...stacks.values()].forEach((frames, s) => {
    for (const [i, t] of frames.entries()) rows[t] = row(mended[s], i);
  });
  const values = gatherPixels(rows, kept, zeros(table.length, kept.length), (value) => value);

  const points = Array.from(kept, (p) => darkHole[p]);
  const groups = [...stacks.values()].map((frames) => rowsAt(values, frames));
  const { data: mean } = momentsOf(groups[0]).mean;
  const level = mean.reduce((sum, value) => sum + Math.abs(value), 0) / mean.length;
  const inFrames = ([y, x]: Point): Point => [y + camera.origin[0], x + camera.origin[1]];
  const warnings = [
    ...checkLevel(level, plan.spec.starPeak !== undefined),
    ...filled,
    ...droppedWarnings(darkHole.filter((_, p) => dropped.has(p)).map(inFrames)),
    ...outlierWarnings(groups, [...stacks.keys()], points.map(inFrames)),
  ];
  return { points, table, values, alignment, warnings };
}
