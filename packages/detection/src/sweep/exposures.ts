// A user's frames as a sweep's datasets have them: on the dark hole, scaled, and without bad values.
import type { FloatArray, ScoringOptions, Warning } from "@fluxfloor/contracts";
import { zerosSingle } from "@fluxfloor/linalg";
import { INTENSITY_SCALE } from "../instrument/optics.ts";
import { fillBadValues } from "../sources/bad-values.ts";
import { datasetRows } from "../sources/datasets.ts";
import type { Frames } from "../sources/frames.ts";
import type { Scene } from "../sources/scene.ts";
import type { BadPixels } from "./bad-pixels.ts";
import { refuseFrames } from "./check-cube.ts";

/** An array in row-major order. */
export interface Cube {
  shape: number[];
  data: FloatArray;
}

/** Cubes that have passed `checkCube`. */
export interface UserFrames extends Omit<ScoringOptions, "extension"> {
  science: Cube;
  references?: Cube;
  /** The sweep's own, to which any others must be added. */
  badPixels?: BadPixels;
}

interface Stack {
  /** Less the nominal starlight. */
  frames: Frames;
  /** The scaled intensity at any pixel of the whole frame. */
  valueAt(frame: number, pixel: number): number;
}

export interface Exposures {
  science: Stack;
  references: Stack;
  height: number;
  width: number;
  warnings: Warning[];
}

/** As many as a message has room for. */
const MOST_LISTED = 150;

/** The target's frames at each roll, then any reference frames. */
export function stacksOf(scene: Scene, frames: Frames, references: Frames): Frames[] {
  const rolls = scene.rollPsfs.map((_, roll, { length }) =>
    datasetRows(frames, roll, frames.rows / length),
  );
  return references.rows > 0 ? [...rolls, references] : rolls;
}

function gather(
  { pixels, nominal }: Scene,
  { shape, data }: Cube,
  [first, count]: number[],
  peak: number,
): Stack {
  const [height, width] = shape.slice(-2);
  const valueAt: Stack["valueAt"] = (frame, pixel) =>
    (data[(first + frame) * height * width + pixel] / peak) * INTENSITY_SCALE;
  const frames = zerosSingle(count, pixels.length);
  let [total, known] = [0, 0];
  for (let t = 0; t < count; t++) {
    for (let p = 0; p < pixels.length; p++) {
      const value = valueAt(t, pixels[p]);
      frames.data[t * pixels.length + p] = value - nominal[p];
      if (!Number.isFinite(value)) continue;
      total += value / INTENSITY_SCALE;
      known++;
    }
  }
  if (total <= known) return { frames, valueAt };
  throw refuseFrames(
    `the dark hole's mean is ${(total / known).toPrecision(3)}, brighter than the star. For frames in counts give starPeak (--star-peak), the unocculted star's peak in one frame.`,
  );
}

function refuseDropped(
  { pixels }: Scene,
  dropped: Set<number>,
  width: number,
  known: number[][],
): Error {
  const fault = `${dropped.size} of the dark hole's ${pixels.length} pixels ${dropped.size === 1 ? "is" : "are"} NaN or flagged in most frames`;
  if (2 * dropped.size > pixels.length) {
    return refuseFrames(`${fault}. Check the flags, and that the frames are this instrument's.`);
  }
  const found = [...dropped]
    .sort((a, b) => a - b)
    .map((p) => [Math.floor(pixels[p] / width), pixels[p] % width]);
  const isWhole = known.length + found.length <= MOST_LISTED;
  const list = JSON.stringify(isWhole ? [...known, ...found] : found.slice(0, MOST_LISTED));
  const rest =
    found.length > MOST_LISTED ? " Score the frames against that sweep for the rest." : "";
  return refuseFrames(
    `${fault}, which the sweep's datasets must lack too.${rest} Run the sweep again with ${isWhole ? "" : "these added to its "}badPixels: ${list}`,
  );
}

export function exposuresOf(scene: Scene, given: UserFrames): Exposures {
  const { starPeak = 1, referenceStarPeak = starPeak } = given;
  const { framesPerDataset, referenceFrames } = scene;
  const [height, width] = given.science.shape.slice(-2);
  const leading = given.references ? 0 : referenceFrames;
  const science = gather(scene, given.science, [leading, framesPerDataset], starPeak);
  const references = gather(
    scene,
    given.references ?? given.science,
    [0, referenceFrames],
    referenceStarPeak,
  );

  const mended = stacksOf(scene, science.frames, references.frames).map(fillBadValues);
  const dropped = new Set(mended.flatMap((each) => each.dropped));
  if (dropped.size > 0) throw refuseDropped(scene, dropped, width, given.badPixels ?? []);
  const filled = mended.reduce((sum, each) => sum + each.filled, 0);
  const warnings: Warning[] = [];
  if (filled > 0) {
    const all = (framesPerDataset + referenceFrames) * scene.pixels.length;
    const message = `${filled} of the dark hole's ${all} values ${filled === 1 ? "was" : "were"} NaN or flagged, and took the median of the pixel's other frames.`;
    warnings.push({ code: "filled-values", message });
  }
  if (leading > 0) {
    const message = `The cube's first ${leading} frames were taken as the reference frames. Give those as a file of their own to be sure.`;
    warnings.push({ code: "leading-references", message });
  }
  return { science, references, height, width, warnings };
}
