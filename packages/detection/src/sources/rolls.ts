// With two rolls, detectors see the differences of frame t and frame t + F/2 (planning.md, "Two rolls").
import type { Instrument, Spec } from "@fluxfloor/contracts";
import { type Matrix, rowRange, subtract, toDouble } from "@fluxfloor/linalg";
import { psfsOf } from "../instrument/optics.ts";
import { rolledBy } from "../instrument/positions.ts";
import type { Frames } from "./frames.ts";

type Rolled = Pick<Spec, "companions" | "rollDeg">;

/** How many frames, or differences, a detector sees of a dataset. */
export function scoredFrames(scene: { framesPerDataset: number; rollPsfs: Matrix[] }): number {
  return scene.framesPerDataset / scene.rollPsfs.length;
}

/** The companions' PSFs at each roll. */
export function rollPsfsOf(instrument: Instrument, pixels: Int32Array, spec: Rolled): Matrix[] {
  const { companions, rollDeg } = spec;
  const first = psfsOf(instrument, pixels, companions);
  if (!rollDeg) return [first];
  const rolled = companions.map((each) => rolledBy(each, rollDeg));
  return [first, psfsOf(instrument, pixels, rolled)];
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
