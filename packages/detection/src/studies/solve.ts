// Finds the value of a field at which a limit is the one wanted (docs/studies.md). Each step
// depends on the samples so far alone, so a search can be taken up again by any process.
import type { StudyRow } from "@fluxfloor/contracts";
import { type CurvePoint, localCurve } from "./local-curve.ts";

export interface SolveRange {
  fluxRatio: number;
  /** Below `to`. */
  from: number;
  to: number;
  /** The field takes only multiples of this whole number. Without it, any number. */
  multiple?: number;
  /** The field is the hours of a cycle, whose limit jumps either way where one more cycle fits. */
  jumps?: boolean;
}

/** A sweep at one value of the field. A rough one has fewer datasets, and only shows the way. */
export interface Trial {
  value: number;
  isRough: boolean;
}

/** One detector's and companion's limit in a trial: Infinity where none is reached. */
export interface Sample extends Trial {
  limit: number;
  low: number | null;
  high: number | null;
}

/** A trial that a search asks for. One whose log(value) is within `slack` would do as well. */
export interface TrialRequest extends Trial {
  slack: number;
}

export interface Finding<S> extends Required<Pick<StudyRow, "solution" | "reachedWhen">> {
  low: number | null;
  high: number | null;
  reason: "always-reached" | "never-reached" | null;
  /** That at the solution, or else the closest. */
  sample: S;
}

/** y is log(limit ÷ the limit wanted). */
type Point<S extends Sample = Sample> = CurvePoint & { sample: S };
type Bracket<S extends Sample = Sample> = [Point<S>, Point<S>];

/** The share of its interval's half-width within which a limit counts as the one wanted. */
const TOLERANCE = 1 / 3;
/** For a limit whose interval is open at both ends. */
const UNKNOWN_HALF_WIDTH = 0.15;
/** From nearer than this in y, one more step comes as close as a rough trial can tell. */
const NEAR = 1.2;
const ROUGH_SLACK = 0.3;
/** A slope is local if it comes from within this much in y, or if the curve bends less than this. */
const LOCAL = 0.7;
const MOST_BEND = 0.15;
const DIGITS = 5;
/** Where a limit jumps, points nearer than this in x do not give its slope. */
const ACROSS_JUMP = 0.35;

function pointOf<S extends Sample>(sample: S, { fluxRatio }: SolveRange): Point<S> {
  const { value, limit, low, high } = sample;
  const sides = [low, high].flatMap((end) => (end ? Math.abs(Math.log(end / limit)) : []));
  const halfWidth = sides.reduce((sum, side) => sum + side / sides.length, 0) || UNKNOWN_HALF_WIDTH;
  return { x: Math.log(value), y: Math.log(limit / fluxRatio), halfWidth, sample };
}

/** By rising value. A full trial takes the place of a rough one at its value. */
function pointsOf<S extends Sample>(samples: S[], search: SolveRange): Point<S>[] {
  const full = new Set(samples.filter(({ isRough }) => !isRough).map(({ value }) => value));
  return samples
    .filter(({ isRough, value }) => !(isRough && full.has(value)))
    .map((sample) => pointOf(sample, search))
    .sort((a, b) => a.x - b.x);
}

/** Whether the side of the target on which a point lies can be relied on. */
function isClear({ y, halfWidth, sample }: Point): boolean {
  return !sample.isRough || Math.abs(y) > 2 * halfWidth;
}

function closest<P extends Point>(points: P[]): P {
  const distance = (point: Point): number =>
    Math.abs(point.y) + (point.sample.isRough ? point.halfWidth : 0);
  return points.reduce((best, point) => (distance(point) < distance(best) ? point : best));
}

