import { extent } from "../math/select.ts";
import type { Counts } from "./counts.ts";
import { narrow, type RankedLines, valueAt } from "./ranked-lines.ts";
import { type Crossing, combine, type Sample } from "./sample.ts";
import { lineTally } from "./tally.ts";

const PRECISION = 1e-10;
const FIRST_WIDENING = 1.05;
/** Where the TPR can fall, a crossing narrower than this share of c can be stepped over. */
const SHORTEST_STEP = 0.005;

/** The target is met where the weakest detection that is needed lies above the threshold. */
interface Margin {
  threshold: RankedLines;
  weakest: RankedLines;
  scratch: Float64Array;
}

interface Point {
  c: number;
  threshold: number;
  weakest: number;
}

function evaluate({ threshold, weakest, scratch }: Margin, c: number): Point {
  return { c, threshold: valueAt(threshold, c, scratch), weakest: valueAt(weakest, c, scratch) };
}

function isMet(point: Point): boolean {
  return point.weakest > point.threshold;
}

/** Bisects in log c. Where no line turns back, those that can no longer matter are dropped. */
function bisect(start: Margin, from: Point, to: Point, monotonic: boolean): number {
  let [margin, low, high] = [start, from, to];
  while (high.c > low.c * (1 + PRECISION)) {
    if (monotonic && margin.threshold.a.length + margin.weakest.a.length > 8) {
      const span: [number, number] = [low.c, high.c];
      margin = {
        threshold: narrow(margin.threshold, span, [low.threshold, high.threshold]),
        weakest: narrow(margin.weakest, span, [low.weakest, high.weakest]),
        scratch: margin.scratch,
      };
    }
    const middle = evaluate(margin, Math.sqrt(low.c * high.c));
    if (isMet(middle)) high = middle;
    else low = middle;
  }
  return high.c;
}

/**
 * Where no line turns back, any guess will do: it is widened until it holds the crossing. A close
 * one lets the bisection drop most lines at once.
 */
function crossingNear(
  margin: Margin,
  guess: number,
  [earliest, latest]: [number, number],
): Crossing {
  const at = (c: number): Point => evaluate(margin, Math.min(Math.max(c, earliest), latest));
  let near = at(guess);
  const overshoots = isMet(near);
  for (let ratio = FIRST_WIDENING; ; ratio *= ratio) {
    if (overshoots && near.c === earliest) return earliest;
    if (!overshoots && near.c === latest) return "not-reached";
    const far = at(overshoots ? near.c / ratio : near.c * ratio);
    if (isMet(far) !== overshoots) {
      return overshoots ? bisect(margin, far, near, true) : bisect(margin, near, far, true);
    }
    near = far;
  }
}

/** Walks up in steps too short for the gap to close within one, at its fastest rate. */
function firstCrossing(margin: Margin, start: number, fastest: number): Crossing {
  let low = evaluate(margin, start);
  while (low.c < 1) {
    const step = Math.max((low.threshold - low.weakest) / fastest, SHORTEST_STEP * low.c);
    const high = evaluate(margin, Math.min(1, low.c + step));
    if (isMet(high)) return bisect(margin, low, high, false);
    low = high;
  }
  return "not-reached";
}

/** 2b′ − b. Where both are constant, as a covariance detector's are, it needs no array of its own. */
function riseOf(b: Float64Array, bTrue?: Float64Array): Pick<RankedLines, "slopes" | "factor"> {
  if (!bTrue) return { slopes: b, factor: 1 };
  const isConstant = (values: Float64Array): boolean => values.every((each) => each === values[0]);
  if (b[0] > 0 && isConstant(b) && isConstant(bTrue)) {
    return { slopes: b, factor: (2 * bTrue[0]) / b[0] - 1 };
  }
  return { slopes: b.map((value, i) => 2 * bTrue[i] - value), factor: 1 };
}

/**
 * Datasets whose statistic is known at every flux ratio: T₀·ν/c = 2a − c·b, and
 * T₁·ν/c = 2a + c·(2b′ − b). Without a model, b′ is b. T₁ may rest on other terms than T₀.
 */
export function closedFormSample(columns: Float64Array[], forCompanion = columns): Sample {
  const [[a, b], [aWith, bWith, bTrue]] = [columns, forCompanion];
  const scratch = new Float64Array(a.length);
  const [leastFall, mostFall] = extent(b);
  const { slopes: rise, factor } = riseOf(bWith, bTrue);
  const [leastRise, mostRise] = extent(rise).map((slope) => factor * slope);
  const [slowest, fastest] = [leastFall + leastRise, mostFall + mostRise];

  function limit({ falseAlarms, detections }: Counts): Crossing {
    const margin: Margin = {
      threshold: { a, slopes: b, factor: -1, rank: falseAlarms + 1 },
      weakest: { a: aWith, slopes: rise, factor, rank: detections },
      scratch,
    };
    const origin = evaluate(margin, 0);
    const gap = origin.threshold - origin.weakest;
    if (!(fastest > 0) || gap >= fastest) return "not-reached";
    if (gap <= 0) return 0;
    const earliest = gap / fastest;
    if (slowest === fastest) return earliest * (1 + PRECISION);
    if (leastFall < 0 || leastRise < 0) return firstCrossing(margin, earliest, fastest);
    const latest = Math.min(1, (gap / slowest) * (1 + 1e-6));
    // The gap closes almost in a straight line.
    const trial = evaluate(margin, Math.sqrt(earliest * latest));
    const closed = gap - (trial.threshold - trial.weakest);
    return crossingNear(margin, closed > 0 ? (trial.c * gap) / closed : latest, [earliest, latest]);
  }

  return {
    size: a.length,
    withoutCompanion: (c) => combine(a, b, -c, scratch),
    withCompanion: (c) => combine(aWith, rise, factor * c, scratch),
    limit,
    tally: (allowed) =>
      lineTally(
        { a, slopes: b, factor: -1, rank: allowed + 1 },
        { a: aWith, slopes: rise, factor },
        scratch,
      ),
  };
}
