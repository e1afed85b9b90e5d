import {
  type Best,
  type ContrastPoint,
  deltaMagOf,
  type Plan,
  type RawContrast,
} from "@fluxfloor/contracts";
import { row, zerosSingle } from "@fluxfloor/linalg";
import { instrumentDigest, type Loader } from "../instrument/loader.ts";
import { INTENSITY_SCALE } from "../instrument/optics.ts";
import { positionOfPixel } from "../instrument/positions.ts";
import { extent, median } from "../math/select.ts";
import { drawFirstFrames } from "../sources/draws.ts";
import { makeFrames } from "../sources/frames.ts";
import { type Scene, sceneOf } from "../sources/scene.ts";

/** A missing limit ranks as the worst, so that leaving it out cannot flatter the curve. */
function ranked(values: (number | null)[]): Float64Array {
  return Float64Array.from(values, (value) => value ?? Infinity);
}

function orNull(value: number): number | null {
  return Number.isFinite(value) && value > 0 ? value : null;
}

export function separationsOf(positions: { separation: number }[]): number[] {
  return [...new Set(positions.map(({ separation }) => separation))].sort((a, b) => a - b);
}

function pointOf(ring: Best[]): ContrastPoint {
  const [{ detector, separation, separationMas, assumes }] = ring;
  const limits = ranked(ring.map((cell) => cell.fluxRatio));
  const heldOut = ranked(ring.map((cell) => cell.heldOutFluxRatio));
  // An interval that is open below reaches 0, where a limit that is missing reaches nothing.
  const lows = ranked(ring.map((cell) => cell.heldOutFluxRatio && (cell.heldOutLow ?? 0)));
  const [lowest, highest] = extent(limits).map(orNull);
  const [heldOutLowest, heldOutHighest] = extent(heldOut).map(orNull);
  const [fluxRatio, heldOutFluxRatio] = [orNull(median(limits)), orNull(median(heldOut))];
  return {
    detector,
    separation,
    angles: ring.length,
    fluxRatio,
    heldOutFluxRatio,
    lowest,
    highest,
    heldOutLow: orNull(median(lows)),
    heldOutHigh: orNull(median(ranked(ring.map((cell) => cell.heldOutHigh)))),
    heldOutLowest,
    heldOutHighest,
    ...(separationMas === undefined ? {} : { separationMas }),
    deltaMag: deltaMagOf(fluxRatio),
    heldOutDeltaMag: deltaMagOf(heldOutFluxRatio),
    fiveSigma: orNull(median(ranked(ring.map((cell) => cell.fiveSigma ?? null)))),
    assumes,
  };
}

/** Each detector's limit against separation, over the angles there. */
export function contrastCurve(best: Best[]): ContrastPoint[] {
  return [...new Set(best.map(({ detector }) => detector))].flatMap((detector) => {
    const own = best.filter((cell) => cell.detector === detector);
    return separationsOf(own).map((separation) =>
      pointOf(own.filter((cell) => cell.separation === separation)),
    );
  });
}

/** Where one mode makes all the speckles, their mean is then good to 3%. */
const SAMPLE_FRAMES = 2048;
const BLOCK_FRAMES = 256;

/** The mean starlight in each dark-hole pixel, over the first datasets' first frames. */
function meanStarlight({ noise, model, nominal }: Scene): Float64Array {
  const mean = nominal.slice();
  const changes = zerosSingle(BLOCK_FRAMES, model.field.length);
  for (let first = 0; first < SAMPLE_FRAMES; first += BLOCK_FRAMES) {
    const frames = makeFrames(model, drawFirstFrames(noise, first, BLOCK_FRAMES), changes);
    for (let d = 0; d < BLOCK_FRAMES; d++) {
      const frame = row(frames, d);
      for (let p = 0; p < mean.length; p++) mean[p] += frame[p] / SAMPLE_FRAMES;
    }
  }
  return mean;
}

/** The starlight before any processing, in a ring 1 λ/D wide at each of a sweep's separations. */
export function rawContrast(plan: Plan, load: Loader): RawContrast {
  const instrument = load.instrument(instrumentDigest(plan));
  const scene = sceneOf(plan, load, 0);
  const starlight = meanStarlight(scene);
  const radii = Array.from(scene.pixels, (pixel) => positionOfPixel(instrument, pixel).separation);
  const halfWidth = Math.max(0.5, 0.5 / instrument.pixelsPerLambdaD);
  const items = separationsOf(plan.spec.companions).map((separation) => {
    const ring = [...radii.keys()].filter((p) => Math.abs(radii[p] - separation) <= halfWidth);
    const meanOf = (image: Float64Array): number | null =>
      orNull(ring.reduce((sum, p) => sum + image[p], 0) / ring.length / INTENSITY_SCALE);
    return { separation, contrast: meanOf(starlight), nominal: meanOf(scene.nominal) };
  });
  return { items };
}
