import { matrixOf, row, tabulate } from "@fluxfloor/linalg";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { kindOf } from "../src/detectors/registry.ts";
import { loadModel } from "../src/detectors/shared/model.ts";
import { frameWeights } from "../src/detectors/visit/frame-weights.ts";
import { rollSums } from "../src/detectors/visit/rolls.ts";
import { scoreVisit } from "../src/detectors/visit/score.ts";
import { artifactsOf, budgetOf, observerTerms } from "../src/index.ts";
import { frameStatistics } from "../src/sources/clocks.ts";
import { visitOf } from "../src/sources/visit.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { perturbed, plan, prepare, run, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";
import { steppedTprs, steppedVisits } from "./support/stepped-visit.ts";
import { DRIFT, TOY_VISIT, TWO_ROLLS } from "./support/toy-visit.ts";

const band = toyInstrument({ wavelengthsNm: [530, 570] });
const SENSED = { ...TOY_VISIT.visit, telemetry: { modes: [2, 3, 4, 5, 6], errorNm: 0.01 } };
const LINEAR = { kind: "projection", response: "linear", modes: 6, cutoffs: [4] };

const rowsOf = (matrix) => plain.range(matrix.rows).map((i) => [...row(matrix, i)]);
const times = (image, factor) => image.map((value) => factor * value);

/** The first detector's terms for one stepped visit. */
function scored(changes, inputs) {
  const prepared = prepare({ ...TOY_VISIT, ...changes }, inputs);
  const { expose, sensed } = steppedVisits(prepared, 1)();
  const [frames, terms] = [expose(1e-9), []];
  scoreVisit(prepared.program.inVisit.steps[0], { frames, sensed }, [0, 1], (_, term, { data }) => {
    terms[term] = data[0];
  });
  return { ...prepared, frames: rowsOf(frames), sensed, terms, visit: prepared.program.visit };
}

/** For each roll: its share of the hours, its frames, and y and x less the base. */
function rollsLessBase(visit, frames, instrument) {
  const psfs = visit.map(({ star, rollDeg }) =>
    times(plain.psf(instrument, rollDeg / 90), star === "target" ? 1e9 : 0),
  );
  const hoursOf = (picks) => plain.sum(picks.map((t) => visit[t].hours));
  const meanOf = (images, picks) =>
    images[0].map(
      (_, p) => plain.sum(picks.map((t) => visit[t].hours * images[t][p])) / hoursOf(picks),
    );
  const where = (test) => plain.range(visit.length).filter((t) => test(visit[t]));
  const [references, target] = ["reference", "target"].map((star) =>
    where((frame) => frame.star === star),
  );
  const base = references.length > 0 ? references : target;
  const rolls = [0, 90].map((roll) => {
    const own = target.filter((t) => visit[t].rollDeg === roll);
    const [y, x] = [frames, psfs].map((images) =>
      plain.minus(meanOf(images, own), meanOf(images, base)),
    );
    return { share: hoursOf(own) / hoursOf(target), frames: own.map((t) => frames[t]), y, x };
  });
  return { rolls, references: references.map((t) => frames[t]) };
}

function centred(images) {
  const mean = plain.meanImage(images);
  return images.map((image) => plain.minus(image, mean));
}

function lessComponents(references, count) {
  const components = count ? plain.leftSingular(centred(references)).vectors.slice(0, count) : [];
  return (image) =>
    components.reduce((left, v) => plain.minus(left, v, plain.inner(v, image)), image);
}

function termsOf(rolls, weigh) {
  return ["y", "x"].map((other) =>
    plain.sum(rolls.map((roll) => roll.share * plain.inner(weigh(roll.x), roll[other]))),
  );
}

/** Whiteners differ from the definition by a factor on a and b, which no limit depends on. */
function expectEstimate([a, b], [wantedA, wantedB]) {
  expect(a / b / (wantedA / wantedB)).toBeCloseTo(1, 3);
}

