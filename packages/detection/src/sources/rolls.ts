// With two rolls, detectors see the differences of frame t and frame t + F/2 (planning.md, "Two rolls").
import type { Instrument, Position } from "@fluxfloor/contracts";
import { type Matrix, rowRange, subtract, toDouble } from "@fluxfloor/linalg";
import { psfsOf } from "../instrument/optics.ts";
import { atRolls } from "../instrument/positions.ts";
import type { Frames } from "./frames.ts";

/** How many frames, or differences, a detector sees of a dataset. */
export function scoredFrames(scene: { framesPerDataset: number; rollPsfs: Matrix[] }): number {
  return scene.framesPerDataset / scene.rollPsfs.length;
}

/** The companions' PSFs at each roll. */
export function rollPsfsOf(
  instrument: Instrument,
  pixels: Int32Array,
  companions: Position[],
  rolls: number[],
): Matrix[] {
  return rolls.map((roll) => psfsOf(instrument, pixels, atRolls(companions, [roll])));
}

/** x as detectors see it: x(θ), less x(θ + δ) with two rolls. */
export function scoredPsfs([first, second]: Matrix[]): Matrix {
  if (!second) return first;
  const difference = toDouble(first);
  subtract(second, difference);
  return difference;
}

/** Each dataset's differences, written over the first half of the frames. */
export function differenceRolls(frames: Frames, framesPerDataset: number): Frames {
  const half = framesPerDataset / 2;
  const { rows, cols, stride, data } = frames;
  for (let i = 0; i < rows / 2; i++) {
    const first = (i + Math.floor(i / half) * half) * stride;
    const [second, target] = [first + half * stride, i * stride];
    for (let p = 0; p < cols; p++) data[target + p] = data[first + p] - data[second + p];
  }
  return rowRange(frames, 0, rows / 2);
}
