// Solving where a forecast gives the limit at any value, so that one sweep mostly settles it. The
// forecast takes the noise for Gaussian. The sweep measures by what factor that is wrong.
import { localCurve } from "./local-curve.ts";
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

interface Point {
  x: number;
  y: number;
}

/** In logarithms, by rising value. Straight lines join the points. */
function lineOf(forecast: Sample[]): Point[] {
  const points = forecast.map(({ value, limit }) => ({ x: Math.log(value), y: Math.log(limit) }));
  return points.sort((a, b) => a.x - b.x);
}

/** The places at which the line has this x, or this y. */
function crossings(line: Point[], from: keyof Point, level: number): Point[] {
  return line.slice(1).flatMap((b, i) => {
    const a = line[i];
    const share = (level - a[from]) / (b[from] - a[from]);
    const point = { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) };
    return share >= 0 && share <= 1 ? point : [];
  });
}

/** The nearest value that gives the wanted limit, if the true limit at `value` is `limit`. Else NaN. */
function scaledSolution(
  line: Point[],
  value: number,
  limit: number | null,
  wanted: number,
): number {
  const x = Math.log(value);
  const [here] = crossings(line, "x", x);
  const found = here && limit ? crossings(line, "y", here.y + Math.log(wanted / limit)) : [];
  return found.sort((a, b) => Math.abs(a.x - x) - Math.abs(b.x - x))[0]?.x ?? Number.NaN;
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
  const { fluxRatio, from, to } = range;
  const miss = ({ limit }: Sample): number => Math.abs(Math.log(limit / fluxRatio));
  const full = samples.filter(({ isRough }) => !isRough).sort((a, b) => miss(a) - miss(b));
  const line = lineOf(forecast);
  const solutionIf = ({ value }: Sample, limit: number | null): number =>
    scaledSolution(line, value, limit, fluxRatio);

  const [sample] = full;
  const holds = sample?.low && sample.high && sample.low <= fluxRatio && fluxRatio <= sample.high;
  const aim = sample ? solutionIf(sample, sample.limit) : Number.NaN;
  if (holds && !Number.isNaN(aim)) {
    const solution = valueAt(aim, range);
    const ends = [sample.low, sample.high].map((end) => Math.exp(solutionIf(sample, end)));
    const [least, most] = foreseen.reachedWhen === "at-most" ? ends.toReversed() : ends;
    const [low, high] = [Math.min(least, solution), Math.max(most, solution)];
    return {
      ...foreseen,
      solution,
      low: low >= from ? low : null,
      high: high <= to ? high : null,
      sample,
    };
  }
  const isTried = (value: number): boolean => full.some((each) => each.value === value);
  const value = isTried(foreseen.solution) ? valueAt(aim, range) : foreseen.solution;
  const isLost = !(value > 0) || isTried(value) || samples.length >= MOST_SWEEPS;
  return isLost ? nextStep(samples, range) : [{ value, isRough: false, slack: 0 }];
}

/** The limit's factors at which a forecast has points beside its solution. They span any interval. */
const BESIDE = [0.7, 0.87, 1.15, 1.45];
/** A forecast has no noise, but its search needs a tolerance. It ends within a third of this. */
const HALF_WIDTH = 1.045;

/** Enough limits of a known curve to find its solution, and the slope round that. */
export function tabulateForecast<L extends { limit: number }>(
  limitAt: (value: number) => L,
  range: SolveRange,
): (Sample & L)[] {
  const samples: (Sample & L)[] = [];
  function add(value: number): void {
    if (!(value > 0) || samples.some((each) => each.value === value)) return;
    const found = limitAt(value);
    const [low, high] = [found.limit / HALF_WIDTH, found.limit * HALF_WIDTH];
    samples.push({ value, isRough: false, low, high, ...found });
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
  const line = lineOf(samples);
  const anchor = { x: Math.log(found.solution), y: Math.log(found.sample.limit), halfWidth: 0.04 };
  const curve = localCurve(
    anchor,
    line.map((point) => ({ ...point, halfWidth: 0.04 })),
  );
  const deeper = found.reachedWhen === "at-most" ? range.from : range.to;
  for (const factor of BESIDE) {
    const x = curve?.crossing(anchor.y + Math.log(factor)) ?? Number.NaN;
    // Where the curve levels off first, the end of the range shows how far it gets.
    add(Number.isNaN(x) && factor < 1 ? deeper : valueAt(x, range));
  }
  solve();
  return samples;
}
