import { describe, expect, it } from "vitest";
import {
  bestCells,
  compareLimits,
  firstRound,
  nextRound,
  precisionWarnings,
  summariseCell,
} from "../src/index.ts";
import { RandomStream } from "../src/math/random/stream.ts";
import { createWorkspace } from "../src/math/workspace.ts";
import { makePool } from "../src/sources/pool.ts";
import { rankPValue, splitInHalves } from "../src/statistics/independence.ts";
import { precisionOf } from "../src/statistics/precision.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import {
  BASE,
  columnsOf,
  plan,
  prepare,
  run,
  simulate,
  termsAt,
  toy,
} from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const RECOMBINED = { sampling: "recombined", datasets: 4000 };
const LINEAR = { kind: "projection", response: "linear", modes: 6, cutoffs: [4] };
const small = { instruments: { toy: toyInstrument({ size: 9, modes: 4 }) }, artifacts: new Map() };

it("scores each dataset of a pool as one of those frames", () => {
  const detectors = [{ kind: "raw" }, { ...LINEAR, uncertainty: "pooled" }, { kind: "covariance" }];
  const prepared = prepare({ ...RECOMBINED, detectors });
  const { program } = prepared;
  const terms = simulate(prepared, 800);
  const { deals } = makePool(program, program.pool, 400, createWorkspace());
  for (const deal of deals) expect([...deal.toSorted()]).toEqual(plain.range(200));
  // The fourth dataset of the second pool's third deal.
  const frames = [...deals[2].subarray(24, 32)].map(
    (frame) => plain.framesOf(toy, program, 25 + Math.floor(frame / 8)).frames[frame % 8],
  );
  const [x, at] = [plain.psf(toy, 0), 400 + 2 * 25 + 3];
  const { rows } = plain.projection(toy, LINEAR);
  const view = (image) => plain.apply(rows.slice(4), image);
  const w = plain.weights(toy, program.noise.aberrations, x);
  plain.expectTerms(termsAt(terms, 0, at), plain.terms(frames, x, false));
  plain.expectTerms(termsAt(terms, 1, at), plain.terms(frames.map(view), view(x), true));
  plain.expectTerms(termsAt(terms, 2, at), [
    plain.inner(w, plain.meanImage(frames)),
    plain.inner(w, x),
  ]);
});

it("gives the limits of plain frames, with photons and two rolls", () => {
  const detectors = [
    { kind: "raw" },
    { kind: "raw", uncertainty: "pooled" },
    { kind: "covariance" },
  ];
  const sweep = { detectors, photons: { peakPerFrame: 1e10 }, rollDeg: 90, framesPerDataset: 10 };
  const frames = run({ ...sweep, datasets: 4000 }, small).limits;
  run({ ...sweep, ...RECOMBINED, datasets: 20_000, seed: 8 }, small).limits.forEach(
    (limit, cell) => {
      expect(limit.low).toBeLessThan(frames[cell].high);
      expect(limit.high).toBeGreaterThan(frames[cell].low);
    },
  );
});

it("has intervals that cover the limit of plain frames, and no bias", () => {
  const sweep = { detectors: [{ kind: "raw" }, { kind: "covariance" }], framesPerDataset: 4 };
  const truths = run({ ...sweep, seed: 999, datasets: 100_000 }, small).limits;
  const runs = plain.range(60).map((seed) => run({ ...sweep, ...RECOMBINED, seed }, small).limits);
  truths.forEach(({ fluxRatio }, cell) => {
    const own = runs.map((limits) => limits[cell]);
    const covered = own.filter(({ low, high }) => low <= fluxRatio && fluxRatio <= high);
    expect(covered.length).toBeGreaterThanOrEqual(53);
    expect(plain.mean(own.map((limit) => limit.fluxRatio)) / fluxRatio).toBeCloseTo(1, 1.3);
  });
});

it("gives p-values that allow for one bright frame raising many datasets", () => {
  // One mode's square in two frames, with weights that leave it in, has a long tail.
  const noise = { kind: "power-law", amplitudeNm: 300, onlyModes: [2] };
  const sweep = { noise, detectors: [{ kind: "covariance", floor: 1000 }], framesPerDataset: 2 };
  const scoresOf = (changes) => columnsOf(simulate(prepare({ ...sweep, ...changes }, small)), 0)[0];
  const fresh = scoresOf({ seed: 999, datasets: 50_000 });
  const shares = plain.range(20).map((seed) => {
    const highest = Math.max(...scoresOf({ ...RECOMBINED, seed }));
    return fresh.filter((score) => score > highest).length / fresh.length;
  });
  const planned = plan({ ...sweep, ...RECOMBINED }, small);
  expect(plain.mean(shares)).toBeGreaterThan(2 / 4001);
  expect(plain.mean(shares)).toBeLessThan(rankPValue(planned, 0, 4000));
  expect(rankPValue(planned, 200, 4000)).toBeCloseTo(0.05, 2);
});

