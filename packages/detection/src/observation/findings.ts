// Candidates and limits from the tests of each position (observations.md, "The method", step 4).
import type { Candidate, Position, Target } from "@fluxfloor/contracts";
import { distanceBetween } from "../instrument/positions.ts";
import { extent, median } from "../math/select.ts";
import { studentAbove, studentTail } from "../math/student.ts";
import { type Geometry, pointOf, positionAt } from "./geometry.ts";
import type { Estimate } from "./rings.ts";

/** Of one detector and cutoff. The rest are noise. */
const MOST_CANDIDATES = 100;
/** In λ/D. */
const LIMIT_STEP = 0.5;
const ANGLES = 36;

/** The pixels whose score is the highest within 1 λ/D. Of equals, the first is. */
function peaksOf({ width, pixels, pixelsPerLambdaD }: Geometry, estimates: Estimate[]): number[] {
  const scores = new Map(Array.from(pixels, (pixel, p) => [pixel, estimates[p].score]));
  const reach = Math.floor(pixelsPerLambdaD);
  const steps = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  const near = steps.flatMap((down) =>
    steps
      .filter((right) => Math.hypot(down, right) <= pixelsPerLambdaD)
      .map((right) => [down, right]),
  );
  return [...pixels.keys()].filter((p) => {
    const [{ score }, column] = [estimates[p], pixels[p] % width];
    const beats = ([down, right]: number[]): boolean => {
      const step = down * width + right;
      const other = scores.get(pixels[p] + step) ?? NaN;
      const wraps = column + right < 0 || column + right >= width;
      return !wraps && (other > score || (other === score && step < 0));
    };
    return !Number.isNaN(score) && !near.some(beats);
  });
}

/** `estimates` are those of each pixel, and `trials` all the tests of the whole search. */
export function candidatesOf(
  geometry: Geometry,
  estimates: Estimate[],
  { trials, known }: { trials: number; known: Position[] },
): Omit<Candidate, "detector" | "cutoff">[] {
  const candidates = peaksOf(geometry, estimates).map((p) => {
    const { fluxRatio, fluxRatioError, degrees } = estimates[p];
    const point = pointOf(geometry.pixels[p], geometry.width);
    const position = positionAt(geometry, point);
    const snr = fluxRatio / fluxRatioError;
    const pValue = studentTail(snr, degrees);
    return {
      ...position,
      fluxRatio,
      fluxRatioError,
      snr,
      pValue,
      searchPValue: Math.min(1, pValue * trials),
      row: geometry.origin[0] + point[0],
      column: geometry.origin[1] + point[1],
      known: known.some((other) => distanceBetween(position, other) <= 1),
    };
  });
  return candidates.sort((a, b) => a.pValue - b.pValue).slice(0, MOST_CANDIDATES);
}

/** Each half λ/D that the pixels span, or miss by little. */
export function limitSeparations(pixels: Position[]): number[] {
  const [inner, outer] = extent(Float64Array.from(pixels, ({ separation }) => separation));
  const first = Math.ceil((inner - 0.1) / LIMIT_STEP);
  const length = Math.floor((outer + 0.1) / LIMIT_STEP) - first + 1;
  return Array.from({ length }, (_, step) => (first + step) * LIMIT_STEP);
}

/** Gives each cell's median limit round a ring: null where no position of it can be tested. */
export function ringLimits(
  test: (position: Position) => Estimate[],
  { fpr, tpr }: Target,
): (separation: number) => (number | null)[] {
  const factors: number[] = [];
  const limitOf = ({ fluxRatioError, degrees }: Estimate): number => {
    factors[degrees] ??= studentAbove(fpr, degrees) - studentAbove(tpr, degrees);
    return fluxRatioError * factors[degrees];
  };
  return (separation) => {
    const ring = Array.from({ length: ANGLES }, (_, i) =>
      test({ separation, angleDeg: (360 * i) / ANGLES }),
    );
    return ring[0].map((_, cell) => {
      const tested = ring.map((cells) => cells[cell]).filter(({ degrees }) => degrees > 0);
      return tested.length > 0 ? median(Float64Array.from(tested, limitOf)) : null;
    });
  };
}
