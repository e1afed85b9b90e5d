import { readFileSync } from "node:fs";
import { importInstrument, importSeries } from "@fluxfloor/formats";
import { row } from "@fluxfloor/linalg";
import { describe, expect, it } from "vitest";
import { lacksShared, sharedPath } from "../../../test/support/shared.ts";
import { simulateDataset } from "../src/index.ts";
import { clockSampler, drawMeans, frameStatistics } from "../src/sources/clocks.ts";
import { seriesFrames } from "../src/sources/series-frames.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { columnsOf, plan, prepare, run, simulate } from "./support/experiment.ts";
import { steppedTprs } from "./support/stepped-visit.ts";
import { drift, VISIT_INPUTS, visitSweep } from "./support/visits.ts";

const TARGET = { fpr: 0.1, tpr: 0.9 };
const RAW = [{ kind: "raw" }];

function limitsOf(changes, inputs = VISIT_INPUTS) {
  const sweep = visitSweep({ target: TARGET, datasets: 4000, ...changes });
  const ran = run(sweep, inputs);
  return { ...ran, fluxRatios: ran.limits.map(({ fluxRatio }) => fluxRatio) };
}

const rawLimit = (changes) => limitsOf({ detectors: RAW, ...changes }).fluxRatios[0];

function deviation(values) {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}

it.each([
  { timescaleHours: 1e-3 },
  { timescaleHours: 0.7 },
  { timescaleHours: 1e9 },
  { rampHours: 2 },
  { per: "star" },
  { per: "roll" },
])("the draws of the clock %j have its covariance exactly", (clock) => {
  const { visit } = prepare(visitSweep({ detectors: RAW }), VISIT_INPUTS).program;
  const columns = visit.map((_, unit) => {
    const means = new Float64Array(visit.length);
    drawMeans(
      clockSampler(clock, visit),
      { fillNormal: (out) => out.fill(1, unit, unit + 1) },
      means,
    );
    return means;
  });
  frameStatistics(clock, visit).kernel.data.forEach((expected, i) => {
    const [s, t] = [Math.floor(i / visit.length), i % visit.length];
    expect(columns.reduce((sum, column) => sum + column[s] * column[t], 0)).toBeCloseTo(
      expected,
      10,
    );
  });
});

const ALL_CLOCKS = {
  kind: "sum",
  parts: [
    drift({ timescaleHours: 0.3 }, 10),
    drift({ rampHours: 1 }, 2),
    { kind: "pointing", rmsMas: 1, per: "star" },
  ],
};

// Each TPR has a Monte Carlo error of 0.01, and a limit that is 10% off moves it by 0.045.
it.each([
  ["slow wandering", { noise: drift({ timescaleHours: 3 }) }],
  ["wandering within a frame, whose halo flickers", { noise: drift({ timescaleHours: 0.25 }, 60) }],
  ["a ramp", { noise: drift({ rampHours: 1 }) }],
  ["an error for each star", { noise: drift({ per: "star" }, 20) }],
  [
    "an error for each roll, and no reference",
    {
      noise: drift({ per: "roll" }),
      visit: { cycle: [0, 90, 180].map((rollDeg) => ({ rollDeg, hours: 1 })) },
    },
  ],
  ["a sum on a band", { instrument: "band", noise: ALL_CLOCKS }],
  [
    "exozodi and an analogue camera",
    {
      noise: drift({ per: "star" }, 0.1),
      exposure: { starMagnitude: 5, hours: 2, zodis: 100 },
      telescope: { preset: "roman-band-1", excessNoise: 1.4, readNoise: 0.3 },
    },
  ],
  [
    "a few photons",
    {
      exposure: { starMagnitude: 5, hours: 0.2 },
      telescope: {
        preset: "roman-band-1",
        skyThroughput: 0,
        darkPerHour: 0,
        clockChargePerRead: 0,
      },
    },
  ],
])("limits with %s are those of a wavefront stepped through each frame", (_, changes) => {
  const ran = limitsOf(changes);
  for (const tpr of steppedTprs(ran, ran.fluxRatios, { datasets: 2000 }))
    expect(Math.abs(tpr - TARGET.tpr)).toBeLessThan(0.035);
});

it("sums a filter over its bright modes alone, and gives the scatter of its frames", () => {
  const inputs = { instruments: { many: toyInstrument({ size: 11, modes: 40 }) } };
  const noise = {
    kind: "sum",
    parts: [{ ...drift({ timescaleHours: 0.5 }, 10), exponent: -2 }, drift({ per: "star" }, 0.2)],
  };
  const prepared = prepare(visitSweep({ instrument: "many", noise, datasets: 3000 }), inputs);
  const { inVisit } = prepared.program;
  expect(inVisit.summed.every(Boolean)).toBe(true);
  expect(inVisit.quadraticModes).toBeLessThan(40);
  const program = {
    ...prepared.program,
    injections: [],
    inVisit: { ...inVisit, summed: [null, null] },
  };
  const [summed, framed] = [prepared, { ...prepared, program }].map((each) => simulate(each));
  for (const cell of [0, 1]) {
    const ratio = deviation(columnsOf(summed, cell)[0]) / deviation(columnsOf(framed, cell)[0]);
    expect(Math.abs(ratio - 1)).toBeLessThan(0.05);
  }
});

