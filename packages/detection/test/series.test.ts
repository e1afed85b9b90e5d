import { expect, it } from "vitest";
import { RandomStream } from "../src/math/random/stream.ts";
import { splitInHalves } from "../src/statistics/independence.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { plan, prepare, run, simulate, termsAt, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

// Rows 0–5 and 30–39 are the reference star's. The target rolls at row 16.
const segmentOf = (row) => [6, 16, 30].filter((start) => row >= start).length;
const ROWS = plain.range(40);
const coefficients = (row) => [row + 1, 9 * Math.sin(row), 7 * Math.cos(2 * row)];
const drift = {
  nollModes: [4, 5, 9],
  coefficientsNm: Float64Array.from(ROWS.flatMap(coefficients)),
  times: Float64Array.from(ROWS, (row) => row ** 1.1),
  isTarget: Uint8Array.from(ROWS, (row) => Number(row >= 6 && row < 30)),
  segments: Int32Array.from(ROWS, segmentOf),
};
const inputs = { series: { drift } };
const noise = { kind: "series", series: "drift", scale: 2 };
const ABERRATIONS = [3, 4, 8].map((mode) => ({ mode, size: 2 }));

it("takes runs of target rows at one roll, and the reference rows nearest in time", () => {
  const { program } = prepare(
    { noise, referenceFrames: 7, detectors: [{ kind: "raw", klipComponents: 1 }] },
    inputs,
  );
  const starts = plain.range(300).map((d) => {
    const { science, references } = plain.drawsOf(program, d);
    const [rows, referenceRows] = [science, references].map((draws) =>
      draws.map(([first]) => first - 1),
    );
    expect(rows).toEqual(plain.range(8).map((t) => rows[0] + t));
    const middle = (drift.times[rows[0]] + drift.times[rows[7]]) / 2;
    const away = (row) => Math.abs(drift.times[row] - middle);
    const nearest = ROWS.filter((row) => !drift.isTarget[row]).sort((a, b) => away(a) - away(b));
    expect(new Set(referenceRows)).toEqual(new Set(nearest.slice(0, 7)));
    return rows[0];
  });
  expect(new Set(starts)).toEqual(new Set([6, 7, 8, 16, 17, 18, 19, 20, 21, 22]));
});

it("makes frames of the scaled coefficients, and takes each mode's RMS as the prior", () => {
  const prepared = prepare({ noise, detectors: [{ kind: "raw" }, { kind: "covariance" }] }, inputs);
  const start = plain.drawsOf(prepared.program, 0).science[0][0] - 1;
  const frames = plain.range(8).map((t) => plain.frame(toy, ABERRATIONS, coefficients(start + t)));
  const prior = ABERRATIONS.map(({ mode }, j) => {
    const squares = ROWS.slice(6, 30).map((row) => coefficients(row)[j] ** 2);
    return { mode, size: 2 * Math.sqrt(plain.mean(squares)) };
  });
  const x = plain.psf(toy, 0);
  const w = plain.weights(toy, prior, x);
  const terms = simulate(prepared, 1);
  plain.expectTerms(termsAt(terms, 0, 0), plain.terms(frames, x, false));
  plain.expectTerms(termsAt(terms, 1, 0), [
    plain.inner(w, plain.meanImage(frames)),
    plain.inner(w, x),
  ]);
});

it("states how many runs there are, and warns where those that share no row are too few", () => {
  const counts = { distinctRuns: 10, independentRuns: 2 };
  const small = { noise, target: { fpr: 0.3, tpr: 0.6 }, datasets: 10 };
  expect(plan(small, inputs)).toMatchObject({
    ...counts,
    warnings: [{ code: "few-distinct-runs" }],
  });
  const short = { ...small, framesPerDataset: 2 };
  expect(plan(short, inputs)).toMatchObject({ independentRuns: 12, warnings: [] });
});

/** One stretch of the target, in which each mode keeps this share of its last value. */
function randomSeries(seed, rows, memory) {
  const stream = new RandomStream(seed, 0, "toy");
  const coefficientsNm = new Float64Array(3 * rows).map(() => stream.normal());
  for (let i = 3; i < coefficientsNm.length; i++) {
    coefficientsNm[i] =
      memory * coefficientsNm[i - 3] + Math.sqrt(1 - memory ** 2) * coefficientsNm[i];
  }
  const times = new Float64Array(rows).map((_, row) => row);
  const stretch = { isTarget: new Uint8Array(rows).fill(1), segments: new Int32Array(rows) };
  return { nollModes: [4, 5, 9], coefficientsNm, times, ...stretch };
}

