// Studies of a list of targets, with no services.
import { toyInstrument } from "@fluxfloor/detection/toy";
import { describe, expect, it } from "vitest";
import { planLocally, runStudyLocally } from "../bench/local-study.ts";

const TOY = toyInstrument({ size: 11, modes: 4 });

const SWEEP = {
  telescope: "roman-band-1",
  noise: { kind: "power-law", totalRmsNm: 0.3 },
  detectors: [{ kind: "raw" }],
  framesPerDataset: 6,
  seed: 1,
};
const TARGETS = [
  { name: "bright", starMagnitude: 4, separationMas: 100, fluxRatio: 1e-8 },
  { name: "far", starMagnitude: 4, separationMas: 900, fluxRatio: 1e-8 },
  { starMagnitude: 6, separation: 2, angleDeg: 90, deltaMag: 20, "noise.totalRmsNm": 0.1 },
  { name: "faint", starMagnitude: 5, separationMas: 100, fluxRatio: 1e-12 },
];

describe("a list of targets", () => {
  it("gives each the hours of that target solved alone, or its reason", () => {
    const { rows, curve } = runStudyLocally(TOY, { sweep: SWEEP, targets: TARGETS });
    expect(rows.map(({ target, reason }) => [target, reason])).toEqual([
      ["bright", null],
      ["far", "outside-dark-hole"],
      ["Target 3", null],
      ["faint", "never-reached"],
    ]);
    expect(rows[1]).toMatchObject({ separationMas: 900, solution: null, sweepId: null });
    const alone = runStudyLocally(TOY, {
      sweep: {
        ...SWEEP,
        noise: { kind: "power-law", totalRmsNm: 0.1 },
        exposure: { starMagnitude: 6 },
        companions: [{ separation: 2, angleDeg: 90 }],
      },
      solve: { for: "exposure.hours", fluxRatio: 1e-8, from: 0.1, to: 1000 },
    });
    expect(rows[2].solution).toBeCloseTo(alone.rows[0].solution, 6);
    expect(curve[0].values).toEqual({ "exposure.starMagnitude": 4, "exposure.hours": 10 });
  });

  it("gives limits where the study sets the hours, for each varied value", () => {
    const study = {
      sweep: SWEEP,
      targets: TARGETS.slice(0, 2),
      vary: { "exposure.hours": [1, 4] },
    };
    const { rows } = runStudyLocally(TOY, study);
    expect(rows.map(({ target, values }) => `${target} ${values["exposure.hours"]}`).join()).toBe(
      "bright 1,bright 4,far 1,far 4",
    );
    expect(rows[1].fluxRatio).toBeLessThan(rows[0].fluxRatio);
  });

  const [first, far] = TARGETS;
  it.each([
    [[first, first], /^targets\[1\].name: "bright" names an earlier/],
    [[first, { ...far, fluxRatio: undefined }], /^targets\[1\].fluxRatio: is required/],
    [[{ ...first, deltaMag: 20 }], /^targets\[0\].deltaMag: stands for fluxRatio/],
    [[{ ...first, V: 5 }], /^targets\[0\].V: unknown field. A target has name, starMagnitude/],
    [[first, { ...far, starMagnitude: 50 }], /^targets\[1\].starMagnitude: with far: is fainter/],
    [[{ ...far, "noise.onlyModes": [99] }], /^targets\[0\].noise.onlyModes: /],
    [[{ ...first, separation: 2 }], /^targets\[0\]: has both/],
    ["list.csv", /^targets: must be a list of rows/],
    [Array.from({ length: 101 }, () => ({ ...first, name: undefined })), /^targets: 101 comb/],
  ])("refuses %#", (targets, message) => {
    expect(() => planLocally(TOY, { sweep: SWEEP, targets })).toThrow(message);
  });

  it("refuses to vary what its targets set", () => {
    const study = { sweep: SWEEP, targets: [first], vary: { "exposure.starMagnitude": [1, 2] } };
    expect(() => planLocally(TOY, study)).toThrow(/sets the same field as targets.exposure.starM/);
  });
});

