// The test of one position against the rest of its ring (Mawet et al. 2014; observations.md, "The method").
import type { Position } from "@fluxfloor/contracts";
import { distanceBetween, pixelAt, rolledBy } from "../instrument/positions.ts";
import { type Geometry, insideTest } from "./geometry.ts";
import type { Grid } from "./grid.ts";

/** At the grid's positions, for one detector and cutoff. */
export interface GridScores {
  /** z = a/√b */
  score: Float64Array;
  /** √b */
  norm: Float64Array;
}

/** Each number is NaN where the position cannot be tested. */
export interface Estimate {
  score: number;
  fluxRatio: number;
  fluxRatioError: number;
  degrees: number;
}

export interface RingOptions {
  known: Position[];
  /** Where two rolls are differenced: a companion then also leaves a dip this far to each side. */
  dipDeg: number | undefined;
  share(separation: number): number;
}

/** In λ/D. */
const KEEP_CLEAR = 1.5;
const FEWEST_NULLS = 4;
const UNTESTED: Estimate = { score: NaN, fluxRatio: NaN, fluxRatioError: NaN, degrees: NaN };

/** Gives a position's estimate for each of `cells`. */
export function ringTest(
  geometry: Geometry,
  grid: Grid,
  cells: GridScores[],
  { known, dipDeg, share }: RingOptions,
): (position: Position) => Estimate[] {
  const isInside = insideTest(geometry);
  const withDips = (position: Position): Position[] =>
    (dipDeg ? [0, dipDeg, -dipDeg] : [0]).map((turn) => rolledBy(position, turn));
  const sources = known.flatMap(withDips);
  return (position) => {
    const count = Math.floor(2 * Math.PI * position.separation);
    const avoided = [...withDips(position), ...sources];
    const nulls = Array.from({ length: count }, (_, step) =>
      rolledBy(position, (360 * step) / count),
    )
      .filter((place) => avoided.every((other) => distanceBetween(place, other) >= KEEP_CLEAR))
      .map((place) => pixelAt(geometry, place))
      .filter(isInside)
      .map(grid.sampler);
    const [point, left, n] = [
      pixelAt(geometry, position),
      share(position.separation),
      nulls.length,
    ];
    if (n < FEWEST_NULLS || left === 0 || !isInside(point)) return cells.map(() => UNTESTED);
    const here = grid.sampler(point);
    return cells.map(({ score: scores, norm: norms }) => {
      const others = nulls.map((sample) => sample(scores));
      const mean = others.reduce((sum, z) => sum + z) / n;
      const variance = others.reduce((sum, z) => sum + (z - mean) ** 2, 0) / (n - 1);
      const [score, norm] = [here(scores), left * here(norms)];
      if (!(variance > 0 && norm > 0)) return UNTESTED;
      const fluxRatioError = Math.sqrt(variance * (1 + 1 / n)) / norm;
      return { score, fluxRatio: (score - mean) / norm, fluxRatioError, degrees: n - 1 };
    });
  };
}
