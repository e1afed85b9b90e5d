import { summariseInstrument } from "@fluxfloor/formats";
import { describe, expect, it } from "vitest";
import { checkCube } from "../src/index.ts";
import { exozodiOf } from "../src/sources/scene.ts";
import { visitOf } from "../src/sources/visit.ts";
import { plan, toy } from "./support/experiment.ts";
import { CYCLE, drift, VISIT_INPUTS, visitSweep } from "./support/visits.ts";

const OS11 = { ...visitSweep(), instrument: "toy", visit: "roman-os11" };
const forHours = (hours) => ({ ...OS11, exposure: { starMagnitude: 5, hours } });

describe("the timeline", () => {
  it("repeats the cycle, closes on the reference star, and counts slews and rolls", () => {
    const { steps, ...hours } = plan(forHours(13.2)).derived.visit;
    expect(hours).toEqual({
      frames: 44,
      targetHours: 13.2,
      referenceHours: 2.25,
      elapsedHours: 19.95,
    });
    expect(steps.slice(0, 6).map(({ startHours }) => startHours)).toEqual([
      0, 1.35, 3.35, 5.35, 7.35, 9.6,
    ]);
    expect(steps.map(({ rollDeg }) => rollDeg)).toEqual([
      0, 13, -13, 13, -13, 0, 13, -13, 13, -13, 0,
    ]);
  });

  it("scales every step so that the target gets exactly its hours", () => {
    const { steps, targetHours } = plan(forHours(3.3)).derived.visit;
    expect(targetHours).toBe(3.3);
    expect(steps.map(({ hours }) => hours)).toEqual([0.375, 0.825, 0.825, 0.825, 0.825, 0.375]);
  });

  it("fits 1000 hours of roman-os11 with fewer frames in a step", () => {
    const { spec, derived } = plan(forHours(1000));
    expect([spec.visit.framesPerStep, derived.visit.frames]).toEqual([1, 761]);
  });

  it("gives each frame the photons of its own length and star", () => {
    const [reference, , , , target] = visitOf(plan(forHours(13.2)));
    const alone = (starMagnitude, hours) =>
      plan({ telescope: "roman-band-1", exposure: { starMagnitude, hours }, framesPerDataset: 4 })
        .derived.photons;
    expect(reference.photons).toEqual(alone(2.25, 0.75));
    expect(target.photons).toEqual(alone(5, 1.65));
  });

  it("gives a sweep that can be submitted again", () => {
    const first = plan({
      ...forHours(10),
      noise: { kind: "pointing", rmsMas: 1, timescaleHours: 0.01 },
    });
    expect(plan({ ...first.spec, photons: undefined })).toEqual(first);
    expect(first.warnings).toEqual([]);
  });
});

it("turns jitter into tip and tilt: a tilt's RMS is a quarter of its height across the aperture", () => {
  const { derived } = plan({ ...OS11, noise: { kind: "pointing", rmsMas: 1, per: "star" } });
  const heightNm = 2.363e9 * Math.tan(Math.PI / 180 / 3.6e6);
  expect(derived.totalRmsNm).toBeCloseTo((Math.SQRT2 * heightNm) / 4, 3);
});

it("adds parts in quadrature, each times its own scale and the sum's", () => {
  const parts = [
    { kind: "flat", rmsNm: 1, onlyModes: [4, 5, 6, 7], scale: 1.5, per: "star" },
    drift({ per: "roll" }, 4),
  ];
  expect(plan({ ...OS11, noise: { kind: "sum", parts, scale: 2 } }).derived.totalRmsNm).toBeCloseTo(
    10,
    9,
  );
});

it("warns of a ramp that passes a radian by the end of the visit", () => {
  const codes = (hours) =>
    plan({ ...forHours(hours), noise: drift({ rampHours: 1 }, 1) }).warnings.map(
      ({ code }) => code,
    );
  expect([codes(10), codes(100)]).toEqual([[], ["large-wavefront-error"]]);
});