it("has intervals that cover the limit of the process in at least 93% of 300 short series", () => {
  const sweep = {
    noise,
    framesPerDataset: 4,
    datasets: 500,
    target: { fpr: 0.05 },
    detectors: [{ kind: "raw", uncertainty: "pooled" }],
  };
  const instruments = { toy: toyInstrument({ size: 9, modes: 9 }) };
  const limitOf = (seed, length, changes = {}) =>
    run(
      { ...sweep, seed, ...changes },
      { instruments, series: { drift: randomSeries(seed, length, 0.7) } },
    ).limits[0];
  const truth = limitOf(999, 200_000, { datasets: 20_000 }).fluxRatio;
  const covered = plain.range(300).filter((seed) => {
    const { low, high } = limitOf(seed, 403);
    return low <= truth && truth <= high;
  });
  expect(covered.length).toBeGreaterThanOrEqual(279);
});

it("holds out halves that share no row, and none where the runs are too few", () => {
  const long = { series: { drift: randomSeries(1, 6000, 0) } };
  const { plan: planned, program } = prepare(
    { noise, datasets: 1000, detectors: [{ kind: "raw" }] },
    long,
  );
  const [first, second] = splitInHalves(planned, 1000).map((half) =>
    [...half].flatMap((dataset) => plain.drawsOf(program, dataset).science.map(String)),
  );
  expect(Math.min(first.length, second.length)).toBeGreaterThan(8 * 400);
  expect(new Set([...first, ...second]).size).toBe(new Set(first).size + new Set(second).size);
  const detectors = [{ kind: "projection", response: "linear", cutoffs: [0, 1] }];
  const few = run(
    { noise, datasets: 1000, detectors },
    { series: { drift: randomSeries(1, 1007, 0) } },
  );
  expect(few.best).toMatchObject([
    { fluxRatio: expect.any(Number), high: null, heldOutFluxRatio: null },
  ]);
});

it.each([
  [{ framesPerDataset: 15 }, /framesPerDataset: .*longest stretch .* 14 rows/],
  [{ referenceFrames: 17 }, /referenceFrames: .*16 rows/],
  [{ sampling: "direct" }, /sampling: .*series/],
  [{ noise: { ...noise, scale: 0 } }, /noise: is zero/],
  [{ noise: { ...noise, series: "other" } }, /noise.series: there is no series "other"/],
])("refuses %o", (changes, message) => {
  expect(() => plan({ noise, ...changes }, inputs)).toThrow(message);
});

// The target is at +13°, then twice at −13° about a visit to the reference star, and so on.
const VISITS = [
  [6, 13],
  [9, -13],
  [3, null],
  [5, -13],
  [3, null],
  [5, -13],
  [3, null],
  [6, 13],
].flatMap(([rows, roll], segment) => Array(rows).fill({ roll, segment }));
const rolling = {
  ...drift,
  isTarget: Uint8Array.from(VISITS, ({ roll }) => Number(roll !== null)),
  segments: Int32Array.from(VISITS, ({ segment }) => segment),
  rollsDeg: Float64Array.from(VISITS, ({ roll }) => roll ?? 0),
};
const rolled = { noise, rollDeg: 90, detectors: [{ kind: "raw" }] };

it("takes the halves of a rolled dataset from successive stretches at different rolls", () => {
  const prepared = prepare(rolled, { series: { drift: rolling } });
  const runs = plain.range(100).map((d) => {
    const rows = plain.drawsOf(prepared.program, d).science.map(([first]) => first - 1);
    expect(rows).toEqual([rows[0], rows[4]].flatMap((row) => [row, row + 1, row + 2, row + 3]));
    return `${rows[0]} ${rows[4]}`;
  });
  expect(new Set(runs)).toEqual(new Set(["0 6", "1 7", "2 8", "26 34", "27 35"]));
  expect(prepared.plan).toMatchObject({ distinctRuns: 5, independentRuns: 2 });
});

it.each([
  [rolling, 14, /framesPerDataset: takes 7 rows at each roll/],
  [{ ...rolling, rollsDeg: new Float64Array(40) }, 8, /rollDeg: needs a series whose target rolls/],
  [drift, 8, /rollDeg: .*Upload it again/],
])("refuses two rolls of a series that lacks them (%#)", (table, framesPerDataset, message) => {
  expect(() => plan({ ...rolled, framesPerDataset }, { series: { drift: table } })).toThrow(
    message,
  );
});

it("keeps a series' rows, and turns off its other modes, with onlyModes", () => {
  const detectors = [{ kind: "raw" }];
  const [all, some] = [noise, { ...noise, onlyModes: [5] }].map((each) =>
    prepare({ noise: each, detectors }, inputs),
  );
  const { science } = plain.drawsOf(all.program, 0);
  const frames = science.map(([, z5]) => plain.frame(toy, [ABERRATIONS[1]], [z5]));
  plain.expectTerms(
    termsAt(simulate(some, 1), 0, 0),
    plain.terms(frames, plain.psf(toy, 0), false),
  );
  expect(() => plan({ noise: { ...noise, onlyModes: [6] } }, inputs)).toThrow(/Z6, .* no column/);
});
