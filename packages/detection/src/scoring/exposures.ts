// A user's frames as a sweep's datasets have them: on the dark hole, scaled, and without bad values.
import type { FloatArray, ScoringOptions, Warning } from "@fluxfloor/contracts";
import { zerosSingle } from "@fluxfloor/linalg";
import {
  type Cube,
  checkLevel,
  fillBadValues,
  framesOf,
  gatherPixels,
  refuseFrames,
} from "../frames/user-frames.ts";
import { INTENSITY_SCALE } from "../instrument/optics.ts";
import { datasetRows } from "../sources/datasets.ts";
import type { Frames } from "../sources/frames.ts";
import type { Scene } from "../sources/scene.ts";
import type { BadPixels } from "../sweep/bad-pixels.ts";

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

function gather({ pixels, nominal }: Scene, frames: FloatArray[], peak = 1): Stack {
  let [total, known] = [0, 0];
  const gathered = gatherPixels(
    frames,
    pixels,
    zerosSingle(frames.length, pixels.length),
    (value, p) => {
      if (Number.isFinite(value)) [total, known] = [total + value / peak, known + 1];
      return (value / peak) * INTENSITY_SCALE - nominal[p];
    },
  );
  // The fit to the sweep says more than the warning of a bright dark hole would.
  checkLevel(total / known, peak !== 1);
  return { frames: gathered, valueAt: (t, pixel) => (frames[t][pixel] / peak) * INTENSITY_SCALE };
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
  const { starPeak, referenceStarPeak = starPeak } = given;
  const [height, width] = given.science.shape.slice(-2);
  const leading = given.references ? 0 : scene.referenceFrames;
  const frames = framesOf(given.science);
  const others = given.references ? framesOf(given.references) : frames.slice(0, leading);
  const science = gather(scene, frames.slice(leading), starPeak);
  const references = gather(scene, others, referenceStarPeak);
  const stacks = stacksOf(scene, science.frames, references.frames);
  const { dropped, warnings } = fillBadValues(stacks, "filled-values");
  if (dropped.size > 0) throw refuseDropped(scene, dropped, width, given.badPixels ?? []);
  if (leading > 0) {
    const message = `The cube's first ${leading} frames were taken as the reference frames. Give those as a file of their own to be sure.`;
    warnings.push({ code: "leading-references", message });
  }
  return { science, references, height, width, warnings };
}
