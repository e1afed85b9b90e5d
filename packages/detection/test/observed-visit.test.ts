// The detectors that use a model, on the frames of a simulated visit as a camera would give them.
import { DEFAULT_OBSERVATION_LIMITS, observationInputSchema } from "@fluxfloor/contracts";
import { summariseInstrument } from "@fluxfloor/formats";
import { row } from "@fluxfloor/linalg";
import { expect, it } from "vitest";
import { observe, planObservation } from "../src/index.ts";
import { distanceBetween } from "../src/instrument/positions.ts";
import { simulateDataset } from "../src/sources/one-dataset.ts";
import { budgetOf } from "../src/sweep/budget.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { prepare } from "./support/experiment.ts";
import { drift, visitSweep } from "./support/visits.ts";

const instrument = toyInstrument({ size: 15, modes: 6 });
const PLANET = { separation: 3, angleDeg: 90 };
const MODES = [2, 3, 4, 5, 6];
const PRIOR = drift({ timescaleHours: 2 }, 4);
/** The frames are larger than the instrument's, which lies in them from this row and column. */
const [SIDE, TOP, LEFT] = [24, 7, 2];

const { plan, sources } = prepare(
  visitSweep({
    noise: PRIOR,
    companions: [PLANET],
    exposure: { starMagnitude: 0, hours: 2 },
    detectors: [{ kind: "covariance", modelError: 0 }],
    visit: { referenceMagnitude: -1, telemetry: { modes: MODES, errorNm: 1e-3 } },
  }),
  { instruments: { small: instrument } },
);

/** Each frame is a file, in counts. */
function search(detectors, { fluxRatio = 0, dataset = 0, hasTimes = true } = {}) {
  const { visit, pixels, frames, sensedNm } = simulateDataset(plan, sources, {
    fluxRatio,
    dataset,
  });
  const files = visit.map(({ star, rollDeg, startHours, hours, photons }, t) => {
    const data = new Float64Array(SIDE * SIDE);
    pixels.forEach((pixel, p) => {
      const at = (Math.floor(pixel / 15) + TOP) * SIDE + (pixel % 15) + LEFT;
      data[at] = photons.peakPerFrame * row(frames, t)[p] + (star === "reference" ? 40 : 0);
    });
    const header = {
      star,
      center: [7 + TOP, 7 + LEFT],
      northDeg: 90 + rollDeg,
      eastDeg: 180 + rollDeg,
      seconds: 3600 * hours,
      ...(hasTimes && { startMjd: 60_000 + startHours / 24 }),
      unit: "electron",
      quantity: "electron",
      isRate: false,
    };
    return { shape: [1, SIDE, SIDE], data, parts: [{ frames: 1, header }] };
  });
  const valuesNm = visit.map((_, t) => [...row(sensedNm, t)]);
  const table = {
    shape: [0, 0, 0],
    telemetry: { modes: MODES, valuesNm, isTarget: visit.map(() => true) },
  };
  const request = observationInputSchema.parse({
    frames: Object.keys(files),
    starPeak: visit.find(({ star }) => star === "target").photons.peakPerFrame,
    instrument: "toy",
    detectors,
    ...(detectors.some(({ telemetry }) => telemetry) && {
      telemetry: { table: "table", errorNm: 1e-3 },
    }),
  });
  const catalogue = {
    instruments: new Map([["toy", { digest: "toy", summary: summariseInstrument(instrument) }]]),
    series: new Map(),
    uploads: new Map([...Object.entries(files), ["table", table]]),
  };
  const planned = planObservation(request, catalogue, DEFAULT_OBSERVATION_LIMITS);
  return observe(planned, { instrument: () => instrument, frames: (name) => files[name] }).findings;
}

const RAW = { name: "raw", kind: "raw", uncertainty: "pooled" };
const CLOCKED = { name: "clocked", kind: "covariance", prior: PRIOR };
const limitOf = ({ limits }, name) =>
  limits.find(({ detector, separation }) => detector === name && separation === 3).fluxRatio;

it.each([
  ["A prior with a clock", CLOCKED],
  ["Telemetry", { ...RAW, name: "sensed", telemetry: true }],
  ["A prior with a clock, and telemetry,", { ...CLOCKED, telemetry: true }],
])("%s goes deeper than raw through drift, and gives a planet its flux", (_, detector) => {
  const empty = search([RAW, detector]);
  const fluxRatio = 8 * limitOf(empty, detector.name);
  expect(limitOf(empty, "raw") / limitOf(empty, detector.name)).toBeGreaterThan(3);

  const [source] = search([detector], { fluxRatio, dataset: 1 }).candidates;
  expect(distanceBetween(source, PLANET)).toBeLessThan(0.1);
  expect(source).toMatchObject({ row: 13 + TOP, column: 7 + LEFT });
  expect(Math.abs(source.fluxRatio / fluxRatio - 1)).toBeLessThan(0.1);
  expect(source.snr).toBeGreaterThan(10);
});

it("gives a prior with a clock the errors of the same detector in a sweep", () => {
  const [{ total }] = budgetOf(plan, sources);
  const errors = [0, 1, 2, 3].map(
    (dataset) => search([CLOCKED], { dataset, fluxRatio: 30 * total }).candidates[0].fluxRatioError,
  );
  const mean = errors.reduce((a, b) => a + b) / errors.length;
  expect(Math.abs(mean / total - 1)).toBeLessThan(0.25);
});

it("refuses a prior with a clock where the frames have no times", () => {
  expect(() => search([CLOCKED], { hasTimes: false })).toThrow(/the frames have no times/);
});
