import { describe, expect, it } from "vitest";
import { RandomStream } from "../src/math/random/stream.ts";
import { guidedStep, tabulateForecast } from "../src/studies/guided.ts";
import { nextStep, shareTrials } from "../src/studies/solve.ts";

/** Solves made-up curves together, whose limits have a known error, and more of it when rough. */
function solve(curves, search, sigma = 0.03, draw = () => 0, forecast?) {
  const samples = curves.map(() => []);
  for (;;) {
    const steps = samples.map((own) =>
      forecast ? guidedStep(own, forecast, search) : nextStep(own, search),
    );
    const trials = shareTrials(steps.filter(Array.isArray).flat());
    if (trials.length === 0) return { steps, ...steps[0], trials: samples[0] };
    expect(samples[0].length).toBeLessThan(100);
    for (const trial of trials) {
      const error = trial.isRough ? 2 * sigma : sigma;
      curves.forEach((curve, i) => {
        const limit = curve(trial.value) * Math.exp(error * draw());
        const ends = [-1.96, 1.96].map((z) => limit * Math.exp(z * error));
        const [low, high] = limit < Infinity ? ends : [null, null];
        samples[i].push({ ...trial, limit, low, high });
      });
    }
  }
}

const RANGE = { from: 0.01, to: 1000 };
const exposure = (hours) => Math.sqrt(0.09 + 1 / hours + 0.01 / hours ** 2);
const tolerance = (nm) => Math.sqrt(1 + (nm / 0.3) ** 2 + (nm / 3) ** 4);

it("carries the limit's interval through the slope, whichever its sign", () => {
  const falling = solve([(hours) => hours ** -0.5], { ...RANGE, fluxRatio: 0.1 });
  expect(falling).toMatchObject({ solution: 100, reachedWhen: "at-least", reason: null });
  expect(falling.low).toBeCloseTo(100 * Math.exp(-2 * 1.96 * 0.03));
  expect(falling.high).toBeCloseTo(100 * Math.exp(2 * 1.96 * 0.03));
  const rising = solve([(nm) => nm ** 2], { ...RANGE, fluxRatio: 9 });
  expect(rising).toMatchObject({ solution: 3, reachedWhen: "at-most", sample: { isRough: false } });
  expect(rising.high).toBeCloseTo(3 * Math.exp((1.96 * 0.03) / 2));
});

describe.each([
  ["an exposure above a floor", exposure, [0.03, 30]],
  ["a tolerance through both regimes", tolerance, [0.2, 300]],
])("%s", (_, curve, [least, most]) => {
  it("is held by about 95% of intervals, after 6 sweeps or fewer in the median", () => {
    const stream = new RandomStream(1, 0, "toy");
    const trials = Array.from({ length: 400 }, (_, i) => {
      const truth = least * (most / least) ** (i / 400);
      const search = { ...RANGE, fluxRatio: curve(truth) };
      const { low, high, solution, trials } = solve([curve], search, 0.03, () => stream.normal());
      const isHeld = solution !== null && (low ?? 0) <= truth && truth <= (high ?? Infinity);
      return { isHeld, sweeps: trials.length };
    });
    const share = trials.filter(({ isHeld }) => isHeld).length / 400;
    expect(share).toBeGreaterThan(0.92);
    expect(share).toBeLessThan(0.99);
    expect(trials.map(({ sweeps }) => sweeps).sort((a, b) => a - b)[200]).toBeLessThanOrEqual(6);
  });
});

it.each([
  [1, 1.2],
  [1.3, 2.3],
])(
  "with a forecast that is off by a factor of %d, intervals hold in under %d sweeps",
  (bias, most) => {
    const stream = new RandomStream(1, 0, "toy");
    const trials = Array.from({ length: 400 }, (_, i) => {
      const [curve, truth] =
        i % 2 ? [exposure, 0.03 * 300 ** (i / 400)] : [tolerance, 0.5 * 300 ** (i / 400)];
      const search = { ...RANGE, fluxRatio: curve(truth) };
      const forecast = tabulateForecast((value) => ({ limit: curve(value) / bias }), search);
      const { low, high, solution, trials } = solve(
        [curve],
        search,
        0.04,
        () => stream.normal(),
        forecast,
      );
      return {
        isHeld: solution !== null && (low ?? 0) <= truth && truth <= (high ?? Infinity),
        sweeps: trials.length,
      };
    });
    expect(trials.filter(({ isHeld }) => isHeld).length / 400).toBeGreaterThan(0.92);
    expect(trials.reduce((sum, { sweeps }) => sum + sweeps / 400, 0)).toBeLessThan(most);
  },
);