describe.each([
  ["one wavelength", toy],
  ["a band", band],
])("on %s, the terms of a visit follow the definition", (_, instrument) => {
  const inputs = { instruments: { toy: instrument } };

  it.each([
    [{ kind: "raw" }, TOY_VISIT.visit],
    [{ kind: "raw" }, TWO_ROLLS],
    [{ kind: "raw", klipComponents: 2 }, TOY_VISIT.visit],
    [LINEAR, TWO_ROLLS],
    [{ ...LINEAR, region: "frame" }, TOY_VISIT.visit],
  ])("for %j", (detector, visitFields) => {
    const { visit, frames, terms } = scored({ detectors: [detector], visit: visitFields }, inputs);
    const { rolls, references } = rollsLessBase(visit, frames, instrument);
    const kept = detector.cutoffs && plain.projection(instrument, detector).rows.slice(4);
    const weigh = kept
      ? (x) => new Matrix([plain.apply(kept, x)]).mmul(new Matrix(kept)).getRow(0)
      : lessComponents(references, detector.klipComponents);
    plain.expectTerms(terms, termsOf(rolls, weigh));
  });

  it("for a σ of each pixel, about each roll's own mean", () => {
    const detectors = [{ kind: "raw", uncertainty: "per-observable" }];
    const { visit, frames, terms } = scored({ detectors }, inputs);
    const { rolls } = rollsLessBase(visit, frames, instrument);
    const deviations = rolls.flatMap((roll) => centred(roll.frames));
    const weigh = (x) => x.map((value, p) => value / plain.mean(deviations.map((d) => d[p] ** 2)));
    expectEstimate(terms, termsOf(rolls, weigh));
  });

  it("for the learned detector", () => {
    const { visit, frames, terms } = scored({ detectors: [{ kind: "learned" }] }, inputs);
    const { rolls, references } = rollsLessBase(visit, frames, instrument);
    const d = new Matrix(centred(references));
    const gram = d.transpose().mmul(d);
    const t = Matrix.diag(gram.diag().map((each) => each + 0.1 * plain.mean(gram.diag())));
    const level = solve(t, gram).trace() / ((d.rows - 1) * d.columns);
    const s = t.mul(10 * level).add(gram);
    expectEstimate(
      terms,
      termsOf(rolls, (x) => solve(s, Matrix.columnVector(x)).getColumn(0)),
    );
  });

  it("with telemetry, whose predicted speckles leave each frame", () => {
    const changes = { visit: SENSED, detectors: [{ kind: "raw", telemetry: true }] };
    const { visit, frames, sensed, terms } = scored(changes, inputs);
    const modes = SENSED.telemetry.modes.map((j) => ({ mode: j - 1 }));
    const left = frames.map((frame, t) =>
      plain.minus(frame, plain.frame(instrument, modes, row(sensed, t)), 1e9),
    );
    plain.expectTerms(
      terms,
      termsOf(rollsLessBase(visit, left, instrument).rolls, (x) => x),
    );
  });
});

it.each([
  ["one wavelength", toy, TOY_VISIT.visit],
  ["a band", band, SENSED],
])(
  "on %s, finds nine in ten companions at each limit in stepped visits",
  (_, instrument, visit) => {
    const detectors = visit.telemetry
      ? [
          { kind: "raw", telemetry: true },
          { kind: "covariance", telemetry: true, modelError: 0.1 },
          LINEAR,
        ]
      : [
          { kind: "raw", uncertainty: "per-observable" },
          { kind: "raw", name: "klip", klipComponents: 2 },
          { kind: "learned", prior: DRIFT },
          { kind: "covariance" },
        ];
    const sweep = { ...TOY_VISIT, visit, detectors, datasets: 600, target: { fpr: 0.1 } };
    const found = run(sweep, { instruments: { toy: instrument } });
    const limits = found.limits.map(({ fluxRatio }) => fluxRatio);
    // Two samples of 600, each with a threshold and a share of its own, scatter by 0.027.
    for (const tpr of steppedTprs(found, limits, { datasets: 600, stepsPerFrame: 2 })) {
      expect(Math.abs(tpr - 0.9)).toBeLessThan(0.08);
    }
  },
);

