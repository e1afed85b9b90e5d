import { DEFAULT_OBSERVATION_LIMITS, observationInputSchema } from "@fluxfloor/contracts";
import { summariseInstrument } from "@fluxfloor/formats";
import { describe, expect, it } from "vitest";
import { observe, planObservation } from "../src/index.ts";
import { RandomStream } from "../src/math/random/stream.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { plan, run } from "./support/experiment.ts";
import { range } from "./support/plain.ts";

const [SIZE, MODES] = [15, 6];
const PIXELS = SIZE * SIZE;
const truth = toyInstrument({ size: SIZE, modes: MODES, sensitivityScale: 0.2 });

function lightAt(coefficientsNm) {
  const part = (key, p) =>
    coefficientsNm.reduce(
      (e, nm, j) => e + nm * truth.sensitivity[key][j * PIXELS + p],
      truth.field[key][p],
    );
  return range(PIXELS).map((p) => part("re", p) ** 2 + part("im", p) ** 2);
}

// What a bench would measure: the starlight, and its change when each mode is poked by 1 nm.
const intensity = Float64Array.from(lightAt([]));
const pokes = range(MODES).flatMap((j) =>
  lightAt(range(MODES).map((k) => Number(k === j))).map((light, p) => light - intensity[p]),
);
const none = { re: new Float32Array(0), im: new Float32Array(0) };
const bench = {
  ...truth,
  modes: 0,
  field: none,
  sensitivity: none,
  intensity,
  measuredResponse: Float64Array.from(pokes),
};

const planet = { separation: 3, angleDeg: 90, fluxRatio: 1e-10 };
const stream = new RandomStream(1, 0, "toy");
const frames = range(40).flatMap(() =>
  lightAt(range(MODES).map(() => 0.5 + stream.normal())).map(
    (light, p) => light + planet.fluxRatio * truth.psfs[5 * PIXELS + p] + 3e-12 * stream.normal(),
  ),
);
const science = { shape: [40, SIZE, SIZE], data: Float64Array.from(frames) };
const MEASURED = { kind: "projection", response: "measured", uncertainty: "pooled", cutoffs: [6] };

function search(detector) {
  const catalogue = {
    instruments: new Map([["bench", { digest: "b", summary: summariseInstrument(bench) }]]),
    series: new Map(),
    uploads: new Map([["science", science]]),
  };
  const input = { science: "science", instrument: "bench", detectors: [detector] };
  const request = observationInputSchema.parse(input);
  const planned = planObservation(request, catalogue, DEFAULT_OBSERVATION_LIMITS);
  return observe(planned, { instrument: () => bench, frames: () => science }).findings;
}

describe("an instrument from a bench", () => {
  it("finds through its pokes a companion that a drift hides from raw", () => {
    const [found] = search(MEASURED).candidates;
    expect(found.searchPValue).toBeLessThan(0.01);
    expect(found.separation).toBeCloseTo(planet.separation, 0);
    expect(Math.abs(found.angleDeg - planet.angleDeg)).toBeLessThan(5);
    expect(found.fluxRatio / planet.fluxRatio).toBeCloseTo(1, 0.7);
    expect(
      search({ kind: "raw", uncertainty: "pooled" }).candidates[0].searchPValue,
    ).toBeGreaterThan(0.01);
  });

  it.each([
    { kind: "projection", response: "linear" },
    { kind: "covariance", prior: { kind: "flat", rmsNm: 1 } },
  ])("refuses %j, which needs the field, for that reason alone", (detector) => {
    expect(() => search(detector)).toThrow(
      expect.objectContaining({
        errors: [{ path: "detectors[0]", message: expect.stringContaining("measured on a bench") }],
      }),
    );
  });

  it("cannot be simulated, but can be a detector's model in a sweep", () => {
    const inputs = { instruments: { bench, truth } };
    expect(() => plan({ instrument: "bench" }, inputs)).toThrow("no field from which to simulate");
    const detectors = [
      { kind: "raw", uncertainty: "pooled" },
      { ...MEASURED, model: "bench" },
    ];
    const noise = { kind: "flat", rmsNm: 1 };
    const [raw, projected] = run({ instrument: "truth", noise, detectors }, inputs).limits;
    expect(projected.fluxRatio).toBeLessThan(raw.fluxRatio / 5);
  });
});
