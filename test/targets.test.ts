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