describe("in a visit", () => {
  const parts = [
    { name: "drift", kind: "power-law", totalRmsNm: 0.5, timescaleHours: 1 },
    { name: "slew", kind: "power-law", totalRmsNm: 0.05, per: "star" },
  ];
  const sweep = {
    telescope: "roman-band-1",
    visit: "roman-os11",
    noise: { kind: "sum", parts },
    detectors: [{ kind: "raw" }, { kind: "covariance" }],
    precision: 0.1,
    seed: 1,
  };
  const placed = {
    ...sweep,
    exposure: { starMagnitude: 5, hours: 6.6 },
    companions: [{ separationMas: 100 }],
  };
  const hours = { for: "exposure.hours", from: 0.1, to: 100 };

  it("takes few sweeps, and each target's hours are those of that target solved alone", () => {
    const targets = [4e-9, 8e-9, 1e-13].map((fluxRatio) => ({
      starMagnitude: 5,
      separationMas: 100,
      fluxRatio,
    }));
    const { rows, sweeps } = runStudyLocally(TOY, { sweep, targets, solve: hours });
    expect(sweeps.length).toBeLessThanOrEqual(7);
    const alone = targets
      .slice(0, 2)
      .flatMap(
        ({ fluxRatio }) =>
          runStudyLocally(TOY, { sweep: placed, solve: { ...hours, fluxRatio } }).rows,
      );
    alone.forEach(({ solution }, i) => {
      const { low, high, elapsedLow, elapsedHours, elapsedHigh } = rows[i];
      expect(solution).toBeGreaterThan(low);
      expect(solution).toBeLessThan(high);
      expect([elapsedLow < elapsedHours, elapsedHours < elapsedHigh]).toEqual([true, true]);
    });
    const exposure = { starMagnitude: 5, hours: rows[0].solution };
    const longer = { ...placed, exposure, precision: 0.03, detectors: [{ kind: "raw" }] };
    const [{ fluxRatio }] = runStudyLocally(TOY, { sweep: longer, vary: { seed: [2] } }).rows;
    expect(Math.abs(Math.log(fluxRatio / 4e-9))).toBeLessThan(0.1);
    // One cycle of 6.6 hours on the target has 1.5 on the reference, two slews and three rolls.
    const short = rows.find(({ solution }) => solution < 9);
    expect(short.elapsedHours).toBeCloseTo((short.solution * 8.1) / 6.6 + 1.2 + 1.05, 6);
    expect(rows.map(({ assumes }) => assumes.length)).toEqual([0, 2, 0, 2, 0, 2]);
    // A Gaussian's limit is 3.6σ, and more with the planet's own photons.
    expect(rows[0].fiveSigma / 4e-9).toBeGreaterThan(1.1);
    expect(rows[0].fiveSigma / 4e-9).toBeLessThan(1.55);
    expect(rows[4]).toMatchObject({ reason: "never-reached", sweepId: null });
  });

  it("names the part that sets the floor, with a forecast and without", () => {
    const noise = { kind: "sum", parts: [parts[0], { ...parts[1], totalRmsNm: 2 }] };
    const raw = { ...placed, noise, detectors: [{ kind: "raw" }] };
    const solve = { ...hours, fluxRatio: 1e-9 };
    for (const separationsMas of [[100], [100, 105]]) {
      const sweep = { ...raw, companions: { separationsMas, anglesDeg: [0] } };
      const { rows } = runStudyLocally(TOY, { sweep, solve });
      expect(rows[0]).toMatchObject({ reason: "never-reached", limitedBy: "slew" });
    }
  });

  it("varies the reference's magnitude and a preset's step, and solves for a part's size", () => {
    const raw = { ...placed, detectors: [{ kind: "raw" }] };
    const vary = { "visit.referenceMagnitude": [2, 9], "visit.cycle.reference.hours": [0.75, 2] };
    const { rows } = runStudyLocally(TOY, { sweep: raw, vary });
    expect(rows.map(({ elapsedHours }) => elapsedHours)).toEqual([10.35, 12.85, 10.35, 12.85]);
    expect(rows[2].fluxRatio).toBeGreaterThan(1.5 * rows[0].fluxRatio);
    expect(rows[3].fluxRatio).toBeLessThan(rows[2].fluxRatio);
    const solve = {
      for: "noise.parts.slew.totalRmsNm",
      fluxRatio: 3 * rows[0].fluxRatio,
      from: 0.01,
      to: 10,
    };
    const [tolerance] = runStudyLocally(TOY, { sweep: raw, solve }).rows;
    expect(tolerance).toMatchObject({ reachedWhen: "at-most", elapsedHours: 10.35 });
    expect(tolerance.solution).toBeGreaterThan(0.05);
  });
});