it.each([0.01, 1, 100])(
  "a raw limit hardly depends on framesPerStep at a timescale of %d steps",
  (timescaleHours) => {
    const changes = { noise: drift({ timescaleHours }, 20), target: {}, datasets: 16_000 };
    const [few, many] = [1, 16].map((framesPerStep) =>
      rawLimit({ ...changes, visit: { framesPerStep } }),
    );
    expect(Math.abs(many / few - 1)).toBeLessThan(0.08);
  },
);

it("a limit falls as the root of the hours with wandering error, and stops at an error for each star", () => {
  const gain = (noise) => {
    const [short, long] = [8, 128].map((hours) =>
      rawLimit({ noise, exposure: { starMagnitude: 3, hours }, visit: { framesPerStep: 1 } }),
    );
    return short / long;
  };
  expect(gain(drift({ timescaleHours: 0.1 })) / 4).toBeCloseTo(1, 0.6);
  expect(gain(drift({ per: "star" }))).toBeCloseTo(1, 1);
});

it("without wavefront error, has the limit of its photons: 3.61 standard deviations", () => {
  const { fluxRatios, preparation } = limitsOf({
    noise: drift({ per: "star" }, 0),
    exposure: { starMagnitude: -2, hours: 2 },
    target: {},
  });
  for (const [i, { total }] of preparation.budget.entries())
    expect(fluxRatios[i] / total / 3.61).toBeCloseTo(1, 0.8);
});

it("keeps the flicker of a very fast jitter, which is then most of the noise", () => {
  const noise = { kind: "pointing", rmsMas: 1000, timescaleHours: 1e-4 };
  const { limits, preparation } = limitsOf({
    noise,
    exposure: { starMagnitude: -5, hours: 2 },
    visit: { referenceMagnitude: -5 },
    detectors: RAW,
  });
  expect(limits[0].fiveSigma / 5 / preparation.budget[0].total).toBeCloseTo(1, 1);
});

it("gives one dataset's frames, with the companion at each frame's roll and none in the reference's", () => {
  const sweep = visitSweep({
    exposure: { starMagnitude: -4, hours: 2 },
    visit: { telemetry: { modes: [2, 4], errorNm: 0 } },
  });
  const { plan: planned, sources, program } = prepare(sweep, VISIT_INPUTS);
  const [bare, lit] = [0, 1e-6].map((fluxRatio) =>
    simulateDataset(planned, sources, { dataset: 3, fluxRatio }),
  );
  bare.visit.forEach(({ star, rollDeg }, t) => {
    const psf = program.rollPsfs[rollDeg / 90].data;
    const peak = psf.indexOf(Math.max(...psf));
    expect((row(lit.frames, t)[peak] - row(bare.frames, t)[peak]) / 0.3e-6).toBeCloseTo(
      Number(star === "target"),
      1.5,
    );
  });
  expect([bare.sensedNm.rows, bare.sensedNm.cols]).toEqual([8, 2]);
});