it("gives exozodi 22 magnitudes an arcsec² at Earth's sunlight, falling as the separation squared", () => {
  const { spec } = plan({ ...OS11, exposure: { starMagnitude: 4.83, hours: 10, zodis: 3 } });
  // The Sun from 10 pc has the Earth at 100 mas. A pixel of the toy is 25.096 mas.
  const surface = 3 * 10 ** (-0.4 * (22 - 4.83)) * (100 / (4 * 25.096)) ** 2;
  const inPixel = surface * 0.025096 ** 2 * 0.426;
  const starPeak = ((Math.PI / 4) * 0.0869) / 2 ** 2;
  const [atFour, atTwo] = exozodiOf(spec, toy, Int32Array.of(7 * 15 + 11, 7 * 15 + 9));
  expect(atFour / ((1e9 * inPixel) / starPeak)).toBeCloseTo(1, 4);
  expect(atTwo / atFour).toBeCloseTo(4, 9);
});

it("does not score a user's frames against a visit", () => {
  expect(() => checkCube(plan(OS11), summariseInstrument(toy), [20, 15, 15])).toThrow(
    "as an observation",
  );
});

const sum = (...parts) => ({ kind: "sum", parts });
const WANDERING = drift({ timescaleHours: 1 });
const NO_VISIT = { visit: undefined };
it.each([
  [{ noise: drift({}) }, "noise", /has no clock.*timescaleHours.*rampHours.*per: star/],
  [{ noise: sum(WANDERING, drift({})) }, "noise.parts[1]", /has no clock/],
  [{ noise: drift({ timescaleHours: 1, per: "star" }) }, "noise.per", /one clock/],
  [{ noise: drift({ correlation: 0.5 }) }, "noise.correlation", /Give timescaleHours/],
  [{ noise: sum({ ...WANDERING, name: "sky" }) }, "noise.parts[0].name", /another line "sky"/],
  [
    { noise: { kind: "pointing", rmsMas: 1, diameterM: 6, per: "star" } },
    "noise.diameterM",
    /telescope's is 2.363/,
  ],
  [NO_VISIT, "noise.timescaleHours", /needs a visit/],
  [{ ...NO_VISIT, noise: sum(drift({})) }, "noise.kind", /a sum needs a visit/],
  [
    { ...NO_VISIT, noise: drift({}), exposure: { starMagnitude: 5, hours: 1, zodis: 3 } },
    "exposure.zodis",
    /needs a visit/,
  ],
  [
    { ...NO_VISIT, noise: drift({}), exposure: { starMagnitude: 5 } },
    "exposure.hours",
    /is required/,
  ],
  [{ exposure: undefined }, "exposure", /required with a visit/],
  [{ exposure: { starMagnitude: 5 } }, "exposure.hours", /is required/],
  [{ framesPerDataset: 20 }, "framesPerDataset", /visit.framesPerStep/],
  [{ rollDeg: 26 }, "rollDeg", /cannot go with a visit/],
  [{ referenceFrames: 9 }, "referenceFrames", /star: reference/],
  [{ sampling: "recombined", datasets: 16_000 }, "sampling", /cannot go with a visit/],
  [{ visit: {} }, "visit.cycle", /is required/],
  [{ visit: { cycle: CYCLE } }, "visit.referenceMagnitude", /is required/],
  [{ visit: { cycle: [CYCLE[0]] } }, "visit.cycle", /never points at the target/],
  [{ visit: { cycle: [{ hours: 1 }] } }, "visit.cycle", /a reference star or a second roll/],
  [
    { visit: { cycle: [{ hours: 1 }, { hours: 1, rollDeg: 0.45 }] } },
    "visit",
    /degrees, not radians/,
  ],
  [
    { visit: { preset: "roman-os11", telemetry: { modes: [99], errorNm: 0 } } },
    "visit.telemetry.modes",
    /only 15 modes/,
  ],
  [forHours(2000), "exposure.hours", /1516 steps .* limit of 1000 frames \(FLUXFLOOR_MAX_FRAMES\)/],
  [
    { ...forHours(1e4), visit: { cycle: [{ hours: 1e-6 }] } },
    "exposure.hours",
    /10000000000 steps/,
  ],
  [
    { ...forHours(500), visit: { preset: "roman-os11", framesPerStep: 4 } },
    "visit.framesPerStep",
    /Use at most 2/,
  ],
])("%j is refused at %s", (changes, path, message) => {
  const errors = [{ path, message: expect.stringMatching(message) }];
  expect(() => plan({ ...OS11, ...changes }, VISIT_INPUTS)).toThrow(
    expect.objectContaining({ code: "invalid-sweep", errors }),
  );
});
