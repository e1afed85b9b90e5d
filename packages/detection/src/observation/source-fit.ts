// A source's position and flux, by subtracting it from the frames (observations.md, "Sources").
import type { Position } from "@fluxfloor/contracts";
import { type Matrix, rowRange } from "@fluxfloor/linalg";
import { distanceBetween, pixelAt } from "../instrument/positions.ts";
import { type Field, imagesOf, scoresOf } from "./field.ts";
import { type Point, positionAt } from "./geometry.ts";
import { plus } from "./rolls.ts";
import type { StarlightFit, Subtraction, Templates } from "./subtraction.ts";

export interface SourceFit {
  position: Position;
  /** The flux ratio times the throughput. */
  amplitude: number;
  /** Its high-passed PSF at each roll. */
  images: Matrix;
  /** In λ/D, along and across the radius: the error of its position at an S/N of 1. */
  widths: number[];
}

/** In λ/D: the step of the score's derivatives, the longest move at once and in all, and the least. */
const [STEP, LONGEST_MOVE, FURTHEST, SETTLED] = [0.04, 0.25, 1, 3e-4];
/** That of an Airy pattern, in λ/D. */
export const USUAL_WIDTH = 0.5;
const [MOST_MOVES, MOST_CORRECTIONS] = [8, 20];
/** The share of a source's flux that may be left, and the least share that KLIP is taken to keep. */
const [LEFT_OVER, LEAST_KEPT] = [1e-3, 0.05];

/**
 * The amplitude whose subtraction leaves a = 0, and what the detector learns without the source.
 * KLIP shows only a share of what is left, so the steps are secants, kept within a bracket.
 */
function fitAmplitude(
  field: Field,
  subtraction: Subtraction,
  [others, images]: Matrix[],
  start: number,
): { amplitude: number; fit: StarlightFit } {
  const templates: Templates = field.rolls.map((_, r) => rowRange(images, r, r + 1));
  let [amplitude, low, high] = [start, -Infinity, Infinity];
  let last: { amplitude: number; left: number } | undefined;
  for (let step = 0; ; step++) {
    const added = plus(others, -amplitude, images);
    const fit = subtraction.learn(added);
    const { a, b } = fit(added).terms(templates);
    const left = b[0] > 0 ? a[0] / b[0] : 0;
    const slope = last ? (last.left - left) / (amplitude - last.amplitude) : 1;
    const change = left / Math.min(1, Math.max(LEAST_KEPT, slope));
    if (Math.abs(change) <= LEFT_OVER * Math.abs(amplitude) || step === MOST_CORRECTIONS) {
      return { amplitude: amplitude + left, fit };
    }
    [low, high] = left > 0 ? [amplitude, high] : [low, amplitude];
    last = { amplitude, left };
    amplitude += change;
    if (amplitude < low || amplitude > high) amplitude = (low + high) / 2;
  }
}

/** A position moved by some λ/D along and across its radius. */
export function moved(
  { geometry }: Field,
  position: Position,
  [along, across]: number[],
): Position {
  const angle = (position.angleDeg * Math.PI) / 180;
  const [y, x] = pixelAt(geometry, position);
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part(angle) * geometry.pixelsPerLambdaD);
  const point: Point = [y + along * sin + across * cos, x + along * cos - across * sin];
  return positionAt(geometry, point);
}

/**
 * Climbs the score by Newton's steps, with the detector learning anew from frames without the
 * source at each. `others` takes the other sources out. `origin` is where the source was found, or
 * null for one that is too faint to place, which stays where it is.
 */
export function fitSource(
  field: Field,
  subtraction: Subtraction,
  others: Matrix,
  start: Pick<SourceFit, "position" | "amplitude">,
  origin: Position | null,
): SourceFit {
  let { position, amplitude } = start;
  const offsets = [
    [0, 0],
    [STEP, 0],
    [-STEP, 0],
    [0, STEP],
    [0, -STEP],
  ];
  for (let move = 0; ; move++) {
    const templates = field.templates(offsets.map((offset) => moved(field, position, offset)));
    const images = imagesOf(templates);
    const fitted = fitAmplitude(field, subtraction, [others, images], amplitude);
    const { fit } = fitted;
    amplitude = fitted.amplitude;
    const z = scoresOf(fit(others).terms(templates));
    const axes = [1, 3].map((i) => {
      const bend = (2 * z[0] - z[i] - z[i + 1]) / STEP ** 2;
      const slope = (z[i] - z[i + 1]) / (2 * STEP);
      const isPeak = bend > 0 && z[0] > 0;
      return {
        step: Math.sign(slope) * Math.min(LONGEST_MOVE, isPeak ? Math.abs(slope) / bend : Infinity),
        width: isPeak && origin ? Math.sqrt(z[0] / bend) : USUAL_WIDTH,
      };
    });
    const next = moved(field, position, [axes[0].step, axes[1].step]);
    const canMove =
      origin !== null &&
      distanceBetween(next, origin) <= FURTHEST &&
      field.isInside(pixelAt(field.geometry, next)) &&
      field.psfs.share(next.separation) > 0;
    if (!canMove || distanceBetween(next, position) < SETTLED || move === MOST_MOVES) {
      return { position, amplitude, images, widths: axes.map(({ width }) => width) };
    }
    position = next;
  }
}
