// How much of a companion KLIP keeps when it learns from the frames that hold it (observations.md).
import type { Position } from "@fluxfloor/contracts";
import { distanceBetween } from "../instrument/positions.ts";
import { type Field, imagesOf } from "./field.ts";
import { KEEP_CLEAR } from "./rings.ts";
import { plus } from "./rolls.ts";
import type { Pass } from "./sources.ts";
import { interpolate } from "./templates.ts";

const INJECTIONS = 8;
/** Companions are injected at about the limit, since KLIP keeps less of a brighter one. */
const INJECTED_SNR = 4;
/** Where KLIP keeps less, nothing is reported. */
export const LEAST_SHARE = 0.02;
/** In λ/D: the least gap between the rings, which widens with their separation. */
const RING_GAP = 0.5;

/** The mean share of companions that comes back round a ring; NaN where none can be injected. */
function shareAt(field: Field, pass: Pass, separation: number): number {
  const { subtraction, sources, added, fit, test } = pass;
  const places = Array.from({ length: 3 * INJECTIONS }, (_, i): Position => {
    // Steps of the golden angle cover a ring evenly, however many are taken.
    return { separation, angleDeg: 137.508 * i + 40 * separation };
  })
    .filter((at) => sources.every(({ position }) => distanceBetween(at, position) > KEEP_CLEAR))
    .filter((at) => test(at).degrees > 0)
    .slice(0, INJECTIONS);
  const before = fit(added);
  const shares: number[] = [];
  const mean = (): number => shares.reduce((sum, share) => sum + share, 0) / shares.length;
  for (const position of places) {
    const templates = field.templates([position]);
    const { a, b } = before.terms(templates);
    const recovered = (expected: number): number => {
      const error = test(position).fluxRatioError * field.psfs.share(separation);
      const amplitude = (INJECTED_SNR * error) / Math.max(expected, LEAST_SHARE);
      const injected = plus(added, amplitude, imagesOf(templates));
      const after = subtraction.learn(injected)(injected).terms(templates);
      return (after.a[0] - a[0]) / (amplitude * b[0]);
    };
    shares.push(recovered(shares.length > 0 ? mean() : recovered(1)));
  }
  return mean();
}

/** The share that comes back at any separation from `inner` to `outer`. */
export function klipShare(
  field: Field,
  pass: Pass,
  [inner, outer]: number[],
): (separation: number) => number {
  if (!pass.subtraction.learnsFromScience) return () => 1;
  const shares: number[][] = [];
  for (let at = inner + RING_GAP / 2; at < outer; at += Math.max(RING_GAP, at / 6)) {
    const share = shareAt(field, pass, at);
    if (!Number.isNaN(share)) shares.push([at, share]);
  }
  return (separation) => (shares.length > 0 ? interpolate(shares, separation) : 0);
}
