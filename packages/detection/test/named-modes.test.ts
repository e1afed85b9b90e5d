import { describe, expect, it } from "vitest";
import { plan, run, toy } from "./support/experiment.ts";
import { visitSweep } from "./support/visits.ts";

// The toy's modes without its piston, so that the first of them makes speckles.
const pixels = toy.height * toy.width;
const { re, im } = toy.sensitivity;
const segmented = {
  ...toy,
  modes: 4,
  sensitivity: { re: re.slice(pixels, 5 * pixels), im: im.slice(pixels, 5 * pixels) },
  modeNames: ["a", "b", "global tip", "global tilt"],
  modeGroups: ["ring", "ring", "", ""],
};
const untilted = { ...segmented, modeNames: ["a", "b", "c", "d"] };
const inputs = { instruments: { segmented, untilted } };
const RAW = [{ kind: "raw", uncertainty: "pooled" }];
const on = (noise, changes = {}) => ({
  instrument: "segmented",
  noise,
  detectors: RAW,
  ...changes,
});

describe("modes that are not Zernikes", () => {
  it("count the first in an RMS, since it is not piston", () => {
    const flat = plan(on({ kind: "flat", rmsNm: 3 }), inputs);
    expect(flat.derived.totalRmsNm).toBeCloseTo(6, 12);
    expect(flat.warnings).toEqual([]);
    const alone = plan(on({ kind: "power-law", totalRmsNm: 2, onlyModes: ["a"] }), inputs);
    expect(alone.derived.totalRmsNm).toBeCloseTo(2, 12);
  });

  it("are chosen by group, name or number alike, and scaled", () => {
    const limitOf = (noise) => run(on(noise), inputs).limits[0].fluxRatio;
    const listed = limitOf({ kind: "per-mode", rmsNm: [2, 2] });
    for (const onlyModes of [["ring"], ["a", 2], ["ring", "b"]]) {
      expect(limitOf({ kind: "flat", rmsNm: 2, onlyModes })).toBe(listed);
    }
    expect(limitOf({ kind: "per-mode", rmsNm: [1, 1], scale: 2 })).toBe(listed);
    expect(limitOf({ kind: "flat", rmsNm: 2, onlyModes: ["b"] })).not.toBe(listed);
  });

  it("take pointing jitter in the modes named for it", () => {
    const visit = (noise) =>
      run(visitSweep({ ...on({ ...noise, timescaleHours: 1 }), datasets: 300 }), inputs);
    const onlyModes = ["global tip", "global tilt"];
    const tilts = visit({ kind: "flat", rmsNm: 2.363 / 0.82506, onlyModes });
    const jitter = visit({ kind: "pointing", rmsMas: 1 });
    expect(jitter.limits[0].fluxRatio / tilts.limits[0].fluxRatio).toBeCloseTo(1, 5);
  });

  const flat = { kind: "flat", rmsNm: 1 };
  it.each([
    [on({ ...flat, onlyModes: ["Ring"] }), 'no mode or group of that name. Its groups are "ring"'],
    [{ noise: { ...flat, onlyModes: ["ring"] } }, "Its modes are Zernikes"],
    [on({ ...flat, onlyModes: [5] }), "lists mode 5, but segmented has only 4"],
    [on({ ...flat, onlyModes: ["ring"], firstMode: 2 }), 'lists "a", which firstMode turns off'],
    [
      on({ kind: "pointing", rmsMas: 1, diameterM: 2 }, { instrument: "untilted" }),
      'as modes named "global tip" and "global tilt"',
    ],
    [on(flat, { detectors: [{ kind: "covariance", model: "toy" }] }), "toy has other modes"],
  ])("are refused with the cause (%#)", (changes, message) => {
    expect(() => plan(changes, inputs)).toThrow(message);
  });
});