/** The narrowest pair of neighbours on opposite sides of the target. A jump upwards comes last. */
function findBracket<S extends Sample>(
  clear: Point<S>[],
  { jumps }: SolveRange,
): Bracket<S> | undefined {
  const cost = ([left, right]: Bracket): number =>
    right.x - left.x + (jumps && right.y > 0 ? 1000 : 0);
  return clear
    .slice(1)
    .map((right, i): Bracket<S> => [clear[i], right])
    .filter(([left, right]) => left.y > 0 !== right.y > 0)
    .sort((a, b) => cost(a) - cost(b))[0];
}

export function valueAt(x: number, { from, to, multiple }: SolveRange): number {
  const value = multiple
    ? multiple * Math.round(Math.exp(x) / multiple)
    : Number(Math.exp(x).toPrecision(DIGITS));
  return Math.min(Math.max(value, from), to);
}

/**
 * The limit's interval, carried through the local curve. `across` are values that it must also
 * span. An end is open where the curve levels off, or leaves the range, before it gets there.
 */
function found<S extends Sample>(
  point: Point<S>,
  points: Point[],
  search: SolveRange,
  across?: Bracket,
): Finding<S> {
  const { sample } = point;
  const apart = points.filter(({ x }) => !search.jumps || Math.abs(x - point.x) > ACROSS_JUMP);
  const curve = localCurve(point, apart) ?? localCurve(point, points);
  const slope = across ? across[1].y - across[0].y : curve?.slope;
  const [bright, faint] = [sample.high, sample.low].map((end) =>
    end && curve ? Math.exp(curve.crossing(Math.log(sample.limit / end))) : Number.NaN,
  );
  const rises = (slope ?? 0) > 0;
  const spanned = (across ?? [point]).map((each) => each.sample.value);
  const low = Math.min(rises ? bright : faint, ...spanned);
  const high = Math.max(rises ? faint : bright, ...spanned);
  return {
    solution: sample.value,
    low: low >= search.from ? low : null,
    high: high <= search.to ? high : null,
    reason: null,
    reachedWhen: slope === undefined ? null : rises ? "at-most" : "at-least",
    sample,
  };
}

/** A trial at `value`, on the way from `anchor`. It may stray halfway to the nearest of `bounds`. */
function requestAt(
  value: number,
  anchor: Point,
  slope: number | undefined,
  bounds: Point[],
): TrialRequest {
  const isRough = slope === undefined || Math.abs(anchor.y) > NEAR;
  const reach = isRough ? ROUGH_SLACK : (TOLERANCE * anchor.halfWidth) / 2;
  const room = bounds.map(({ x }) => Math.abs(Math.log(value) - x) / 2);
  return { value, isRough, slack: Math.min(reach / Math.abs(slope ?? 1), ...room) };
}

/** A trial beside a solution, where the curve bends and only far points give its slope. */
function slopeTrial(hit: Point, points: Point[], search: SolveRange): TrialRequest[] | undefined {
  const curve = localCurve(hit, points);
  if (!curve || curve.reach < LOCAL || curve.bend < MOST_BEND) return undefined;
  const value = valueAt(curve.crossing(hit.y + 0.6 * LOCAL), search);
  const slack = Math.abs(Math.log(value) - hit.x) / 3;
  const isServed = points.some(({ x }) => Math.abs(Math.log(value) - x) <= 1.5 * slack);
  return value > 0 && !isServed ? [{ value, isRough: true, slack }] : undefined;
}

function inFull({ sample }: Point): TrialRequest {
  return { value: sample.value, isRough: false, slack: 0 };
}

