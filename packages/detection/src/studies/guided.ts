// Solving where a forecast gives the limit at any value, so that one sweep mostly settles it. The
// forecast takes the noise for Gaussian. The sweep measures by what factor that is wrong.
import {
  type Finding,
  nextStep,
  type Sample,
  type SolveRange,
  type TrialRequest,
  valueAt,
} from "./solve.ts";

/** A limit is within this factor of a Gaussian's of the same variance, so no sweep need confirm more. */
const DECISIVE = 2;
/** A forecast that is still wrong after this many sweeps is dropped. */
const MOST_SWEEPS = 6;

/** Points nearer than this in x are the two sides of a jump. */
const JUMP = 0.005;
/** A sweep this near a solution in x settles it, even across a jump that its interval does not span. */
const NEAR = 0.05;

interface Point {
  x: number;
  y: number;
}

/** In logarithms, by rising value. Straight lines join the points. */
function lineOf(forecast: Sample[]): Point[] {
  const points = forecast.map(({ value, limit }) => ({ x: Math.log(value), y: Math.log(limit) }));
  return points.sort((a, b) => a.x - b.x);
}

/** The places at which the line has this x, or this y. A jump past that y gives both its sides. */
function crossings(line: Point[], from: keyof Point, level: number): Point[] {
  return line.slice(1).flatMap((b, i) => {
    const a = line[i];
    const share = (level - a[from]) / (b[from] - a[from]);
    const point = { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) };
    if (!(share >= 0 && share <= 1)) return [];
    return from === "y" && b.x - a.x < JUMP ? [a, b] : point;
  });
}

/** Each point that gives the wanted limit, by rising x, if the true limit at `value` is `limit`. */
function scaledSolutions(line: Point[], value: number, limit: number, wanted: number): Point[] {
  const [here] = crossings(line, "x", Math.log(value));
  return here ? crossings(line, "y", here.y + Math.log(wanted / limit)) : [];
}

/** The solution nearest to a sweep. Its interval spans every one that the sweep's own interval allows. */
function solutionBy(sample: Sample, line: Point[], range: SolveRange, rises: boolean) {
  const [own, ifLow, ifHigh] = [sample.limit, sample.low, sample.high].map((limit) =>
    limit ? scaledSolutions(line, sample.value, limit, range.fluxRatio) : [],
  );
  const distance = ({ x }: Point): number => Math.abs(x - Math.log(sample.value));
  // Only the lower side of a jump reaches the limit.
  const reaching = own.filter((a) => !own.some((b) => Math.abs(a.x - b.x) < JUMP && b.y < a.y));
  const solution = valueAt(reaching.sort((a, b) => distance(a) - distance(b))[0]?.x, range);
  const [least, most] = rises ? [ifHigh[0], ifLow.at(-1)] : [ifLow[0], ifHigh.at(-1)];
  return {
    solution,
    low: least === undefined ? null : Math.min(Math.exp(least.x), solution),
    high: most === undefined ? null : Math.max(Math.exp(most.x), solution),
  };
}

function unsolved<S extends Sample, F extends Sample>(
  samples: S[],
  foreseen: Finding<F>,
  range: SolveRange,
): Finding<S | F> | TrialRequest[] {
  const { value, limit } = foreseen.sample;
  const isMissed = limit > range.fluxRatio;
  if (Math.abs(Math.log(limit / range.fluxRatio)) > Math.log(DECISIVE)) {
    return foreseen;
  }
  const sample = samples.find((each) => each.value === value);
  if (!sample) return [{ value, isRough: true, slack: 0 }];
  const [low, high] = [sample.low ?? sample.limit, sample.high ?? sample.limit];
  const agrees = isMissed ? low > range.fluxRatio : high < range.fluxRatio;
  return agrees ? { ...foreseen, sample } : nextStep(samples, range);
}

/** As `nextStep`. A finding has the forecast's own sample where that alone rules a solution out. */
export function guidedStep<S extends Sample, F extends Sample>(
  samples: S[],
  forecast: F[],
  range: SolveRange,
): Finding<S | F> | TrialRequest[] {
  const foreseen = nextStep(forecast, range);
  if (Array.isArray(foreseen)) return nextStep(samples, range);
  if (foreseen.solution === null) return unsolved(samples, foreseen, range);
  const { fluxRatio } = range;
  const miss = ({ limit }: Sample): number => Math.abs(Math.log(limit / fluxRatio));
  const full = samples.filter(({ isRough }) => !isRough).sort((a, b) => miss(a) - miss(b));
  const [sample] = full;
  const scaled =
    sample && solutionBy(sample, lineOf(forecast), range, foreseen.reachedWhen === "at-most");
  const holds = sample?.low && sample.high && sample.low <= fluxRatio && fluxRatio <= sample.high;
  const isNear = ({ value }: Sample): boolean =>
    Math.abs(Math.log(scaled.solution / value)) < (holds ? Infinity : NEAR);
  if (full.some(isNear)) return { ...foreseen, ...scaled, sample };
  const isTried = (value: number): boolean => full.some((each) => each.value === value);
  const value = isTried(foreseen.solution) ? scaled.solution : foreseen.solution;
  const isLost = !(value > 0) || isTried(value) || samples.length >= MOST_SWEEPS;
  return isLost ? nextStep(samples, range) : [{ value, isRough: false, slack: 0 }];
}

/** A forecast goes on from its solution, in growing steps of x, until its limit changes by this factor. */
const [BESIDE, FIRST_STEP] = [1.25, 0.25];
/** How far in x the points on either side of a jump are. */
const EDGE = 2e-4;
/** A forecast has no noise, but its search needs a tolerance. It ends within a third of this. */
const HALF_WIDTH = 1.045;

/**
 * Enough limits of a known curve to find its solution, and its shape round that.
 * `jumps` are the values at which it may jump, rising.
 */
export function tabulateForecast<L extends { limit: number }>(
  limitAt: (value: number) => L,
  range: SolveRange,
  jumps: number[] = [],
): (Sample & L)[] {
  const samples: (Sample & L)[] = [];
  function add(value: number): Sample {
    const known = samples.find((each) => each.value === value);
    if (known) return known;
    const found = limitAt(value);
    const [low, high] = [found.limit / HALF_WIDTH, found.limit * HALF_WIDTH];
    samples.push({ value, isRough: false, low, high, ...found });
    return samples[samples.length - 1];
  }
  function solve(): Finding<Sample> | undefined {
    for (let turn = 0; turn < 30; turn++) {
      const step = nextStep(samples, range);
      if (!Array.isArray(step)) return step;
      for (const { value } of step) add(value);
    }
    return undefined;
  }
  const found = solve();
  if (!found?.solution) return samples;
  for (const side of [-1, 1]) {
    for (let step = FIRST_STEP; ; step *= 2.2) {
      const value = valueAt(Math.log(found.solution) + side * step, range);
      const change = Math.abs(Math.log(add(value).limit / range.fluxRatio));
      if (change <= Math.log(BESIDE) && value !== range.from && value !== range.to) continue;
      const passed = jumps.filter((jump) => jump > found.sample.value !== jump > value);
      const nearest = passed.at(side > 0 ? 0 : -1);
      for (const edge of nearest ? [-EDGE, EDGE] : [])
        add(valueAt(Math.log(Number(nearest)) + edge, range));
      break;
    }
  }
  solve();
  return samples;
}
