// How a part of the wavefront error changes through a visit (method.md, "Visits").
import type { NoisePart, VisitFrame } from "@fluxfloor/contracts";
import { type Matrix, tabulate } from "@fluxfloor/linalg";
import type { RandomStream } from "../math/random/stream.ts";

/** Exactly one of its fields is given. */
export type Clock = Pick<
  Extract<NoisePart, { kind: "flat" }>,
  "timescaleHours" | "rampHours" | "per"
>;

type Frame = Pick<VisitFrame, "star" | "rollDeg" | "startHours" | "hours">;

/** Of u(t), the error of one mode in units of its σ. */
export interface FrameStatistics {
  /** K: the covariance of u's means over each two frames. */
  kernel: Matrix;
  /** m: each frame's mean of u². */
  meanSquare: Float64Array;
  /** f: how much the halo of the motion within each frame varies. */
  flicker: Float64Array;
}

/**
 * Each frame's mean of u from unit normals e. A wandering error is a recursion in the state s:
 * ū = fromState·s + fresh·e, then s ← keep·s + gain·e. Any other is ū = factor·e[draw].
 */
export type ClockSampler =
  | Record<"fromState" | "fresh" | "keep" | "gain", Float64Array>
  | { factor: Float64Array; draw: Int32Array; draws: number };

/** h: the covariance of u at one end of a frame with its mean over the frame, x timescales long. */
function edgeCovariance(x: number): number {
  return -Math.expm1(-x) / x;
}

function varianceOfMean(x: number): number {
  return x < 1e-3 ? 1 - x / 3 + x ** 2 / 12 - x ** 3 / 60 : (2 * (1 - edgeCovariance(x))) / x;
}

function gapHours(earlier: Frame, later: Frame): number {
  return Math.max(0, (later.startHours ?? 0) - (earlier.startHours ?? 0) - earlier.hours);
}

/** The Cholesky factor of K, as a Kalman filter gives it: one normal draw for each frame. */
function wanderingSampler(timescale: number, visit: Frame[]): ClockSampler {
  const [fromState, fresh, keep, gain] = [0, 1, 2, 3].map(() => new Float64Array(visit.length));
  let stateVariance = 0;
  visit.forEach((frame, t) => {
    const x = frame.hours / timescale;
    const overGap = t > 0 ? Math.exp(-gapHours(visit[t - 1], frame) / timescale) : 0;
    fromState[t] = edgeCovariance(x) * overGap;
    keep[t] = Math.exp(-x) * overGap;
    fresh[t] = Math.sqrt(Math.max(0, varianceOfMean(x) - fromState[t] ** 2 * stateVariance));
    const unexplained = edgeCovariance(x) - keep[t] * fromState[t] * stateVariance;
    // Where rounding leaves nothing fresh, the error is still.
    gain[t] = fresh[t] > 1e-7 ? unexplained / fresh[t] : 0;
    stateVariance = keep[t] ** 2 * stateVariance + gain[t] ** 2;
  });
  return { fromState, fresh, keep, gain };
}

function steadySampler(
  { rampHours, per }: Clock,
  visit: Frame[],
): Extract<ClockSampler, { draws: number }> {
  const states = visit.map(
    ({ star, rollDeg }) => per && (per === "roll" && star === "target" ? rollDeg : star),
  );
  const distinct = [...new Set(states)];
  return {
    factor: Float64Array.from(visit, ({ startHours, hours }) =>
      rampHours ? ((startHours ?? 0) + hours / 2) / rampHours : 1,
    ),
    draw: Int32Array.from(states, (state) => distinct.indexOf(state)),
    draws: distinct.length,
  };
}

export function clockSampler(clock: Clock, visit: Frame[]): ClockSampler {
  return clock.timescaleHours
    ? wanderingSampler(clock.timescaleHours, visit)
    : steadySampler(clock, visit);
}

/** Draws one mode's mean in each frame. */
export function drawMeans(sampler: ClockSampler, stream: RandomStream, out: Float64Array): void {
  if ("draws" in sampler) {
    const { factor, draw, draws } = sampler;
    stream.fillNormal(out, 0, draws);
    // A state's draw lies at or before its first frame, so going backwards overwrites none too soon.
    for (let t = out.length - 1; t >= 0; t--) out[t] = factor[t] * out[draw[t]];
    return;
  }
  const { fromState, fresh, keep, gain } = sampler;
  stream.fillNormal(out);
  for (let t = 0, state = 0; t < out.length; t++) {
    const normal = out[t];
    out[t] = fromState[t] * state + fresh[t] * normal;
    state = keep[t] * state + gain[t] * normal;
  }
}

export function frameStatistics(clock: Clock, visit: Frame[]): FrameStatistics {
  const { timescaleHours: timescale, rampHours = Infinity } = clock;
  const frames = visit.length;
  if (!timescale) {
    const { factor, draw } = steadySampler(clock, visit);
    return {
      kernel: tabulate(frames, frames, (s, t) => (draw[s] === draw[t] ? factor[s] * factor[t] : 0)),
      meanSquare: factor.map((mean, t) => mean ** 2 + (visit[t].hours / rampHours) ** 2 / 12),
      flicker: new Float64Array(frames),
    };
  }
  const lengths = Float64Array.from(visit, ({ hours }) => hours / timescale);
  const edges = lengths.map(edgeCovariance);
  const between = (s: number, t: number): number => {
    const gap = Math.max(gapHours(visit[s], visit[t]), gapHours(visit[t], visit[s]));
    return edges[s] * edges[t] * Math.exp(-gap / timescale);
  };
  return {
    kernel: tabulate(frames, frames, (s, t) =>
      s === t ? varianceOfMean(lengths[t]) : between(s, t),
    ),
    meanSquare: new Float64Array(frames).fill(1),
    flicker: lengths.map((x) => Math.max(0, varianceOfMean(2 * x) - varianceOfMean(x) ** 2)),
  };
}
