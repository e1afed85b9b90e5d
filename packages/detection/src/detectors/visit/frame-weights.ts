// Each pattern's least noisy weights over frames, among those that sum to 0. A long visit has too
// many frames to solve for each pattern, and too many to keep a weight for each frame and pixel. So
// a few patterns are solved exactly, and every pattern then mixes the sums that those few needed.
import {
  copyInto,
  dot,
  type Matrix,
  matrixOf,
  multiply,
  row,
  rowRange,
  solvePositive,
  toDouble,
  transpose,
  zeros,
} from "@fluxfloor/linalg";
import { extendSpan } from "../shared/klip.ts";
import type { RollSums } from "./rolls.ts";
import { ofSums } from "./speckles.ts";

/** A pattern's covariance over frames is the sum of these matrices, each times the pattern's power. */
export interface FrameNoise {
  /** A matrix, or its diagonal where frames are independent. */
  overFrames: Matrix | Float64Array;
  powers: Float64Array;
}

export interface FrameWeights {
  /** Orthonormal rows over the frames, each of which sums to 0. */
  sums: Matrix;
  /** A row for each pattern: element (i, roll) weighs sum i for a companion seen at that roll. */
  gains: Matrix;
}

/** Sums are added until no sampled pattern loses more than this share of its squared S/N. */
const MOST_LOSS = 0.03;
export const MOST_ADDED_SUMS = 14;
/** The ratio between the places of the patterns that are solved exactly. */
const SAMPLE_RATIO = 1.4;

/** Solves M·w = s for each row s, with pattern k's M. Null where M is singular. */
function solveFor(noise: FrameNoise[], k: number, signals: Matrix): Matrix | null {
  const covariance = zeros(signals.cols, signals.cols);
  const sum = covariance.data;
  for (const { overFrames, powers } of noise) {
    const [values, step] =
      "data" in overFrames ? [overFrames.data, 1] : [overFrames, signals.cols + 1];
    const power = powers[k];
    for (let i = 0; i < values.length; i++) sum[i * step] += power * values[i];
  }
  return solvePositive(covariance, toDouble(signals));
}

/** M⁻¹·(s − k·1) for each roll's s, where k makes the weights sum to 0. */
function exactWeights(noise: FrameNoise[], k: number, members: Matrix): Matrix | null {
  const signals = zeros(members.rows + 1, members.cols);
  copyInto(members, rowRange(signals, 0, members.rows));
  const ones = row(signals, members.rows).fill(1);
  const solved = solveFor(noise, k, signals);
  if (!solved) return null;
  const still = row(solved, members.rows);
  for (let r = 0; r < members.rows; r++) {
    const own = row(solved, r);
    const share = dot(own, ones) / dot(still, ones);
    own.set(own.map((weight, t) => weight - share * still[t]));
  }
  return rowRange(solved, 0, members.rows);
}

function samplesOf(patterns: number): number[] {
  const places = new Set([patterns - 1]);
  for (let place = 1; place < patterns; place *= SAMPLE_RATIO) places.add(Math.floor(place) - 1);
  return [...places];
}

/** Removes what rounding leaves of a mean, so that still starlight cancels to the last digit. */
function centred(sums: Matrix): Matrix {
  for (let i = 0; i < sums.rows; i++) {
    const weights = row(sums, i);
    const mean = weights.reduce((a, b) => a + b) / weights.length;
    weights.set(weights.map((weight) => weight - mean));
  }
  return sums;
}

/** Null where some pattern's covariance is singular to working precision. */
export function frameWeights(noise: FrameNoise[], rolls: RollSums): FrameWeights | null {
  const { members, lessBase } = rolls;
  const patterns = noise[0].powers.length;
  const samples = samplesOf(patterns).map((k) => ({ k, exact: exactWeights(noise, k, members) }));
  let sums = extendSpan(zeros(0, members.cols), lessBase);
  for (let added = 0; ; added++) {
    const reduced = noise.map((each) => ({ ...each, overFrames: ofSums(sums, each.overFrames) }));
    const signals = multiply(members, sums, { transposeB: true });
    let worst: { loss: number; weights?: Matrix } = { loss: MOST_LOSS };
    for (const { k, exact } of added < MOST_ADDED_SUMS ? samples : []) {
      const mixed = solveFor(reduced, k, signals);
      if (!exact || !mixed) return null;
      for (let r = 0; r < members.rows; r++) {
        const loss = 1 - dot(row(mixed, r), row(signals, r)) / dot(row(exact, r), row(members, r));
        if (loss > worst.loss) worst = { loss, weights: rowRange(exact, r, r + 1) };
      }
    }
    if (worst.weights) {
      sums = centred(extendSpan(sums, worst.weights));
      continue;
    }
    const gains = zeros(patterns, sums.rows * members.rows);
    for (let k = 0; k < patterns; k++) {
      const mixed = solveFor(reduced, k, signals);
      if (!mixed) return null;
      copyInto(transpose(mixed), matrixOf(sums.rows, members.rows, row(gains, k)));
    }
    return { sums, gains };
  }
}