describe("the covariance detector", () => {
  const totals = (changes, inputs) => {
    const { plan, sources } = prepare({ ...TOY_VISIT, ...changes }, inputs);
    return budgetOf(plan, sources).map(({ total }) => total);
  };

  it("is far deeper than raw under drift, and less so with a wrong model or prior", () => {
    const prior = { ...DRIFT, totalRmsNm: 6, exponent: 0, timescaleHours: 0.5 };
    const [raw, exact, wrongModel, wrongPrior] = totals({
      detectors: [
        { kind: "raw" },
        { kind: "covariance" },
        { kind: "covariance", name: "model", modelError: 0.2 },
        { kind: "covariance", name: "prior", prior },
      ],
    });
    expect(raw / exact).toBeGreaterThan(3);
    for (const wrong of [wrongModel, wrongPrior]) {
      expect(wrong).toBeGreaterThan(1.05 * exact);
      expect(wrong).toBeLessThan(raw);
    }
  });

  it("loses under 2% to each pattern's exact weights in a long visit, with a few sums over frames", () => {
    const visit = visitOf(
      plan({
        ...TOY_VISIT,
        exposure: { starMagnitude: 3, hours: 60 },
        visit: { ...TOY_VISIT.visit, framesPerStep: 1 },
      }),
    );
    const noise = [
      ...[{ timescaleHours: 2 }, { rampHours: 30 }, { per: "star" }].map((clock, i) => ({
        overFrames: frameStatistics(clock, visit).kernel,
        powers: Float64Array.from(plain.range(40), (k) => 1e4 * 0.7 ** ((1 + i / 2) * k)),
      })),
      {
        overFrames: tabulate(
          visit.length,
          visit.length,
          (s, t) => Number(s === t) / visit[t].hours,
        ),
        powers: new Float64Array(40).fill(1),
      },
    ];
    const rolls = rollSums(visit);
    const { sums, gains } = frameWeights(noise, rolls);
    expect(sums.rows).toBeLessThan(visit.length / 4);
    const [signal, ones] = [[...row(rolls.members, 0)], visit.map(() => 1)];
    for (const k of [0, 6, 12, 17, 25, 39]) {
      const m = noise
        .map(({ overFrames, powers }) => new Matrix(rowsOf(overFrames)).mul(powers[k]))
        .reduce((a, b) => a.add(b));
      const [forSignal, forStill] = [signal, ones].map((each) =>
        solve(m, Matrix.columnVector(each)).getColumn(0),
      );
      const best = plain.minus(forSignal, forStill, plain.sum(forSignal) / plain.sum(forStill));
      const mixture = rowsOf(matrixOf(sums.rows, 2, row(gains, k))).map(([first]) => first);
      const own = new Matrix([mixture]).mmul(new Matrix(rowsOf(sums))).getRow(0);
      const snr = (w) =>
        plain.inner(w, signal) /
        Math.sqrt(plain.inner(w, m.mmul(Matrix.columnVector(w)).getColumn(0)));
      expect(Math.abs(plain.sum(own)) / Math.hypot(...own)).toBeLessThan(1e-12);
      expect(snr(own) / snr(best)).toBeGreaterThan(0.98);
    }
  });

  it.each([
    ["a slow drift", { totalRmsNm: 3, timescaleHours: 5 }, plain.range(15)],
    [
      "a large error that flickers within frames",
      { totalRmsNm: 40, timescaleHours: 1 },
      plain.range(15),
    ],
    ["a large error that is sensed in part", { totalRmsNm: 40, timescaleHours: 20 }, [1, 2, 3]],
  ])("gains from telemetry under %s", (_, changes, modes) => {
    const [without, sensed] = run({
      ...TOY_VISIT,
      visit: { ...TOY_VISIT.visit, telemetry: { modes: modes.map((j) => j + 1), errorNm: 0.01 } },
      noise: { ...DRIFT, ...changes },
      detectors: [{ kind: "covariance" }, { kind: "covariance", name: "sensed", telemetry: true }],
    }).limits;
    expect(sensed.fiveSigma).toBeLessThan(0.95 * without.fiveSigma);
  });

  it("gives real frames the terms that it gives a sweep", () => {
    const { plan, program, sources, visit, frames, terms } = scored({
      detectors: [{ kind: "covariance", prior: DRIFT }],
    });
    const [detector] = plan.spec.detectors;
    const context = {
      filter: (images) => images,
      model: () => ({ instrument: toy, pixels: program.pixels, load: sources }),
    };
    const search = kindOf(detector).clocked.observe(detector, visit, context);
    const residuals = rowsOf(search.residuals(tabulate(visit.length, 140, (t, p) => frames[t][p])));
    const a = plain.sum(
      residuals.map((image, roll) => plain.inner(image, row(program.rollPsfs[roll], 0))),
    );
    expect(a / terms[0]).toBeCloseTo(1, 2);
    expect(search.norms(program.rollPsfs)[0] / terms[1]).toBeCloseTo(1, 2);
  });

  it("shares its patterns between sweeps that differ a little, and not with another spectrum", () => {
    const keyOf = (changes) => artifactsOf(plan({ ...TOY_VISIT, ...changes }))[0].key;
    const near = {
      exposure: { starMagnitude: 3.2, hours: 4 },
      noise: { ...DRIFT, totalRmsNm: 4 },
      companions: "all",
    };
    expect(keyOf(near)).toBe(keyOf({}));
    expect(keyOf({ noise: { ...DRIFT, exponent: -2 } })).not.toBe(keyOf({}));
  });
});