it.each([
  ["up", 0.2],
  ["down", -0.3],
])("keeps its side and its interval where the limit jumps %s with each cycle", (_, jump) => {
  const cycles = (hours) => Math.max(1, Math.round(hours / 6.6));
  const curve = (hours) => hours ** -0.5 * (1 - jump / cycles(hours));
  const stream = new RandomStream(1, 0, "toy");
  for (const isGuided of [false, true]) {
    const held = Array.from({ length: 200 }, (_, i) => {
      const search = { ...RANGE, fluxRatio: 0.2 + 0.25 * (i / 200), jumps: true };
      const forecast =
        isGuided &&
        tabulateForecast((value) => ({ limit: curve(value) }), search, [9.9, 16.5, 23.1]);
      const { low, high, reachedWhen } = solve(
        [curve],
        search,
        0.02,
        () => stream.normal(),
        forecast,
      );
      expect(reachedWhen).toBe("at-least");
      // Trial values have five digits, so an end that lies at a jump may be beside it.
      const sides = Array.from(
        { length: 101 },
        (_, at) =>
          curve(0.9999 * low + ((1.0001 * high - 0.9999 * low) * at) / 100) > search.fluxRatio,
      );
      return new Set(sides).size === 2;
    });
    expect(held.filter(Boolean).length / 200).toBeGreaterThan(0.9);
  }
});

it("with a forecast, ends on the far side of a jump where nearly all the gain comes at once", () => {
  const stairs = (hours) => Math.hypot(1 / Math.max(1, Math.round(hours / 6.6)), 0.1 / hours);
  const search = { ...RANGE, fluxRatio: 0.4, jumps: true };
  const forecast = tabulateForecast(
    (value) => ({ limit: stairs(value) }),
    search,
    [9.9, 16.5, 23.1],
  );
  const { solution, low, high, trials } = solve([stairs], search, 0.03, () => 0, forecast);
  expect([stairs(solution) < 0.4, low < 16.5, high >= 16.5, trials.length]).toEqual([
    true,
    true,
    true,
    1,
  ]);
  expect(solution).toBeCloseTo(16.5, 1);
});

it("tries both ends before it says that a limit is never, or always, reached", () => {
  for (const [fluxRatio, reason] of [
    [0.2, "never-reached"],
    [0.29, "never-reached"],
    [100, "always-reached"],
  ]) {
    const { trials, ...finding } = solve([exposure], { ...RANGE, fluxRatio });
    expect(finding).toMatchObject({ solution: null, low: null, high: null, reason });
    expect(trials.map(({ value }) => value)).toEqual(expect.arrayContaining([0.01, 1000]));
  }
});

it("leaves an interval open where the floor lies within the limit's own", () => {
  const { solution, low, high } = solve([exposure], { ...RANGE, fluxRatio: 0.312 });
  expect(low).toBeLessThan(solution);
  expect(high).toBeNull();
});

it("gives the whole number, or the side of a jump, that reaches the limit", () => {
  const search = { from: 2, to: 1000, fluxRatio: 1 / Math.sqrt(4.5), multiple: 1 };
  const frames = solve([(count) => count ** -0.5], search, 0.003);
  expect(frames).toMatchObject({ solution: 5, low: 4, reachedWhen: "at-least" });
  expect(frames.trials.every(({ value }) => Number.isInteger(value))).toBe(true);
  const jump = solve([(nm) => (nm < 20 ? nm : Infinity)], { ...RANGE, fluxRatio: 50 });
  expect(jump.reachedWhen).toBe("at-most");
  expect(jump.solution).toBeLessThan(20);
  expect(jump.solution).toBeGreaterThan(19.8);
});

it("shares sweeps between searches", () => {
  const curves = Array.from({ length: 50 }, (_, i) => (hours) => (1 + i / 100) * exposure(hours));
  const { steps, trials } = solve(curves, { ...RANGE, fluxRatio: 2 });
  expect(trials.length).toBeLessThan(30);
  steps.forEach(({ solution }, i) => {
    expect(Math.abs(Math.log(curves[i](solution) / 2))).toBeLessThan((1.96 * 0.03) / 3);
  });
});
