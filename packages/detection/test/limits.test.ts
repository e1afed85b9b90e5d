import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  bestCells,
  cellRates,
  cellRoc,
  compareLimits,
  fluxGrid,
  limitWarnings,
  summariseCell,
} from "../src/index.ts";
import { RandomStream } from "../src/math/random/stream.ts";
import { closedFormSample } from "../src/statistics/closed-form.ts";
import { binomialRange, countsFor } from "../src/statistics/counts.ts";
import { injectedSample } from "../src/statistics/injected.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { columnsOf, plan, prepare, run } from "./support/experiment.ts";
import { mean, range, sum } from "./support/plain.ts";

const { experiment } = prepare({ detectors: [{ kind: "raw" }] });

function synthetic(seed, size, spread = 0.5) {
  const stream = new RandomStream(seed, 0, "toy");
  const b = new Float64Array(size).map(() => 1e14 * Math.exp(spread * stream.normal()));
  return [b.map((value) => Math.sqrt(value) * stream.normal()), b];
}

function plainRates([a, b, bTrue = b], c, fpr) {
  const without = [...a].map((value, i) => 2 * c * value - c * c * b[i]);
  const threshold = without.toSorted((x, y) => y - x)[Math.floor(fpr * a.length)];
  const withCompanion = without.map((value, i) => value + 2 * c * c * bTrue[i]);
  const share = (values) => mean(values.map((value) => Number(value > threshold)));
  return { threshold, tpr: share(withCompanion), fpr: share(without), without, withCompanion };
}