describe("a series at its own times", () => {
  const steps = [
    ["ref", 0, 0],
    ["a", 0, 10],
    ["a", 90, 20],
    ["ref", 0, 30],
  ];
  const rows = steps.flatMap(([star, roll, start]) =>
    [0, 1, 2, 3].map((i) => [start + i, star, roll, (start + i) / 10, (-1) ** i].join()),
  );
  const read = (lines) =>
    importSeries(
      Buffer.from(["Time (min),Star,Roll,Z4,Z5", ...lines].join("\n")),
      { unit: "nm" },
      { fileName: "drift" },
    );
  const inputs = {
    ...VISIT_INPUTS,
    series: {
      drift: read(rows),
      unsorted: read(
        [...rows.slice(8), ...rows.slice(0, 8)].filter((line) => line.includes(",a,")),
      ),
    },
  };
  const noise = { kind: "series", series: "drift", timeUnit: "min" };
  const sweep = {
    ...visitSweep({ noise, exposure: { starMagnitude: -4 } }),
    visit: { referenceMagnitude: -4, framesPerStep: 2 },
  };

  it("has the table's stretches for steps, and may be cut short", () => {
    const minutesOf = (changes) =>
      plan({ ...sweep, ...changes }, inputs).derived.visit.steps.map(({ startHours, hours }) =>
        [startHours, hours].map((each) => Math.round(60 * each)),
      );
    expect(minutesOf({})).toEqual([
      [0, 4],
      [10, 4],
      [20, 4],
      [30, 4],
    ]);
    expect(minutesOf({ exposure: { starMagnitude: 5, hours: 0.1 } })).toEqual([
      [0, 4],
      [10, 4],
      [20, 2],
    ]);
    const { spec } = plan(sweep, inputs);
    expect(plan({ ...spec, photons: undefined }, inputs).derived.visit.frames).toBe(8);
  });

  it("gives a frame the mean of its rows, and their variance", () => {
    const { means, variances } = seriesFrames(
      inputs.series.drift,
      "min",
      prepare(sweep, inputs).program.visit,
    );
    const rounded = (matrix, j) =>
      [...row(matrix, j)].map((value) => Math.round(1e4 * value) / 1e4 + 0);
    expect(rounded(means, 0)).toEqual([0.05, 0.25, 1.05, 1.25, 2.05, 2.25, 3.05, 3.25]);
    expect([rounded(means, 1), rounded(variances, 1)]).toEqual([
      Array(8).fill(0),
      Array(8).fill(1),
    ]);
  });

  it("gives each dataset that history with a random sign, and the halo of what moves in a frame", () => {
    const changes = {
      noise: { ...noise, scale: 20 },
      visit: { ...sweep.visit, telemetry: { modes: [4], errorNm: 0 } },
    };
    const { plan: planned, sources } = prepare({ ...sweep, ...changes }, inputs);
    const { field, sensitivity, width } = inputs.instruments.small;
    const signs = Array.from({ length: 8 }, (_, dataset) => {
      const { frames, pixels, sensedNm } = simulateDataset(planned, sources, { dataset });
      const nm = sensedNm.data[7];
      const expected = [...pixels].map((p) =>
        ["re", "im"].reduce(
          (sum, part) =>
            sum +
            (field[part][p] + nm * sensitivity[part][3 * width ** 2 + p]) ** 2 +
            (20 * sensitivity[part][4 * width ** 2 + p]) ** 2,
          0,
        ),
      );
      const errors = expected.map((light, p) => row(frames, 7)[p] / light - 1);
      expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(0.05);
      return Math.round(nm);
    });
    expect([...new Set(signs)].sort()).toEqual([-65, 65]);
  });

  it.each([
    [{ noise: { ...noise, timeUnit: undefined } }, "noise.timeUnit", /required in a visit/],
    [{ noise: { ...noise, timeUnit: "h" } }, "noise.timeUnit", /headed as min/],
    [{ noise: { ...noise, series: "none" } }, "noise.series", /no series "none"/],
    [{ noise: { ...noise, series: "unsorted" } }, "visit", /to rise through the table/],
    [{ visit: "roman-os11" }, "visit.preset", /own rows set the steps/],
    [{ exposure: { starMagnitude: 5, hours: 10 } }, "exposure.hours", /has 0.1333 hours/],
  ])("%j is refused at %s", (changes, path, message) => {
    const errors = [{ path, message: expect.stringMatching(message) }];
    expect(() => plan({ ...sweep, ...changes }, inputs)).toThrow(
      expect.objectContaining({ errors }),
    );
  });
});

describe.skipIf(lacksShared("the reference visits"))("on the Roman design", () => {
  const read = (...path) => readFileSync(sharedPath(...path));
  const inputsOf = () => {
    const context = { fileName: "roman-hlc.npz", maxUnpackedBytes: 2 ** 31 };
    return {
      instruments: { "roman-hlc": importInstrument(read("data", "roman-hlc.npz"), {}, context) },
    };
  };

  it.each(["visit", "visit-two-rolls"])("%s has NumPy's limits", (name) => {
    const expected = JSON.parse(read("reference", "expected-visits.json"))[name];
    const sweep = JSON.parse(read("reference", `${name}.json`));
    const { plan: planned, limits } = run(
      { ...sweep, framesPerDataset: undefined, datasets: 4000 },
      inputsOf(),
    );
    expect(planned.derived.visit).toMatchObject({
      frames: expected.frames,
      elapsedHours: expected.elapsedHours,
    });
    for (const { detector, fluxRatio } of limits)
      expect(Math.abs(fluxRatio / expected.limits[detector] - 1), detector).toBeLessThan(0.08);
  });

  it("takes all of Observing Scenario 11", () => {
    const series = {
      os11: importSeries(
        read("data", "OS11inputs.csv"),
        { unit: "m", corrections: "add" },
        { fileName: "os11" },
      ),
    };
    const sweep = {
      ...visitSweep({ instrument: "roman-hlc", companions: [{ separation: 5 }], detectors: RAW }),
      exposure: { starMagnitude: 5 },
      visit: { referenceMagnitude: 2.25 },
      noise: { kind: "series", series: "os11", timeUnit: "h" },
    };
    const { plan: planned, limits } = run(sweep, { ...inputsOf(), series });
    expect(planned.derived.visit).toMatchObject({
      frames: 88,
      targetHours: 26.4,
      referenceHours: 4.1,
      elapsedHours: 43.75,
    });
    expect(limits[0].fluxRatio).toBeLessThan(1e-9);
  });
});
