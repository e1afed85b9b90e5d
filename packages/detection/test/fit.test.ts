import { describe, expect, it } from "vitest";
import { scoreCube } from "../src/index.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { altered, freshFrames } from "./support/cubes.ts";
import { BASE, prepare, run } from "./support/experiment.ts";
import { range } from "./support/plain.ts";

const detectors = [{ kind: "raw", uncertainty: "pooled" }];
const noiseOf = (amplitudeNm) => ({ ...BASE.noise, amplitudeNm });

it.each([
  ["in the linear regime", { noise: noiseOf(1) }],
  ["in the quadratic regime, from two frames", { noise: noiseOf(100), framesPerDataset: 2 }],
  ["with a photon in a pixel", { photons: { peakPerFrame: 1e8, backgroundPerFrame: 0.1 } }],
  [
    "with two rolls and reference frames",
    { rollDeg: 90, referenceFrames: 4, detectors: [{ kind: "learned" }] },
  ],
])(
  "%s, 194 of 200 clean cubes fit, also with a companion of up to 100 times the limit",
  (_, changes) => {
    const sweep = run({
      detectors,
      companions: [{ separation: 2 }, { separation: 3, angleDeg: 180 }],
      ...changes,
    });
    for (const times of [0, 100]) {
      const fluxRatio = times * sweep.limits[0].fluxRatio;
      const fitting = range(200).filter(
        (i) => scoreCube(sweep.program, freshFrames(sweep, i, { fluxRatio })).fit.ok,
      );
      expect(fitting.length).toBeGreaterThanOrEqual(194);
    }
  },
);

describe("a misfit is found, with its cause", () => {
  const inputs = { instruments: { toy: toyInstrument({ size: 21 }) } };
  const asked = { detectors, companions: "all", framesPerDataset: 20, noise: noiseOf(8) };
  const sweep = prepare(asked, inputs);
  const clean = freshFrames(sweep, 0);
  const atPixel =
    (added, only) =>
    (value, { frame, row, column }) =>
      value + (row === 10 && column === 14 && frame === (only ?? frame) ? added : 0);
  const nominal = (row, column) =>
    sweep.program.nominal[sweep.program.pixels.indexOf(row * 21 + column)] / 1e9;
  const verdict = (frames) => scoreCube(sweep.program, frames).fit;
  // What a move brings in from outside the dark hole is not known here.
  const moved =
    (source) =>
    (value, { row, column, at }) =>
      at(...source(row, column)) || value;

  it.each([
    [
      "counts",
      (value) => 1e4 * value,
      /(9\.\de\+3|1e\+4) times the sweep's.*like counts.*starPeak/,
    ],
    ["a wrong starPeak", (value) => 3 * value, /fit once divided by (2\.9|3)/],
    ["logarithms", Math.log10, /like logarithms/],
    [
      "no starlight",
      (value, { row, column }) => value - nominal(row, column),
      /nominal starlight added/,
    ],
    ["a background", (value) => value + 1e-8, /times the sweep's.*background of (1e-8|9.9e-9)/],
    ["a fill value", atPixel(-999, 3), /but for frame 3, row 10, column 14, as with/],
    ["a cosmic ray", atPixel(1e-7, 3), /but for frame 3, row 10, column 14, as with/],
    ["a hot pixel", atPixel(1e-8), /badPixels: \[\[10,14\]\]/],
    ["swapped axes", moved((row, column) => [column, row]), /look transposed:/],
    ["a flip", moved((row, column) => [20 - row, column]), /flipped top to bottom/],
    [
      "a turn",
      moved((row, column) => [20 - column, row]),
      /turned by 90° from \+column towards \+row/,
    ],
    ["a shift", moved((row, column) => [row, column - 1]), /shifted by 0 in row and \+1 in column/],
  ])("in %s", (_, change, cause) => {
    const { ok, checks } = verdict(altered(clean, change));
    expect([ok, checks[0].ok]).toEqual([false, false]);
    expect(checks[0].message).toMatch(cause);
  });

  it.each([
    [16, /scatter is [12]\.?\d? times the sweep's.*more wavefront error/],
    [4, /scatter is 0\.[45]\d? times the sweep's.*less wavefront error/],
  ])("in %d nm of wavefront error for 8", (amplitudeNm, cause) => {
    const other = prepare({ ...asked, noise: noiseOf(amplitudeNm) }, inputs);
    expect(verdict(freshFrames(other, 0)).checks[0].message).toMatch(cause);
    expect(range(8).filter((i) => verdict(freshFrames(other, i)).ok)).toEqual([]);
  });

  it("in a source where the sweep has no companion", () => {
    const source = (value, { row, column }) =>
      value + 1e-8 * Math.exp(-((row - 4) ** 2 + (column - 15) ** 2) / 2);
    expect(verdict(altered(clean, source)).checks[0].message).toMatch(
      /source may lie near row 4, column 15/,
    );
  });

  it("but not sought against a sweep of earlier numerical code", () => {
    expect(scoreCube(sweep.program, clean, true).fit).toMatchObject({
      ok: null,
      checks: [{ message: expect.stringContaining("unchecked") }],
    });
  });
});
