// The test of one position against the rest of its ring (Mawet et al. 2014; observations.md, "The method").
import type { Position } from "@fluxfloor/contracts";
import { pixelAt, rolledBy } from "../instrument/positions.ts";
import { type Field, scoresOf } from "./field.ts";
import type { Point } from "./geometry.ts";
import type { Terms } from "./subtraction.ts";

/** Each number is NaN where the position cannot be tested. */
export interface Estimate {
  score: number;
  fluxRatio: number;
  fluxRatioError: number;
  degrees: number;
}

/** A map's pixels may share the steps of a wide ring, which saves most of a large search's time. */
export type RingTest = (position: Position, sharesSteps?: boolean) => Estimate;

export interface RingOptions {
  /** Kept out of the noise: the known companions, and the sources that were subtracted. */
  known: Position[];
  found: Position[];
  /** Where two rolls are differenced: a companion then also leaves a dip this far to each side. */
  dipDeg: number | undefined;
}

interface Step {
  point: Point;
  score: number;
}

/** In λ/D. */
export const KEEP_CLEAR = 1.5;
const FEWEST_NULLS = 4;
/** A ring with fewer steps clear of subtracted sources takes its steps among them too. */
const FEWEST_CLEAR = 8;
/** In λ/D: where rings count as wide, and the gap between the shared ones. */
const [WIDE, SHARED_GAP] = [12, 0.05];
const UNTESTED: Estimate = { score: NaN, fluxRatio: NaN, fluxRatioError: NaN, degrees: NaN };

/** `terms` are those at the grid's nodes. */
export function ringTest(
  { geometry, grid, psfs, isInside }: Field,
  terms: Terms,
  { known, found, dipDeg }: RingOptions,
): RingTest {
  const [scores, norms] = [scoresOf(terms), terms.b.map(Math.sqrt)].map(grid.spread);
  const withDips = (position: Position): Point[] =>
    (dipDeg ? [0, dipDeg, -dipDeg] : [0]).map((turn) =>
      pixelAt(geometry, rolledBy(position, turn)),
    );
  const clearance = (KEEP_CLEAR * geometry.pixelsPerLambdaD) ** 2;
  const clearOf = (steps: Step[], places: Point[]): Step[] =>
    steps.filter(({ point }) =>
      places.every((at) => (point[0] - at[0]) ** 2 + (point[1] - at[1]) ** 2 >= clearance),
    );
  const [knownPoints, foundPoints] = [known, found].map((each) => each.flatMap(withDips));

  function stepsFrom(start: Position): Step[] {
    const count = Math.floor(2 * Math.PI * start.separation);
    const inside: Step[] = [];
    for (let step = 0; step < count; step++) {
      const point = pixelAt(geometry, rolledBy(start, (360 * step) / count));
      if (isInside(point)) inside.push({ point, score: grid.valueAt(scores, point[0], point[1]) });
    }
    const steps = clearOf(inside, knownPoints);
    const clear = clearOf(steps, foundPoints);
    return clearOf(clear, withDips(start)).length >= FEWEST_CLEAR ? clear : steps;
  }
  const shared: Step[][] = [];
  const sharedSteps = (ring: number): Step[] => {
    shared[ring] ??= stepsFrom({ separation: ring * SHARED_GAP, angleDeg: 0 });
    return shared[ring];
  };

  return (position, sharesSteps = false) => {
    const point = pixelAt(geometry, position);
    const throughput = psfs.share(position.separation);
    if (throughput === 0 || !isInside(point)) return UNTESTED;
    const steps =
      sharesSteps && position.separation > WIDE
        ? sharedSteps(Math.round(position.separation / SHARED_GAP))
        : stepsFrom(position);
    const { count: n, mean, variance } = spreadClearOf(steps, withDips(position), clearance);
    const score = grid.valueAt(scores, ...point);
    const norm = throughput * grid.valueAt(norms, ...point);
    if (!(n >= FEWEST_NULLS && variance > 0 && norm > 0)) return UNTESTED;
    const fluxRatioError = Math.sqrt(variance * (1 + 1 / n)) / norm;
    return { score, fluxRatio: (score - mean) / norm, fluxRatioError, degrees: n - 1 };
  };
}

/** It runs for every step of every pixel's ring, so it makes no arrays. */
function spreadClearOf(
  steps: Step[],
  places: Point[],
  clearance: number,
): { count: number; mean: number; variance: number } {
  let [count, first, sum, squares] = [0, 0, 0, 0];
  for (const { point, score } of steps) {
    let isClear = true;
    for (const at of places) {
      if ((point[0] - at[0]) ** 2 + (point[1] - at[1]) ** 2 < clearance) isClear = false;
    }
    if (!isClear) continue;
    if (count++ === 0) first = score;
    sum += score - first;
    squares += (score - first) ** 2;
  }
  return { count, mean: first + sum / count, variance: (squares - sum ** 2 / count) / (count - 1) };
}
