import { summariseInstrument } from "@fluxfloor/formats";
import { describe, expect, it } from "vitest";
import { artifactsOf, checkCube, scoreCube } from "../src/index.ts";
import { altered, freshFrames, observe } from "./support/cubes.ts";
import { plan, prepare, run, simulate, termsAt, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const detectors = [
  { kind: "raw" },
  { kind: "projection", response: "linear", cutoffs: [14] },
  { kind: "covariance" },
];
// In the quadratic regime a raw score's mean is many times a covariance score's deviation.
const noise = { kind: "power-law", amplitudeNm: 100, exponent: -1 };
const sweep = run({ detectors, noise, companions: "all", datasets: 1000 });
const summary = summariseInstrument(toy);
const PLACE = { detector: "covariance", separation: 3, angleDeg: 180 };
const CELL = 16 + 6;

function observeMany(count, against, companion) {
  return Promise.all(
    plain.range(count).map((i) => observe(against, freshFrames(against, i, companion))),
  );
}

/** The Kolmogorov–Smirnov distance from a uniform distribution. */
const distance = (values) =>
  Math.max(
    ...values
      .toSorted((a, b) => a - b)
      .map((value, i) => Math.abs(value - (i + 0.5) / values.length)),
  );

it("gives companion-free cubes uniform p-values, in a cell and in a search", async () => {
  const results = await observeMany(200, sweep);
  const picks = [
    (r) => r.items[0].pValue,
    (r) => r.items[20].pValue,
    (r) => r.searches[1].pValue,
    (r) => r.searchPValue,
  ];
  // The two-sample distance that is passed once in 1000 tries.
  for (const pick of picks)
    expect(distance(results.map(pick))).toBeLessThan(1.95 * Math.sqrt(1 / 200 + 1 / 1000));
  expect(results.flatMap(({ warnings }) => warnings)).toEqual([]);
});

it("finds a companion at 3 times the best detector's limit, at its place, among all cells", async () => {
  const fluxRatio = 3 * sweep.limits[CELL].fluxRatio;
  expect(fluxRatio).toBeLessThan(sweep.limits[6].fluxRatio);
  for (const { searchPValue, searches, items } of await observeMany(30, sweep, {
    companion: 6,
    fluxRatio,
  })) {
    expect(searchPValue).toBeLessThan(0.01);
    expect(searches[2]).toMatchObject({ ...PLACE, pValue: 1 / 1001 });
    expect(items[CELL]).toMatchObject({ ...PLACE, pValue: 1 / 1001 });
  }
});

it.each([
  ["without photons", undefined],
  ["with a companion's own photons", { peakPerFrame: 1e9 }],
])(
  "gives flux ratios that are unbiased, and errors that are their scatter, %s",
  async (_, photons) => {
    const counted = run({ detectors: [{ kind: "covariance" }], photons, datasets: 1000 });
    const fluxRatio = 50 * counted.limits[0].fluxRatio;
    const errors = (await observeMany(200, counted, { fluxRatio })).map(
      ({ items: [item] }) => (item.fluxRatio - fluxRatio) / item.fluxRatioError,
    );
    expect(Math.abs(plain.mean(errors))).toBeLessThan(0.25);
    expect(Math.abs(Math.sqrt(plain.variance(errors)) - 1)).toBeLessThan(0.2);
  },
);

it("scores, ranks and estimates as defined", async () => {
  const { items, searches } = await observe(sweep, freshFrames(sweep, 1));
  const [a, b] = plain.terms(
    plain.framesOf(toy, sweep.program, 1e6 + 1).frames,
    plain.psf(toy, 0),
    false,
  );
  const nulls = (cell) => plain.range(1000).map((d) => termsAt(sweep.terms, cell, d));
  const scores = plain.range(8).map((cell) => nulls(cell).map(([x, y]) => x / Math.sqrt(y)));
  const pValue = (values, score) => (1 + values.filter((value) => value >= score).length) / 1001;
  const estimates = nulls(0)
    .map(([x, y]) => x / y)
    .sort((x, y) => x - y);
  expect(items[0].score).toBeCloseTo(a / Math.sqrt(b), 4);
  expect(items[0].pValue).toBe(pValue(scores[0], items[0].score));
  expect(items[0].fluxRatio / (a / b - (estimates[499] + estimates[500]) / 2)).toBeCloseTo(1, 3);
  const spreads = scores.map((cell) => [plain.mean(cell), Math.sqrt(plain.variance(cell))]);
  const highest = (scoreOf) =>
    Math.max(...spreads.map(([mean, deviation], cell) => (scoreOf(cell) - mean) / deviation));
  const own = highest((cell) => items[cell].score);
  expect(searches[0].standardScore).toBeCloseTo(own, 9);
  expect(searches[0].pValue).toBe(
    pValue(
      plain.range(1000).map((d) => highest((cell) => scores[cell][d])),
      own,
    ),
  );
});

describe("reference frames", () => {
  const referenced = run({
    referenceFrames: 8,
    detectors: [{ kind: "raw", uncertainty: "pooled", klipComponents: 0 }],
  });
  const joined = (...cubes) => ({
    science: {
      shape: [16, 15, 15],
      data: Float64Array.from(cubes.flatMap(({ data }) => [...data])),
    },
  });
  const fluxRatio = 10 * referenced.limits[0].fluxRatio;
  const { science, references } = freshFrames(referenced, 0, { fluxRatio });

  it("give the same from a file of their own, of any brightness, as from the cube's start", async () => {
    const bright = { ...references, data: references.data.map((value) => 8 * value) };
    const apart = await observe(referenced, { science, references: bright, referenceStarPeak: 8 });
    const leading = await observe(referenced, joined(references, science));
    expect(apart).toMatchObject({ fit: { ok: true }, warnings: [], items: leading.items });
    expect(leading.warnings).toMatchObject([{ code: "leading-references" }]);
    expect(apart.items[0].fluxRatio / fluxRatio).toBeCloseTo(1, 0);
  });

  it("are not put last in silence", async () => {
    const { fit, warnings } = await observe(referenced, joined(science, references));
    expect(fit.checks[0].message).toMatch(
      /the reference frames.*are the target's frames among them/,
    );
    expect(warnings.map(({ code }) => code)).toContain("negative-companion");
  });

  it.each([
    [[8, 15, 15], undefined, /needs 8 reference frames, then 8 .*--reference/],
    [[20, 15, 15], undefined, /with framesPerDataset: 12:/],
    [[8, 15, 15], [30, 15, 15], /and 30 reference frames.*with referenceFrames: 30:/],
    [[8, 15, 15], [8, 14, 15], /each reference frame has the shape 14 × 15/],
  ])("are refused as %j and %j", (shape, referenceShape, message) => {
    expect(() => checkCube(referenced.plan, summary, shape, referenceShape)).toThrow(message);
  });
});

describe("frames as people have them", () => {
  const frames = freshFrames(sweep, 0);
  const blank = (isBad) => altered(frames, (value, at) => (isBad(at) ? Number.NaN : value));

  it("give the same in counts with a starPeak", async () => {
    const counts = { ...altered(frames, (value) => value * 2 ** 30), starPeak: 2 ** 30 };
    expect(await observe(sweep, counts)).toEqual(await observe(sweep, frames));
  });

  it("have a bad value filled with its pixel's median, and a warning", async () => {
    const isBad = ({ frame, row, column }) => frame === 1 && row === 7 && column === 2;
    const others = [0, 2, 3, 4, 5, 6, 7]
      .map((t) => frames.science.data[t * 225 + 107])
      .sort((a, b) => a - b);
    const filled = await observe(sweep, blank(isBad));
    expect(filled.items).toEqual(
      (
        await observe(
          sweep,
          altered(frames, (value, at) => (isBad(at) ? others[3] : value)),
        )
      ).items,
    );
    expect(filled.warnings).toMatchObject([
      { code: "filled-values", message: expect.stringMatching(/dark hole: 1\./) },
    ]);
  });

  it("with a pixel that is always bad are scored against a sweep with the list that is given", () => {
    const holed = blank(({ row, column }) => row === 7 && column === 2);
    expect(() => scoreCube(sweep.program, { ...holed, badPixels: [[0, 0]] })).toThrow(
      /badPixels: \[\[0,0\],\[7,2\]\]$/,
    );
    const { program } = prepare({
      detectors,
      noise,
      badPixels: [
        [0, 0],
        [7, 2],
      ],
    });
    expect(scoreCube(program, holed).fit.ok).toBe(true);
  });

  it("of another count get the sweep that they fit", () => {
    const refusal = () => checkCube(sweep.plan, summary, [9, 15, 15]);
    expect(refusal).toThrow(/has 9 frames, but the sweep's datasets have 8\./);
    expect.assertions(3);
    try {
      refusal();
    } catch ({ message }) {
      const instead = plan(JSON.parse(message.split("\n")[1]));
      expect(instead.spec).toEqual({ ...sweep.plan.spec, framesPerDataset: 9 });
      expect(() => checkCube(instead, summary, [9, 15, 15])).not.toThrow();
    }
  });

  it.each([
    [[1, 15, 15], /as an observation/],
    [[15, 15, 8], /each frame has the shape 15 × 8/],
    [[2, 4, 15, 15], /2 rolls.*rollDeg/],
  ])("are refused with the shape %j", (shape, message) => {
    expect(() => checkCube(sweep.plan, summary, shape)).toThrow(message);
  });

  it("are refused brighter than the star, or without any scatter", () => {
    expect(() =>
      scoreCube(
        sweep.program,
        altered(frames, (value) => value * 1e10),
      ),
    ).toThrow(/brighter than the star.*starPeak/);
    const copies = altered(frames, (_, { row, column }) => frames.science.data[row * 15 + column]);
    expect(() => scoreCube(sweep.program, copies)).toThrow(/do not vary/);
  });
});

describe("a sweep's bad pixels", () => {
  const badPixels = [
    [7, 11],
    [7, 11],
    [3, 6],
    [0, 0],
  ];
  const all = [...detectors, { kind: "learned", prior: noise }];

  it("are as if the instrument's dark hole lacked them, with artifacts of their own", () => {
    const masked = { ...toy, darkHole: toy.darkHole.with(7 * 15 + 11, 0).with(3 * 15 + 6, 0) };
    const asked = { detectors: all, referenceFrames: 4 };
    const [listed, lacking] = [
      prepare({ ...asked, badPixels }),
      prepare(asked, { instruments: { toy: masked } }),
    ];
    expect(listed.plan.observables).toEqual(lacking.plan.observables);
    expect(simulate(listed, 3)).toEqual(simulate(lacking, 3));
    const keys = [listed, lacking].flatMap((each) => artifactsOf(each.plan).map(({ key }) => key));
    expect(new Set(keys).size).toBe(6);
  });

  it("must lie in the frame", () => {
    expect(() =>
      plan({
        badPixels: [
          [1, 1],
          [2, 15],
        ],
      }),
    ).toThrow(/badPixels\[1\]: .*columns 0 to 14/);
  });
});