describe("a model's error", () => {
  it("has its RMS in each element of the field and the sensitivity", () => {
    const model = loadModel(
      { instrument: "toy", error: { share: 0.1, seed: 1 } },
      { instrument: () => toy },
    );
    for (const array of ["field", "sensitivity"]) {
      const [own, { re, im }] = [model[array], toy[array]];
      const squares = re.map(
        (_, i) => ((own.re[i] - re[i]) ** 2 + (own.im[i] - im[i]) ** 2) / (re[i] ** 2 + im[i] ** 2),
      );
      expect(Math.sqrt(plain.mean(squares)) / 0.1).toBeCloseTo(1, 1);
    }
  });

  it("makes limits worse without a visit too", () => {
    const both = (detector) => [detector, { ...detector, name: "wrong", modelError: 0.3 }];
    for (const detector of [{ kind: "covariance" }, { ...LINEAR, modes: 15, cutoffs: [14] }]) {
      const noise = { kind: "power-law", amplitudeNm: 1, exponent: -1 };
      const [exact, wrong] = run({ noise, detectors: both(detector) }).limits;
      expect(wrong.fluxRatio).toBeGreaterThan(2 * exact.fluxRatio);
    }
  });
});

it("says what each limit assumes", () => {
  const cases = [
    [{ kind: "raw" }, []],
    [{ kind: "raw", telemetry: true }, ["exact-model"]],
    [LINEAR, ["exact-model"]],
    [{ ...LINEAR, response: "random" }, []],
    [{ ...LINEAR, model: "other" }, []],
    [{ kind: "covariance" }, ["exact-model", "true-noise"]],
    [{ kind: "covariance", model: "toy", prior: DRIFT }, ["exact-model", "true-noise"]],
    [{ kind: "covariance", modelError: 0.1 }, ["true-noise"]],
    [{ kind: "covariance", prior: { ...DRIFT, exponent: 0 } }, ["exact-model"]],
    [{ kind: "learned" }, []],
  ];
  const detectors = cases.map(([detector], i) => ({ ...detector, name: `d${i}` }));
  const planned = plan(
    { ...TOY_VISIT, visit: SENSED, detectors },
    { instruments: { other: perturbed(0.1) } },
  );
  const assumed = detectors.map(({ name }) => observerTerms(planned)({ detector: name }).assumes);
  expect(assumed).toEqual(cases.map(([, assumes]) => assumes));
});

it("warns in a visit of a cutoff past the rank", () => {
  const detectors = [{ kind: "projection", response: "quadratic", modes: 3, cutoffs: [20] }];
  const { warnings } = prepare({ ...TOY_VISIT, detectors }).preparation;
  expect(warnings.map(({ code }) => code)).toEqual(["past-rank"]);
});

it("gives a visit raw with a pooled σ, and covariance with a model 10% off", () => {
  expect(plan(TOY_VISIT).spec.detectors).toEqual([
    { kind: "raw", name: "raw", uncertainty: "pooled" },
    { kind: "covariance", name: "covariance", floor: 0.001, modelError: 0.1 },
  ]);
});

it.each([
  [{ kind: "raw", modelError: 0.1 }, {}, "modelError", /reads no field/],
  [{ kind: "covariance", modelError: 10 }, {}, "modelError", /0.1 for 10%/],
  [{ kind: "raw", telemetry: true }, {}, "telemetry", /Add visit.telemetry/],
  [
    { kind: "raw", klipComponents: 1 },
    { visit: TWO_ROLLS },
    "klipComponents",
    /steps on a reference star/,
  ],
  [
    { kind: "raw", uncertainty: "per-observable" },
    { visit: { ...TWO_ROLLS, framesPerStep: 1 } },
    "uncertainty",
    /must be pooled/,
  ],
  [{ kind: "covariance", prior: { kind: "flat", rmsNm: 1 } }, {}, "prior", /has no clock/],
  [
    {
      kind: "covariance",
      prior: { kind: "sum", parts: plain.range(12).map((i) => ({ ...DRIFT, name: `p${i}` })) },
    },
    { visit: { ...TOY_VISIT.visit, framesPerStep: 250 } },
    "prior",
    /12 parts over 1000 frames/,
  ],
])("refuses %j in a visit", (detector, changes, field, message) => {
  const errors = [{ path: `detectors[0].${field}`, message: expect.stringMatching(message) }];
  expect(() => plan({ ...TOY_VISIT, ...changes, detectors: [detector] })).toThrow(
    expect.objectContaining({ errors }),
  );
});
