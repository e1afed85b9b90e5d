// Without a clock, detectors see two rolls as the differences of frame t and frame t + F/2
// (planning.md, "Two rolls"). A visit with a clock has any number of rolls, and no differences.
import type { Instrument, Position, Spec } from "@fluxfloor/contracts";
import { type Matrix, rowRange, subtract, toDouble } from "@fluxfloor/linalg";
import type { Report } from "../instrument/catalogue.ts";
import { psfsOf } from "../instrument/optics.ts";
import { atRolls } from "../instrument/positions.ts";
import type { Frames } from "./frames.ts";

interface Rolled {
  framesPerDataset: number;
  rollPsfs: Matrix[];
}

export function checkHalves(
  { rollDeg, framesPerDataset: frames, detectors }: Spec,
  report: Report,
): void {
  if (rollDeg === undefined) return;
  if (frames % 2 === 1) {
    report("framesPerDataset", `is ${frames}, but two rolls take half each. Use ${frames + 1}.`);
  } else if (frames < 4 && detectors.some((detector) => "uncertainty" in detector)) {
    report("framesPerDataset", "gives two rolls one difference, which has no scatter. Use 4.");
  }
}

/** How many frames, or differences, a detector sees of a dataset. */
export function scoredFrames(scene: Rolled): number {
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
function differenceRolls(frames: Frames, framesPerDataset: number): Frames {
  const half = framesPerDataset / 2;
  const { rows, cols, stride, data } = frames;
  for (let i = 0; i < rows / 2; i++) {
    const first = (i + Math.floor(i / half) * half) * stride;
    const [second, target] = [first + half * stride, i * stride];
    for (let p = 0; p < cols; p++) data[target + p] = data[first + p] - data[second + p];
  }
  return rowRange(frames, 0, rows / 2);
}

/** What detectors see of some datasets' frames, which it may overwrite. */
export function blockOf(
  scene: Rolled,
  frames: Frames,
  references: Frames,
): { frames: Frames; references: Frames; differenced?: boolean } {
  if (scene.rollPsfs.length === 1) return { frames, references };
  return { frames: differenceRolls(frames, scene.framesPerDataset), references, differenced: true };
}