function narrow<S extends Sample>(
  bracket: Bracket<S>,
  points: Point<S>[],
  search: SolveRange,
): Finding<S> | TrialRequest[] {
  const [left, right] = bracket;
  const anchor = closest(points.filter(({ x }) => x >= left.x && x <= right.x));
  const curve = localCurve(anchor, points);
  const [least, most] = [left.sample.value, right.sample.value];
  const crossing = curve?.crossing(0) ?? Number.NaN;
  const middle = valueAt((left.x + right.x) / 2, search);
  const aimed = crossing > left.x && crossing < right.x ? valueAt(crossing, search) : middle;
  const { multiple } = search;
  const inside = multiple ? Math.min(Math.max(aimed, least + multiple), most - multiple) : aimed;
  const value = [inside, middle].find((each) => each > least && each < most);
  if (value !== undefined && right.x - left.x > anchor.halfWidth / 10) {
    const request = requestAt(value, anchor, curve?.slope, bracket);
    const isTried = points.some(({ sample }) => sample.value === value);
    return [isTried ? { value, isRough: false, slack: 0 } : request];
  }
  // The limit jumps past the target here, or no whole number lies between.
  const rough = bracket.filter(({ sample }) => sample.isRough);
  if (rough.length > 0) return rough.map(inFull);
  return found(left.y > 0 ? right : left, points, search, bracket);
}

/** With every clear point on one side: follows the curve outward, and failing that tries the ends. */
function widen<S extends Sample>(
  points: Point<S>[],
  search: SolveRange,
): Finding<S> | TrialRequest[] {
  const anchor = closest(points);
  const clear = points.filter(isClear);
  const curve = localCurve(anchor, points);
  const value = valueAt(curve?.crossing(0) ?? Number.NaN, search);
  const isUntried = (wanted: number): boolean =>
    points.every(({ sample }) => sample.value !== wanted);
  const isBeyond =
    clear.every(({ sample }) => sample.value < value) ||
    clear.every(({ sample }) => sample.value > value);
  if (value > 0 && isUntried(value) && (isBeyond || !isClear(anchor))) {
    const request = requestAt(value, anchor, curve?.slope, clear);
    const isEnd = value === search.from || value === search.to;
    return [isEnd ? { value, isRough: true, slack: 0 } : request];
  }
  const ends = [search.from, search.to].filter(isUntried);
  if (ends.length > 0) return ends.map((end) => ({ value: end, isRough: true, slack: 0 }));
  const doubtful = points.filter((point) => !isClear(point));
  // On a floor, the end that is furthest along it decides.
  const doubtfulEnds = doubtful.filter((point) => point === points[0] || point === points.at(-1));
  if (doubtfulEnds.length > 0) return doubtfulEnds.map(inFull);
  const reason = clear[0].y > 0 ? "never-reached" : "always-reached";
  const { sample } = anchor;
  return { solution: null, low: null, high: null, reason, reachedWhen: null, sample };
}

/**
 * What the samples show, or the trials to run next. A search starts inside its range, since the
 * ends are often far from anything real.
 */
export function nextStep<S extends Sample>(
  samples: S[],
  search: SolveRange,
): Finding<S> | TrialRequest[] {
  if (samples.length === 0) {
    const [from, to] = [search.from, search.to].map(Math.log);
    const values = [1 / 3, 2 / 3].map((share) => valueAt(from + share * (to - from), search));
    return values.map((value) => ({ value, isRough: true, slack: 0 }));
  }
  const points = pointsOf(samples, search);
  const hits = points.filter(
    ({ y, halfWidth, sample }) => !sample.isRough && Math.abs(y) < TOLERANCE * halfWidth,
  );
  if (hits.length > 0) {
    const hit = closest(hits);
    return slopeTrial(hit, points, search) ?? found(hit, points, search);
  }
  const bracket = findBracket(points.filter(isClear), search);
  return bracket ? narrow(bracket, points, search) : widen(points, search);
}

/** Trials that between them serve every request. The most demanding requests choose first. */
export function shareTrials(requests: TrialRequest[]): Trial[] {
  const trials: Trial[] = [];
  const inOrder = requests.toSorted(
    (a, b) => Number(a.isRough) - Number(b.isRough) || a.slack - b.slack,
  );
  for (const { slack, ...request } of inOrder) {
    const serves = ({ value }: Trial): boolean =>
      Math.abs(Math.log(value / request.value)) <= slack;
    if (!trials.some(serves)) trials.push(request);
  }
  return trials;
}