it("calls drift as seldom as stated, though each width comes from ten sections", () => {
  const stream = new RandomStream(1, 0, "toy");
  const limitsAt = (shift) =>
    plain.range(500).map((cutoff) => {
      const logs = plain.range(10).map(() => 0.1 * stream.normal());
      const mean = plain.mean(logs);
      const half = 2.262 * Math.sqrt(plain.mean(logs.map((log) => (log - mean) ** 2)) / 9);
      const [low, fluxRatio, high] = [-half, 0, half].map((end) => Math.exp(shift + mean + end));
      return { detector: "d", cutoff, low, fluxRatio, high, reason: null };
    });
  const moved = (pair, runs) => compareLimits(...pair, { sameSeed: false, runs }).moved.length;
  const pairs = plain.range(200).map(() => [limitsAt(0), limitsAt(0)]);
  const { spec } = plan(RECOMBINED);
  expect(pairs.filter((pair) => moved(pair, [spec, spec]) > 0).length).toBeLessThanOrEqual(5);
  expect(pairs.filter((pair) => moved(pair, []) > 0).length).toBeGreaterThan(5);
  expect(moved([limitsAt(0), limitsAt(0.4)], [spec, spec])).toBeGreaterThan(450);
});

it("rounds up to whole pools, and holds whole pools out", () => {
  const planned = plan({ ...RECOMBINED, datasets: 4001, batchSize: 1000 });
  expect(planned.spec).toMatchObject({ datasets: 4400, batchSize: 1200 });
  const pools = splitInHalves(planned, 1600).map((half) => [...new Set(half.map((d) => d / 400))]);
  expect(pools).toEqual([
    [0, 2],
    [1, 3],
  ]);
});

it.each([
  [{ datasets: 3600 }, /datasets: .*at least 4000/],
  [{ target: { fpr: 0.001 } }, /datasets: .*at least 32000/],
  [{ noise: { ...BASE.noise, correlation: 0.1 } }, /sampling: .*correlation/],
  [
    { referenceFrames: 3, detectors: [{ kind: "raw", klipComponents: 1 }] },
    /sampling: .*reference/,
  ],
])("refuses %j", (changes, message) => {
  expect(() => plan({ ...RECOMBINED, ...changes })).toThrow(message);
});

describe("a precision", () => {
  const OPEN = { precision: 0.03, datasets: undefined };

  it.each([
    [{}, "recombined"],
    [{ detectors: [{ kind: "covariance" }] }, "direct"],
    [{ detectors: [{ kind: "covariance" }], photons: { peakPerFrame: 1e9 } }, "recombined"],
    [{ noise: { ...BASE.noise, correlation: 0.1 } }, "frames"],
    [{ datasets: 3000 }, "frames"],
    [{ sampling: "frames" }, "frames"],
  ])("with %j samples by %s", (changes, sampling) => {
    const { spec } = plan({ ...OPEN, ...changes });
    expect(spec).toMatchObject({ sampling, datasets: changes.datasets ?? 1e6 });
    expect(plan(spec).spec).toEqual(spec);
  });

  it("runs no more datasets than the limit on terms allows", () => {
    const { spec } = plan(
      { ...OPEN, detectors: [{ kind: "raw" }] },
      { limits: { maxTerms: 50_100 } },
    );
    expect(spec.datasets).toBe(50_000);
  });

  function runToPrecision(changes) {
    const prepared = prepare(
      { ...OPEN, detectors: [{ kind: "raw" }], framesPerDataset: 4, ...changes },
      small,
    );
    const rounds = [firstRound(prepared.plan)];
    for (;;) {
      const columns = columnsOf(simulate(prepared, rounds.at(-1)), 0);
      const best = bestCells(prepared, [summariseCell(prepared, 0, columns)]);
      const next = nextRound(prepared.plan.spec, best, rounds.at(-1));
      if (next === rounds.at(-1))
        return { rounds, best, warnings: precisionWarnings(prepared.plan, best) };
      rounds.push(next);
    }
  }

  it("stops a sweep soon after it is reached", () => {
    const { rounds, best, warnings } = runToPrecision({ precision: 0.02 });
    expect(rounds.length).toBeGreaterThan(1);
    expect(precisionOf(best)).toBeLessThanOrEqual(0.02);
    expect(precisionOf(best)).toBeGreaterThan(0.01);
    expect(warnings).toEqual([]);
  });

  it("says that the datasets ran out first", () => {
    const { rounds, warnings } = runToPrecision({ precision: 0.005, datasets: 6000 });
    expect(rounds).toEqual([6000]);
    expect(warnings).toMatchObject([{ code: "precision-not-reached" }]);
  });
});

describe("a sweep's cost", () => {
  const heavy = {
    companions: "all",
    framesPerDataset: 1000,
    photons: { peakPerFrame: 1e10 },
    detectors: [{ kind: "raw" }],
  };
  const codes = ({ warnings }) => warnings.map(({ code }) => code);

  it("shrinks the default batch to about 20 core-seconds, and warns above an hour", () => {
    const planned = plan({ ...heavy, datasets: 200_000 });
    const { spec, estimate } = planned;
    const batchSeconds = (estimate.coreSeconds * spec.batchSize) / spec.datasets;
    expect([batchSeconds > 13, batchSeconds < 30, codes(planned)]).toEqual([
      true,
      true,
      ["long-sweep"],
    ]);
    expect(codes(plan(heavy))).toEqual([]);
    expect(plan({ ...heavy, batchSize: 1000 }).spec.batchSize).toBe(1000);
  });

  it("is longer without BLAS, with the cure and the same batches", () => {
    const slowPath = { slowdown: 100, notice: "Install it." };
    const [fast, slow] = [undefined, slowPath].map((each) => plan({}, { slowPath: each }));
    expect(slow.estimate.coreSeconds).toBeGreaterThan(10 * fast.estimate.coreSeconds);
    expect(slow.spec).toEqual(fast.spec);
    expect(slow.warnings).toEqual([
      { code: "no-blas", message: expect.stringMatching(/about \d+ core-seconds. Install it./) },
    ]);
  });
});