describe("a limit", () => {
  it("is where the TPR first reaches the target", () => {
    const cases = fc.tuple(
      fc.nat(),
      fc.integer({ min: 300, max: 700 }),
      fc.constantFrom(0, 0.01, 1, 3),
      fc.constantFrom(null, 0, 0.1, 0.6),
    );
    const property = fc.property(cases, ([seed, size, spread, mismatch]) => {
      const columns = synthetic(seed, size, spread);
      if (mismatch !== null) {
        columns.push(columns[1].map((b, i) => b * (0.8 + mismatch * Math.sin(i))));
      }
      const { fluxRatio } = summariseCell(experiment, 0, columns).limit;
      const tprAt = (c) => plainRates(columns, c, 0.01).tpr;
      const misses = fluxRatio
        ? [1 - 1e-8, 0.98, 0.9, 0.5].map((factor) => factor * fluxRatio)
        : range(40).map((step) => 10 ** (-step / 4));
      for (const c of misses) expect(tprAt(c)).toBeLessThan(0.9);
      if (fluxRatio) expect(tprAt(fluxRatio * (1 + 1e-8))).toBeGreaterThanOrEqual(0.9);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("is the first crossing where the TPR later falls", () => {
    const column = (...values) => Float64Array.from(values);
    const [a, b, bTrue] = [column(1, 0, -1), column(10, 10, 1), column(20, 1, -9)];
    const falling = closedFormSample([a, b, bTrue]);
    // The threshold is 2 − 10c, then −2 − c from c = 4/9. The second dataset, −8c, never passes it.
    expect(falling.limit({ falseAlarms: 0, detections: 2 })).toBe("not-reached");
    bTrue[1] = 3;
    // At −4c it passes at c = 1/3, and falls back at c = 2/3.
    expect(closedFormSample([a, b, bTrue]).limit({ falseAlarms: 0, detections: 2 })).toBeCloseTo(
      1 / 3,
      8,
    );
  });

  it("is null where no flux ratio up to 1 reaches the target, or datasets are too few", () => {
    const faint = synthetic(1, 400).map((column, term) => column.map((v) => v / 1e8 ** (term + 1)));
    expect(summariseCell(experiment, 0, faint).limit).toMatchObject({
      fluxRatio: null,
      reason: "not-reached",
    });
    expect(summariseCell(experiment, 0, synthetic(1, 299)).limit.reason).toBe("too-few-datasets");
  });

  it("is null, not 0, where the false alarms alone meet the target, or nothing varies", () => {
    const close = run({ detectors: [{ kind: "covariance" }], target: { fpr: 0.1, tpr: 0.101 } });
    expect(close.limits).toMatchObject([{ fluxRatio: null, reason: "too-few-datasets" }]);
    expect(close.plan.warnings).toMatchObject([
      { code: "close-rates", message: expect.stringContaining("at least 3000 datasets") },
    ]);
    const still = [1, 1e14].map((value) => new Float64Array(300).fill(value));
    expect(summariseCell(experiment, 0, still).limit).toMatchObject({
      fluxRatio: null,
      reason: "no-noise",
    });
  });

  it("comes with a warning where the datasets hold too few misses", () => {
    expect(plan({ target: { tpr: 0.99999 } }).warnings).toMatchObject([
      { code: "few-misses", message: expect.stringContaining("at least 300000 datasets") },
    ]);
    expect(plan({ target: { tpr: 0.99 } }).warnings).toEqual([]);
  });

  it.each([
    [{ kind: "power-law", amplitudeNm: 110 }, []],
    [
      { kind: "power-law", amplitudeNm: 10_000, exponent: -1 },
      [/error is 7620 nm RMS, or 13.9 waves/],
    ],
    [{ kind: "per-mode", rmsNm: [0, 0, 0, 100] }, [/past about 88 nm/]],
    [{ kind: "per-mode", rmsNm: [5000, 1] }, [/piston is 5000 nm/]],
  ])("comes with a warning where the field is not linear in the error: %j", (noise, messages) => {
    expect(plan({ noise }).warnings).toEqual(
      messages.map((text) => ({
        code: "large-wavefront-error",
        message: expect.stringMatching(text),
      })),
    );
  });

  it("lies where the margin over the threshold closes, between injected flux ratios", () => {
    const zero = new Float64Array(10);
    const sets = [0, -5, -1, 3].map((a) => [zero.map(() => a), zero]);
    const sample = injectedSample(sets, [1e-8, 2e-8, 6e-8]);
    expect(sample.limit({ falseAlarms: 0, detections: 6 }) / 3e-8).toBeCloseTo(1, 12);
  });

  it("counts whole false alarms despite rounding", () => {
    expect(countsFor({ fpr: 0.29, tpr: 0.56 }, 100)).toEqual({ falseAlarms: 29, detections: 56 });
  });
});

describe("an interval", () => {
  it("moves the counts to the binomial quantiles", () => {
    expect([binomialRange(1000, 0.01), binomialRange(1000, 0.9), binomialRange(300, 0.01)]).toEqual(
      [
        [4, 17],
        [881, 918],
        [0, 7],
      ],
    );
  });

  it("has no upper end where that falls off the sample", () => {
    expect(summariseCell(experiment, 0, synthetic(1, 300)).limit).toMatchObject({
      low: expect.any(Number),
      high: null,
    });
  });

  it("covers the true limit of Gaussian terms in at least 93% of 300 trials", () => {
    // a/√b is a unit normal, so c·√b must be z(0.99) + z(0.9).
    const truth = (2.3263479 + 1.2815516) / 1e7;
    const covered = range(300).filter((seed) => {
      const { low, high } = summariseCell(experiment, 0, synthetic(seed, 1000, 0)).limit;
      return low <= truth && truth <= high;
    });
    expect(covered.length).toBeGreaterThanOrEqual(279);
  });
});

describe("over many runs of one small instrument", () => {
  const instruments = { toy: toyInstrument({ size: 11, modes: 6 }) };
  const detectors = [
    { kind: "raw" },
    { kind: "projection", response: "linear", uncertainty: "pooled", cutoffs: [0, 3, 6] },
    { kind: "covariance" },
  ];
  const inputs = { instruments, artifacts: new Map() };
  const sweep = { detectors, framesPerDataset: 4, datasets: 1000 };
  const runs = range(600).map((seed) => run({ ...sweep, seed }, inputs).limits);
  const statistical = { sameSeed: false, tolerance: 0.01 };

  it("intervals cover each detector's true limit in at least 93% of 300", () => {
    run({ ...sweep, seed: 9999, datasets: 200_000 }, inputs).limits.forEach(
      ({ fluxRatio }, cell) => {
        const covered = runs
          .slice(0, 300)
          .filter((limits) => limits[cell].low <= fluxRatio && fluxRatio <= limits[cell].high);
        expect(covered.length).toBeGreaterThanOrEqual(279);
      },
    );
  });

  it("the statistical test calls at most 8 of 300 pairs drift", () => {
    const drifted = range(300).filter(
      (i) => compareLimits(runs[2 * i], runs[2 * i + 1], statistical).moved.length > 0,
    );
    expect(drifted.length).toBeLessThanOrEqual(8);
  });

  it("it sees sensitivities that grew by 30%", () => {
    const grown = {
      instruments: { toy: toyInstrument({ size: 11, modes: 6, sensitivityScale: 1.3 }) },
    };
    const { test, moved } = compareLimits(
      runs[0],
      run({ ...sweep, seed: 5 }, grown).limits,
      statistical,
    );
    expect(test).toBe("statistical");
    expect(moved.length).toBeGreaterThan(0);
  });

  it("with one seed, any move past the tolerance is drift", () => {
    const scaled = (factor) =>
      runs[0].with(1, { ...runs[0][1], fluxRatio: factor && runs[0][1].fluxRatio * factor });
    const moved = (factor) =>
      compareLimits(runs[0], scaled(factor), { sameSeed: true, tolerance: 0.01 }).moved;
    expect(moved(1.009)).toEqual([]);
    expect(moved(0.98)).toMatchObject([
      { detector: "linear-pooled", cutoff: 0, change: expect.closeTo(-0.02, 9) },
    ]);
    expect(moved(null)).toMatchObject([{ current: null, change: null }]);
  });

  it.each([true, false])(
    "a limit that appears, vanishes or changes its reason is drift",
    (sameSeed) => {
      const found = { ...runs[0][0], fluxRatio: 0.99, low: 0.5, high: null };
      const [unreached, offGrid] = ["not-reached", "above-grid"].map((reason) => ({
        ...found,
        fluxRatio: null,
        low: null,
        reason,
      }));
      for (const before of [found, unreached, offGrid]) {
        for (const now of [found, unreached, offGrid]) {
          expect(compareLimits([before], [now], { sameSeed, tolerance: 0.01 }).moved).toMatchObject(
            before === now ? [] : [{ baselineReason: before.reason, currentReason: now.reason }],
          );
        }
      }
    },
  );
});

describe("the best cutoff", () => {
  const detectors = [
    { kind: "raw" },
    { kind: "projection", response: "linear", cutoffs: [0, 1, 14, 16] },
  ];

  it("is chosen on one half and measured on the other", () => {
    const { experiment, terms, limits, best } = run({ detectors, datasets: 800 });
    const halves = [0, 1].map((parity) =>
      [1, 2, 3, 4].map((cell) => {
        const half = columnsOf(terms, cell).map((column) =>
          column.filter((_, d) => d % 2 === parity),
        );
        return summariseCell(experiment, cell, half).limit.fluxRatio;
      }),
    );
    const [even, odd] = halves.map((half) => half.indexOf(Math.min(...half)));
    expect(best[1].heldOutFluxRatio).toBe(Math.sqrt(halves[1][even] * halves[0][odd]));
    expect(best[1].fluxRatio).toBe(Math.min(...limits.slice(1).map((limit) => limit.fluxRatio)));
    expect(best[0].heldOutFluxRatio).toBe(limits[0].fluxRatio);
    expect(limits.map((limit) => limit.pastRank)).toEqual([false, false, false, false, true]);
  });

  it("is not flattered by a cutoff that is lucky in one half", () => {
    const { experiment } = prepare({ detectors: [{ ...detectors[1], cutoffs: [0, 1] }] });
    const summaries = [
      [1, 4],
      [9, 2],
    ].map((halves) => ({ limit: { fluxRatio: 3 }, halves }));
    expect(bestCells(experiment, summaries)[0].heldOutFluxRatio).toBe(6);
  });

  // Each cutoff's terms share most of their noise with the others', as a projection's do.
  it.each([
    ["alike", () => 1],
    ["far apart", (cutoff) => 1 + cutoff],
  ])("has an interval that covers the truth where cutoffs are %s", (_, truthAt) => {
    const cutoffs = range(10);
    const { experiment } = prepare({ detectors: [{ ...detectors[1], cutoffs }] });
    const covered = range(300).filter((seed) => {
      const [shared] = synthetic(seed, 1000, 0);
      const summaries = cutoffs.map((cutoff) => {
        const [own, b] = synthetic(1000 * (cutoff + 1) + seed, 1000, 0);
        const a = own.map((value, d) => truthAt(cutoff) * (0.6 * value + 0.8 * shared[d]));
        return summariseCell(experiment, cutoff, [a, b]);
      });
      const [{ cutoff, heldOutLow, heldOutHigh }] = bestCells(experiment, summaries);
      const truths = [truthAt(cutoff), 1].map((factor) => (factor * 3.6078995) / 1e7);
      return truths.every((truth) => heldOutLow <= truth && truth <= heldOutHigh);
    });
    expect(covered.length).toBeGreaterThanOrEqual(279);
  });

  it("comes with a warning where it is the largest listed, and a larger one could be tried", () => {
    const warningsOf = (cutoffs, cutoff, ranks) => {
      const planned = plan({ detectors: [{ ...detectors[1], cutoffs }] });
      return limitWarnings(planned, [{ detector: "linear", cutoff, fluxRatio: 1e-9 }], ranks);
    };
    expect(warningsOf([5, 0], 5)).toMatchObject([{ code: "best-cutoff-is-largest" }]);
    expect(warningsOf([0, 14], 14, [14])).toEqual([]);
    const last = experiment.plan.observables[0] - 4;
    expect([warningsOf([5, 0], 0), warningsOf([5], 5), warningsOf([0, last], last)].flat()).toEqual(
      [],
    );
  });

  it("has no held-out limit where a half is too small", () => {
    expect(run({ detectors, datasets: 599 }).best[1].heldOutFluxRatio).toBeNull();
  });
});

describe("rates and the ROC curve", () => {
  const columns = synthetic(2, 500);
  const degrees = experiment.plan.observables[0] - 3;

  it("are the shares above the threshold, over a grid that spans the limits", () => {
    const { limit } = summariseCell(experiment, 0, columns);
    const grid = fluxGrid(experiment, [limit]);
    expect([grid.length, grid[0] < limit.fluxRatio, grid[24] > limit.fluxRatio]).toEqual([
      25,
      true,
      true,
    ]);
    for (const rate of cellRates(experiment, 0, columns, grid)) {
      const { threshold, tpr, fpr } = plainRates(columns, rate.fluxRatio, 0.01);
      expect(rate).toMatchObject({ tpr, fpr, threshold: expect.closeTo(threshold / degrees, 10) });
    }
  });

  it("has the area, points and histograms of the two samples", () => {
    const { area, curve, histograms } = cellRoc(experiment, 0, columns, 1e-7);
    const { without, withCompanion, tpr } = plainRates(columns, 1e-7, 0.01);
    expect(area).toBeCloseTo(
      mean(withCompanion.flatMap((one) => without.map((other) => Number(one > other)))),
      12,
    );
    expect(curve.find((point) => point.falseAlarms === 5)).toMatchObject({ fpr: 0.01, tpr });
    expect([curve[0].fpr, curve.at(-1).fpr, curve.at(-1).tpr]).toEqual([0, 1, 1]);
    expect([sum(histograms.withCompanion), sum(histograms.withoutCompanion)]).toEqual([500, 500]);
    const lowerHalf = without.filter((value) => value / degrees <= histograms.edges[30]);
    expect(sum(histograms.withoutCompanion.slice(0, 30))).toBe(lowerHalf.length);
  });

  it("is the same for so many copies of the datasets that they are taken in parts", () => {
    const copies = columns.map((column) =>
      new Float64Array(600_000).map((_, i) => column[i % 500]),
    );
    const [few, many] = [columns, copies].map((each) => cellRoc(experiment, 0, each, 1e-7));
    expect(many.area).toBeCloseTo(few.area, 12);
    expect(many.histograms.withCompanion).toEqual(
      few.histograms.withCompanion.map((n) => 1200 * n),
    );
    const atTarget = ({ curve }) => curve.find(({ fpr }) => fpr === 0.01).tpr;
    expect(atTarget(many)).toBe(atTarget(few));
  });

  it("meets the target at the cell's own limit", () => {
    for (const spread of [0, 1])
      expect(cellRoc(experiment, 0, synthetic(2, 500, spread), undefined).tpr).toBe(0.9);
  });
});
