import { summariseInstrument } from "@fluxfloor/formats";
import { describe, expect, it } from "vitest";
import { checkCube, observationScorer, scoreCube } from "../src/index.ts";
import { columnsOf, prepare, run, simulate, termsAt, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const detectors = [
  { kind: "raw" },
  { kind: "projection", response: "linear", cutoffs: [15] },
  { kind: "covariance" },
];
const sweep = run({ detectors, companions: "all", datasets: 1500 });
const DARK = plain.darkPixels(toy);

/** Whole frames with the nominal starlight in them, and NaN outside the dark hole. */
function cubeOf(frames, companion = DARK.map(() => 0)) {
  const data = new Float64Array(frames.length * 225).fill(Number.NaN);
  const nominal = plain.nominal(toy);
  frames.forEach((frame, t) => {
    DARK.forEach((pixel, p) => {
      data[t * 225 + pixel] = nominal[p] + frame[p] + companion[p];
    });
  });
  return { shape: [frames.length, 15, 15], data };
}

function observe(cube, { experiment, program, terms } = sweep) {
  const scorer = observationScorer(experiment, scoreCube(program, cube));
  for (let cell = 0; cell < terms.cells; cell++) scorer.add(cell, columnsOf(terms, cell));
  return scorer.finish();
}

/** Frames of a dataset that is not among the sweep's. */
const fresh = (i) => plain.framesOf(toy, sweep.program, 1e6 + i).frames;

/** The Kolmogorov–Smirnov distance from a uniform distribution. */
const distance = (values) =>
  Math.max(
    ...values
      .toSorted((a, b) => a - b)
      .map((value, i) => Math.abs(value - (i + 0.5) / values.length)),
  );

it("gives companion-free cubes uniform p-values, in a cell and in a search", () => {
  const results = plain.range(300).map((i) => observe(cubeOf(fresh(i))));
  const picks = [
    (r) => r.items[0].pValue,
    (r) => r.items[20].pValue,
    (r) => r.searches[1].pValue,
    (r) => r.searchPValue,
  ];
  // The two-sample distance that is passed once in 1000 tries.
  for (const pick of picks)
    expect(distance(results.map(pick))).toBeLessThan(1.95 * Math.sqrt(1 / 300 + 1 / 1500));
});

it("finds an injected companion at its place with its flux", () => {
  const flux = 10 * sweep.limits[16 + 6].fluxRatio;
  const { items, searches } = observe(
    cubeOf(
      fresh(0),
      plain.psf(toy, 6).map((x) => flux * x),
    ),
  );
  const place = { detector: "covariance", separation: 3, angleDeg: 180 };
  expect(searches[2]).toMatchObject({ ...place, pValue: 1 / 1501 });
  expect(items[16 + 6]).toMatchObject({ ...place, pValue: 1 / 1501 });
  expect(Math.abs(items[16 + 6].fluxRatio / flux - 1)).toBeLessThan(0.1);
});

it("scores, ranks and estimates as defined", () => {
  const frames = fresh(1);
  const { items, searches } = observe(cubeOf(frames));
  const [a, b] = plain.terms(frames, plain.psf(toy, 0), false);
  const nulls = (cell) => plain.range(1500).map((d) => termsAt(sweep.terms, cell, d));
  const scores = plain.range(8).map((cell) => nulls(cell).map(([x, y]) => x / Math.sqrt(y)));
  const pValue = (values, score) => (1 + values.filter((value) => value >= score).length) / 1501;
  const estimates = nulls(0)
    .map(([x, y]) => x / y)
    .sort((x, y) => x - y);
  expect(items[0].score).toBeCloseTo(a / Math.sqrt(b), 4);
  expect(items[0].pValue).toBe(pValue(scores[0], items[0].score));
  expect(items[0].fluxRatio / (a / b - (estimates[749] + estimates[750]) / 2)).toBeCloseTo(1, 3);
  const highest = plain.range(1500).map((d) => Math.max(...scores.map((cell) => cell[d])));
  expect(searches[0].pValue).toBe(
    pValue(highest, Math.max(...items.slice(0, 8).map(({ score }) => score))),
  );
});

it("takes the reference frames first, where a detector uses them", () => {
  const prepared = prepare({ referenceFrames: 4, detectors: [{ kind: "raw", klipComponents: 2 }] });
  const { frames, references } = plain.framesOf(toy, prepared.program, 0);
  const observed = scoreCube(prepared.program, cubeOf([...references, ...frames]));
  plain.expectTerms(termsAt(observed, 0, 0), termsAt(simulate(prepared, 1), 0, 0));
  expect(() => checkCube(prepared.plan, summariseInstrument(toy), [8, 15, 15])).toThrow(
    /4 reference frames, then 8/,
  );
});

describe("a cube is refused", () => {
  it.each([
    [[15, 15], /cube of 8 × 15 × 15/],
    [[15, 15, 8], /each frame has the shape 15 × 8/],
    [[9, 15, 15], /has 9 frames, but the sweep's datasets have 8/],
  ])("with the shape %j", (shape, message) => {
    expect(() => checkCube(sweep.plan, summariseInstrument(toy), shape)).toThrow(message);
  });

  it("with NaN in the dark hole, in counts, or without any scatter", () => {
    const { shape, data } = cubeOf(fresh(0));
    expect(() => observe({ shape, data: data.with(225 + DARK[0], Number.NaN) })).toThrow(
      /frame 1 is NaN at row 0, column 7/,
    );
    expect(() => observe({ shape, data: data.map((value) => value * 1e10) })).toThrow(
      /brighter than the star/,
    );
    expect(() => observe(cubeOf(Array(8).fill(fresh(0)[0])))).toThrow(/do not vary/);
  });
});
