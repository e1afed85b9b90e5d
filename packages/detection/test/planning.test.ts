import { expect, it } from "vitest";
import { artifactsOf, cellsOf, findCell } from "../src/index.ts";
import { cellAt } from "../src/statistics/cells.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { BASE, plan, toy } from "./support/experiment.ts";

const projection = (changes) => ({
  detectors: [{ kind: "projection", response: "linear", ...changes }],
});
const outside = (array) => array.map((value, i) => (toy.darkHole[i % 225] ? value : Number.NaN));
const inputs = {
  instruments: {
    small: toyInstrument({ size: 13 }),
    holed: { ...toy, field: { re: outside(toy.field.re), im: toy.field.im } },
  },
};

it("fills in every default, and the result plans to itself", () => {
  const { spec } = plan({
    seed: undefined,
    datasets: undefined,
    framesPerDataset: undefined,
    companions: "all",
  });
  expect(spec).toMatchObject({
    seed: 1,
    datasets: 1000,
    batchSize: 1000,
    framesPerDataset: 20,
    target: { fpr: 0.01, tpr: 0.9 },
  });
  expect(spec.detectors.map(({ name }) => name)).toEqual([
    "raw",
    "linear",
    "quadratic",
    "covariance",
  ]);
  expect(spec.detectors[1]).toMatchObject({
    modes: 15,
    cutoffs: [0, 1, 2, 3, 5, 7, 10, 20, 30, 50, 70, 100],
  });
  expect(spec.companions).toEqual(toy.positions);
  expect(plan(spec).spec).toEqual(spec);
  expect(plan({ sampling: "direct" }).spec).toMatchObject({
    batchSize: 100_000,
    detectors: [{ kind: "covariance" }],
  });
});

it("takes all cutoffs to mean each that leaves 4 observables", () => {
  expect(plan(projection({ cutoffs: "all" })).spec.detectors[0].cutoffs).toHaveLength(140 - 3);
  expect(
    plan(projection({ cutoffs: "all", region: "frame" })).spec.detectors[0].cutoffs.at(-1),
  ).toBe(225 - 4);
});

it.each([
  [{ dataset: 5 }, "dataset", /unknown field/],
  [{ target: { fpr: 2.87e-7 } }, "datasets", /at least 10452962\..*`sampling: direct`/],
  [{ instrument: "nothing" }, "instrument", /no instrument "nothing"/],
  [
    { companions: [{ separation: 3.6 }] },
    "companions[0]",
    /no PSF near 3.6 λ\/D. Its PSFs serve from 1.5 to 3.5 λ\/D/,
  ],
  [
    { companions: [{ separation: 2 }, { separation: 2, angleDeg: 360 }] },
    "companions[1]",
    /repeats/,
  ],
  [{ target: { fpr: 0.95 } }, "target", /0 < fpr < tpr < 1/],
  [{ datasets: 299 }, "datasets", /at least 300/],
  [{ framesPerDataset: 1001 }, "framesPerDataset", /FLUXFLOOR_MAX_FRAMES/],
  [{ datasets: 1e7 }, "datasets", /FLUXFLOOR_MAX_TERMS/],
  [{ datasets: 1e6, batchSize: 1 }, "batchSize", /FLUXFLOOR_MAX_BATCHES/],
  [{ datasets: 2e6, batchSize: 2e6 }, "batchSize", /FLUXFLOOR_MAX_BATCH_TERMS/],
  [{ noise: { kind: "per-mode", rmsNm: [0, 0] } }, "noise", /zero in every mode/],
  [{ noise: { kind: "per-mode", rmsNm: Array(16).fill(1) } }, "noise.rmsNm", /only 15 modes/],
  [{ noise: { ...BASE.noise, firstMode: 16 } }, "noise.firstMode", /only 15 modes/],
  [{ fluxRatios: { from: 1e-6, to: 1e-9, steps: 3 } }, "fluxRatios.to", /above from/],
  [
    { detectors: [{ kind: "raw" }, { kind: "covariance", name: "raw" }] },
    "detectors[1].name",
    /own name/,
  ],
  [projection({ cutoffs: [0, 137] }), "detectors[0].cutoffs[1]", /largest cutoff is 136/],
  [projection({ cutoffs: [1.5] }), "detectors[0].cutoffs[0]", /whole number/],
  [projection({ modes: 16 }), "detectors[0].modes", /has 15 modes/],
  [projection({ response: "measured" }), "detectors[0].response", /no measured_response/],
  [projection({ region: "frame", model: "holed" }), "detectors[0].region", /field of holed is NaN/],
  [projection({ model: "small" }), "detectors[0].model", /another dark hole/],
  [
    projection({ klipComponents: 0 }),
    "detectors[0].klipComponents",
    /needs at least 1 reference.*Set referenceFrames/,
  ],
  [
    { ...projection({ klipComponents: 4 }), referenceFrames: 4 },
    "detectors[0].klipComponents",
    /at least 5 reference frames, and there are 4/,
  ],
  [{ sampling: "direct", photons: { peakPerFrame: 1e9 } }, "sampling", /photons/],
  [{ sampling: "direct", noise: { ...BASE.noise, correlation: 0.5 } }, "sampling", /correlation/],
  [{ sampling: "direct", detectors: [{ kind: "raw" }] }, "detectors[0].kind", /makes no frames/],
])("refuses %j at %s", (changes, path, message) => {
  const errors = [{ path, message: expect.stringMatching(message) }];
  expect(() => plan(changes, inputs)).toThrow(
    expect.objectContaining({ code: "invalid-sweep", errors }),
  );
});

