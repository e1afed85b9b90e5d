import { dot } from "@fluxfloor/linalg";
import { addScaled } from "../fields/complex-matrix.ts";

export interface Evaluation {
  point: Float64Array;
  value: number;
  gradient: Float64Array;
}

export type Objective = (point: Float64Array) => Evaluation;

/** A past step, and the change of gradient over it. */
interface Secant {
  step: Float64Array;
  change: Float64Array;
  curvature: number;
}

const MEMORY = 100;
const SUFFICIENT_DECREASE = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
const MOST_TRIALS = 30;

/** −H·gradient by the two-loop recursion; with no history, a unit step downhill. */
function descent(gradient: Float64Array, history: Secant[]): Float64Array {
  const direction = gradient.map((slope) => -slope);
  const shares = history.toReversed().map(({ step, change, curvature }) => {
    const share = dot(step, direction) / curvature;
    addScaled(direction, change, -share);
    return share;
  });
  const last = history.at(-1);
  const scale = last
    ? last.curvature / dot(last.change, last.change)
    : 1 / Math.sqrt(dot(gradient, gradient));
  for (let i = 0; i < direction.length; i++) direction[i] *= scale;
  history.forEach(({ step, change, curvature }, k) => {
    addScaled(direction, step, shares[history.length - 1 - k] - dot(change, direction) / curvature);
  });
  return direction;
}

/** Yields each trial, and returns the first that meets the weak Wolfe conditions, if any does. */
function* searchLine(
  objective: Objective,
  from: Evaluation,
  direction: Float64Array,
): Generator<Evaluation, Evaluation | undefined> {
  const slope = dot(from.gradient, direction);
  if (!(slope < 0)) return undefined;
  let [tooShort, tooLong, length] = [0, Number.POSITIVE_INFINITY, 1];
  for (let trials = 0; trials < MOST_TRIALS; trials++) {
    const trial = objective(from.point.map((start, i) => start + length * direction[i]));
    yield trial;
    if (!(trial.value <= from.value + SUFFICIENT_DECREASE * length * slope)) tooLong = length;
    else if (dot(trial.gradient, direction) < SUFFICIENT_FLATTENING * slope) tooShort = length;
    else return trial;
    length = Number.isFinite(tooLong) ? (tooShort + tooLong) / 2 : 4 * length;
  }
  return undefined;
}

/**
 * Limited-memory BFGS. Yields every evaluation, so the caller decides when to stop; it ends by
 * itself only where not even the steepest descent gains anything.
 */
export function* minimise(objective: Objective, start: Float64Array): Generator<Evaluation> {
  let current = objective(start);
  yield current;
  let history: Secant[] = [];
  for (;;) {
    const next = yield* searchLine(objective, current, descent(current.gradient, history));
    if (next) {
      const { point, gradient } = current;
      const step = next.point.map((value, i) => value - point[i]);
      const change = next.gradient.map((value, i) => value - gradient[i]);
      history = [...history.slice(1 - MEMORY), { step, change, curvature: dot(step, change) }];
      current = next;
    } else if (history.length > 0) history = [];
    else return;
  }
}
