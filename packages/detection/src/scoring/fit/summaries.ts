// A few numbers that describe a stack of frames, each pixel in units of its scatter in the sweep.
import { dot, zeros } from "@fluxfloor/linalg";
import { measureMoments } from "../../math/moments.ts";
import type { Frames } from "../../sources/frames.ts";
import { type Templates, withoutCompanions } from "./companion.ts";

/** What the sweep's datasets are like in one stack: the references, or the target at one roll. */
export interface Expectation {
  /** |E|², which frames leave out. */
  nominal: Float64Array;
  mean: Float64Array;
  /** Of a frame among all of them. */
  deviation: Float64Array;
  /** Of a frame within its dataset. */
  variance: Float64Array;
  /** What one photon adds to a pixel; 0 where none are counted. */
  quantum: number;
  templates: Templates;
  /** What a shift of one row, and of one column, would add to the mean frame. */
  slopes: Float64Array[];
}

export interface Summary {
  level: number;
  /** Its logarithm. */
  scatter: number;
  levelPattern: number;
  /** How far the mean frame's pattern has moved, in pixels. Speckles hide that from `levelPattern`. */
  shift: number;
  scatterPattern: number;
  /** How far the lowest intensity lies below 0. */
  negative: number;
  /** How far one pixel's mean lies from the sweep's, and one value from its pixel's mean. */
  offset: number;
  spike: number;
}

export interface Spot {
  frame: number;
  /** Among the dark hole's pixels. */
  place: number;
}

export interface Description extends Summary {
  /** The mean frame less the sweep's, with any companion in it. */
  excess: Float64Array;
  spots: Record<"negative" | "offset" | "spike", Spot>;
}

/** Keeps a pixel that does not vary from deciding the scatter's pattern. */
const LEAST_SHARE = 0.02;

export function average(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

function spread(values: Float64Array): number {
  const middle = average(values);
  return Math.sqrt(average(values.map((value) => (value - middle) ** 2)));
}

/** The value that lies furthest from its pixel's centre, or furthest below it, and how far. */
function extreme(
  { rows, cols, stride, data }: Frames,
  centres: Float64Array,
  scales: Float64Array,
  side: "below" | "either",
): [number, Spot] {
  let [highest, at] = [0, 0];
  for (let t = 0; t < rows; t++) {
    for (let p = 0; p < cols; p++) {
      const away = (data[t * stride + p] - centres[p]) * scales[p];
      const size = side === "either" ? Math.abs(away) : -away;
      if (size <= highest) continue;
      highest = size;
      at = t * cols + p;
    }
  }
  return [highest, { frame: Math.floor(at / cols), place: at % cols }];
}

export function describe(frames: Frames, expected: Expectation): Description {
  const { nominal, deviation, quantum } = expected;
  const moments = measureMoments(frames, {
    mean: zeros(1, frames.cols),
    variance: zeros(1, frames.cols),
  });
  const [mean, variance] = [moments.mean.data, moments.variance.data];
  const excess = mean.map((value, p) => (value - expected.mean[p]) / deviation[p]);
  const rest = withoutCompanions(excess, expected.templates);
  // A companion's photons add to the scatter where they fall.
  const added = rest.map((left, p) => quantum * deviation[p] * Math.max(0, excess[p] - left));
  const residual = rest.map((left, p) => left / Math.sqrt(1 + added[p] / deviation[p] ** 2));
  const shares = variance.map((own, p) => own / (expected.variance[p] + added[p]));
  const share = average(shares) || Number.MIN_VALUE;

  const [negative, lowestAt] = extreme(
    frames,
    nominal.map((level) => -level),
    deviation.map((each) => 1 / each),
    "below",
  );
  const [spike, spikeAt] = extreme(
    frames,
    mean,
    added.map((more, p) => 1 / Math.sqrt(expected.variance[p] + more)),
    "either",
  );
  const sizes = residual.map(Math.abs);
  const offset = sizes.reduce((a, b) => Math.max(a, b));
  return {
    level: average(residual),
    scatter: Math.log(share) / 2,
    levelPattern: spread(residual),
    shift: Math.hypot(
      ...expected.slopes.map((slope) => dot(slope, residual) / (dot(slope, slope) || 1)),
    ),
    scatterPattern: spread(shares.map((own) => Math.log(own / share + LEAST_SHARE))),
    negative,
    offset,
    spike,
    excess,
    spots: {
      negative: lowestAt,
      spike: spikeAt,
      offset: { frame: 0, place: sizes.indexOf(offset) },
    },
  };
}