it("refuses a basis past the limit on pixels, but not raw frames", () => {
  const limits = { maxBasisPixels: 139 };
  expect(() => plan(projection(), { limits })).toThrow(/FLUXFLOOR_MAX_BASIS_PIXELS/);
  expect(plan({ detectors: [{ kind: "raw" }] }, { limits }).observables).toEqual([140]);
});

it("names the default detector that cannot run, where the sweep lists none", () => {
  const refusal = (name) => ({
    path: "detectors",
    message: expect.stringMatching(`default "${name}".*MAX_BASIS_PIXELS.*List the detectors`),
  });
  expect(() => plan({}, { limits: { maxBasisPixels: 139 } })).toThrow(
    expect.objectContaining({ errors: ["linear", "quadratic", "covariance"].map(refusal) }),
  );
});

it("refuses a rates table past its limit", () => {
  const sweep = projection({ cutoffs: [0, 1] });
  expect(() => plan(sweep, { limits: { maxRates: 49 } })).toThrow(
    /2 cells × 25 .*FLUXFLOOR_MAX_RATES/,
  );
});

it("keys a basis by instrument, response, modes and region alone, and by seed if it is random", () => {
  const key = (changes, sweep) =>
    artifactsOf(plan({ ...projection(changes), ...sweep }, inputs))[0].key;
  const others = { seed: 99, companions: "all", noise: { kind: "per-mode", rmsNm: [1] } };
  expect(key({ cutoffs: [3], uncertainty: "pooled", name: "x", modes: 15 }, others)).toBe(key());
  const random = { response: "random" };
  const changed = [
    {},
    { modes: 14 },
    { region: "frame" },
    { amplitudeModes: 1 },
    { model: "holed" },
    random,
  ];
  expect(new Set([...changed.map((each) => key(each)), key(random, others)]).size).toBe(7);
});

it("finds a cell from as little as tells it apart", () => {
  const { spec } = plan({ companions: [{ separation: 2 }, { separation: 3, angleDeg: -90 }] });
  const cells = cellsOf(spec);
  expect(cells.map((_, i) => cellAt(spec, i).cell)).toEqual(cells);
  expect(cells.map((cell) => findCell(spec, cell))).toEqual([...cells.keys()]);
  expect(findCell(spec, { detector: "raw", angleDeg: 270 })).toBe(1);
  expect(() => findCell(spec, { detector: "linear", separation: 2 })).toThrow(/cutoff: is needed/);
  expect(() => findCell(spec, { detector: "other" })).toThrow(/Choose from: raw, linear/);
});
