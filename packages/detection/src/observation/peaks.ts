// The pixels that may hold a companion (observations.md, "The method", step 5).
import type { Position } from "@fluxfloor/contracts";
import { studentTail } from "../math/student.ts";
import { type Geometry, pointOf, positionAt } from "./geometry.ts";
import type { Estimate, RingTest } from "./rings.ts";

export interface Peak extends Estimate {
  position: Position;
  pValue: number;
}

/** Of one detector and cutoff. The rest are noise. */
const MOST_PEAKS = 100;

export function pixelPositions(geometry: Geometry): Position[] {
  return Array.from(geometry.pixels, (p) => positionAt(geometry, pointOf(p, geometry.width)));
}

export function peakAt(position: Position, estimate: Estimate): Peak {
  const { fluxRatio, fluxRatioError, degrees } = estimate;
  const pValue = degrees > 0 ? studentTail(fluxRatio / fluxRatioError, degrees) : Number.NaN;
  return { ...estimate, position, pValue };
}

/** The pixels whose score is the highest within 1 λ/D. Of equals, the first is. */
function highestPixels(geometry: Geometry, estimates: Estimate[]): number[] {
  const { height, width, pixels, pixelsPerLambdaD } = geometry;
  const scores = new Float64Array(height * width).fill(Number.NaN);
  pixels.forEach((pixel, p) => {
    scores[pixel] = estimates[p].score;
  });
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
      const other = scores[pixels[p] + step];
      const wraps = column + right < 0 || column + right >= width;
      return !wraps && (other > score || (other === score && step < 0));
    };
    return !Number.isNaN(score) && !near.some(beats);
  });
}

/** By rising p-value. `estimates` are the map's, so the best are tested again on their own rings. */
export function peaksOf(geometry: Geometry, estimates: Estimate[], test: RingTest): Peak[] {
  const best = (peaks: Peak[], count: number): Peak[] =>
    peaks
      .filter(({ degrees }) => degrees > 0)
      .sort((a, b) => a.pValue - b.pValue)
      .slice(0, count);
  const onMap = highestPixels(geometry, estimates).map((p) =>
    peakAt(positionAt(geometry, pointOf(geometry.pixels[p], geometry.width)), estimates[p]),
  );
  const tested = best(onMap, 2 * MOST_PEAKS).map(({ position }) =>
    peakAt(position, test(position)),
  );
  return best(tested, MOST_PEAKS);
}
