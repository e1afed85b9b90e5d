import { expect, it } from "vitest";
import { plan, prepare, simulate, termsAt, toy } from "./support/experiment.ts";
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

it("states how many distinct runs there are, and warns only where they are too few", () => {
  expect(plan({ noise }, inputs)).toMatchObject({
    distinctRuns: 10,
    warnings: [{ code: "few-distinct-runs" }],
  });
  const small = { noise, datasets: 10, target: { fpr: 0.3 } };
  expect(plan(small, inputs)).toMatchObject({ distinctRuns: 10, warnings: [] });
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
