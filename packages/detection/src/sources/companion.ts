// A companion's own photons. A sum of Poisson counts is Poisson, so they add to counted frames.
import { framesOf, rollsOf } from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import { withCumulants } from "../math/random/cumulants.ts";
import { fillPoisson, poisson } from "../math/random/poisson.ts";
import type { RandomStream } from "../math/random/stream.ts";
import { quantumOf } from "./camera.ts";
import type { Frames } from "./frames.ts";
import { scoredFrames } from "./rolls.ts";
import type { Scene } from "./scene.ts";

/** Up to this many photons in a pixel of a frame, placing each is quicker than drawing the counts. */
const FAINT = 10;
/** Past this many photons in a dataset, a weighted sum of them is drawn from three cumulants. */
const MANY = 300;

/** A companion as the scored frames hold it: at one roll, or at one less another. */
export interface Companion {
  /** How many scored frames a dataset has. */
  frames: number;
  /** For each roll, each pixel's mean number of photons a frame, and what one adds to the pixel. */
  rolls: { means: Float64Array; quantum: number }[];
}

export function companionAt(
  scene: Scene,
  quantum: number,
  index: number,
  fluxRatio: number,
): Companion {
  const rolls = scene.rollPsfs.map((psfs, roll) => ({
    means: row(psfs, index).map((x) => (fluxRatio * x) / quantum),
    quantum: roll === 0 ? quantum : -quantum,
  }));
  return { frames: scoredFrames(scene), rolls };
}

/** How many photons a companion as bright as its star gives a dataset, on average. */
export function photonsOf({ visit, rollPsfs }: Scene, index: number): number {
  const rolls = rollsOf(visit);
  const light = rollPsfs.map((psfs) => row(psfs, index).reduce((a, b) => a + b));
  return framesOf(visit, "target").reduce(
    (sum, { rollDeg, photons }) =>
      sum + (photons ? light[rolls.indexOf(rollDeg)] / quantumOf(photons) : 0),
    0,
  );
}

/** Adds a companion to each frame of the target, at that frame's roll and with its own photons. */
export function addToFrames(
  { visit, rollPsfs }: Scene,
  index: number,
  fluxRatio: number,
  stream: RandomStream,
  frameAt: (t: number) => Float32Array,
): void {
  const rolls = rollsOf(visit);
  visit.forEach(({ star, rollDeg, photons }, t) => {
    if (star !== "target") return;
    const [frame, psf] = [frameAt(t), row(rollPsfs[rolls.indexOf(rollDeg)], index)];
    const quantum = photons ? quantumOf(photons) : 0;
    const perQuantum = fluxRatio / quantum;
    for (let p = 0; p < psf.length; p++) {
      frame[p] += quantum > 0 ? quantum * poisson(stream, perQuantum * psf[p]) : fluxRatio * psf[p];
    }
  });
}

/** Adds its photons to one dataset's scored frames, which without a clock are all alike. */
export function addCompanion({ rolls }: Companion, stream: RandomStream, frames: Frames): void {
  const { rows, cols, stride, data } = frames;
  const counts = new Float64Array(rows);
  for (const { means, quantum } of rolls) {
    for (let p = 0; p < cols; p++) {
      const mean = means[p];
      if (mean > FAINT) {
        fillPoisson(stream, mean, counts);
        for (let i = 0; i < rows; i++) data[i * stride + p] += quantum * counts[i];
        continue;
      }
      // The dataset's photons, each in a frame chosen at random, are Poisson in every frame.
      for (let left = poisson(stream, rows * mean); left > 0; left--) {
        data[((stream.coarseUniform() * rows) | 0) * stride + p] += quantum;
      }
    }
  }
}

/** What a companion adds to a dataset: to w·y for some weights w, and to the sum of every σ². */
export type FilterSampler = (stream: RandomStream) => { signal: number; variance: number };

/** Each photon that can arrive: what it adds to w·y, and the running sum of how often it does. */
interface Arrivals {
  steps: Float64Array;
  cumulative: Float64Array;
}

function arrivalsOf({ frames, rolls }: Companion, weights: Float64Array): Arrivals {
  const [steps, cumulative] = [0, 1].map(() => new Float64Array(rolls.length * weights.length));
  let [total, at] = [0, 0];
  for (const { means, quantum } of rolls) {
    for (let p = 0; p < weights.length; p++, at++) {
      total += frames * means[p];
      steps[at] = (weights[p] * quantum) / frames;
      cumulative[at] = total;
    }
  }
  return { steps, cumulative };
}

function placeEach({ steps, cumulative }: Arrivals, count: number, stream: RandomStream): number {
  const total = cumulative[cumulative.length - 1];
  let sum = 0;
  for (let left = count; left > 0; left--) {
    const wanted = total * stream.coarseUniform();
    let [low, high] = [0, cumulative.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (cumulative[middle] < wanted) low = middle + 1;
      else high = middle;
    }
    sum += steps[low];
  }
  return sum;
}

/** A draw with the mean, variance and skewness of the weighted sum. */
function cumulantSampler({ steps, cumulative }: Arrivals): (stream: RandomStream) => number {
  let [mean, variance, third] = [0, 0, 0];
  for (let i = 0; i < steps.length; i++) {
    const part = (cumulative[i] - (i > 0 ? cumulative[i - 1] : 0)) * steps[i];
    mean += part;
    variance += part * steps[i];
    third += part * steps[i] * steps[i];
  }
  return (stream) => withCumulants(mean, variance, third, stream.normal());
}

/** A detector that is linear in the mean frame needs no frames of the companion, only this. */
export function filterSampler(companion: Companion, weights: Float64Array): FilterSampler {
  const { frames, rolls } = companion;
  const arrivals = arrivalsOf(companion, weights);
  const total = arrivals.cumulative[arrivals.cumulative.length - 1];
  const perPhoton = (rolls[0].quantum ** 2 * (frames - 1)) / frames ** 2;
  if (total > MANY) {
    const draw = cumulantSampler(arrivals);
    return (stream) => ({ signal: draw(stream), variance: perPhoton * total });
  }
  return (stream) => {
    const count = poisson(stream, total);
    return { signal: placeEach(arrivals, count, stream), variance: perPhoton * count };
  };
}
