// Whether a source is more than a point (observations.md, "Sources").
import type { Position } from "@fluxfloor/contracts";
import type { Matrix } from "@fluxfloor/linalg";
import { pixelAt } from "../instrument/positions.ts";
import { exactTerms, type Field, scoresOf } from "./field.ts";
import { moved } from "./source-fit.ts";
import type { Pass } from "./sources.ts";

/** In λ/D: where the score is read, just outside the source's core. */
const DISTANCE = 1.25;
const DIRECTIONS = 12;
/** Beside a point, noise seldom leaves this many σ on one side, or on two opposite sides together. */
const [ONE_SIDE, BOTH_SIDES] = [3.5, 3];
/** An error in the PSF seldom leaves this share of the source's own score. */
const LEAST_SHARE = 1 / 3;

/** `added` takes the source out of the frames. `amplitude` is its flux ratio times the throughput. */
export function leavesMore(
  field: Field,
  pass: Pass,
  added: Matrix,
  { position, amplitude }: { position: Position; amplitude: number },
): boolean {
  const around = Array.from({ length: DIRECTIONS }, (_, i) => {
    const angle = (2 * Math.PI * i) / DIRECTIONS;
    return moved(field, position, [DISTANCE * Math.cos(angle), DISTANCE * Math.sin(angle)]);
  });
  const [terms] = exactTerms(field, [position, ...around], [pass.fit(added)]);
  const norm = Math.sqrt(terms.b[0]);
  const noise = pass.test(position).fluxRatioError * field.psfs.share(position.separation) * norm;
  const left = scoresOf(terms)
    .slice(1)
    .map((score, i) => (field.isInside(pixelAt(field.geometry, around[i])) ? score : 0));
  const least = LEAST_SHARE * amplitude * norm;
  return left.some((score, i) => {
    const both = (score + left[(i + DIRECTIONS / 2) % DIRECTIONS]) / 2;
    return (
      score > Math.max(least, ONE_SIDE * noise) ||
      both > Math.max(least, (BOTH_SIDES * noise) / Math.SQRT2)
    );
  });
}
