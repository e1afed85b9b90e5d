// Planning and solving, with no services.
import { advanceCombination } from "@fluxfloor/detection/studies";
import { describe, expect, it } from "vitest";
import { quantile } from "../bench/figures.ts";
import { planLocally, runStudyLocally } from "../bench/local-study.ts";
import { hoursExponent, QUESTIONS, solveOnce, solvingTrials, TINY } from "../bench/solving.ts";

const SWEEP = {
  noise: { kind: "power-law", totalRmsNm: 1 },
  companions: [{ separation: 2 }],
  framesPerDataset: 6,
  detectors: [{ kind: "raw" }, { name: "a.b", kind: "projection", response: "linear" }],
};
const RMS = { for: "noise.totalRmsNm", fluxRatio: 1e-8, from: 0.01, to: 1000 };

const plan = (study, most?) => planLocally(TINY, { sweep: SWEEP, ...study }, most);
const firstSweeps = (study, index = 0) => advanceCombination(plan(study), index, []).next;

function refusal(study, most?): string {
  try {
    plan(study, most);
  } catch (error) {
    expect(error.code).toBe("invalid-study");
    return error.message;
  }
  throw new Error("It was accepted.");
}

describe("planning", () => {
  it("spells out ranges, and gives every combination one seed", () => {
    const vary = {
      "noise.totalRmsNm": { from: 0.1, to: 10, steps: 3 },
      "noise.exponent": { from: -2, to: 0, steps: 3 },
      framesPerDataset: { from: 10, to: 100, steps: 3 },
      "noise.onlyModes": { from: 2, to: 4, steps: 3, spacing: "linear" },
    };
    const { spec, combinations } = plan({ vary });
    expect(Object.values(spec.vary)).toEqual([
      [0.1, 1, 10],
      [-2, -1, 0],
      [10, 32, 100],
      [2, 3, 4],
    ]);
    expect(combinations).toBe(81);
    expect(firstSweeps({ vary }, 27 + 2 * 9 + 1)[0].plan.spec).toMatchObject({
      noise: { totalRmsNm: 1, exponent: 0, onlyModes: [3] },
      framesPerDataset: 10,
      seed: spec.sweep.seed,
    });
  });

  it.each(["detectors[1].modes", "detectors.1.modes", "detectors[a.b].modes"])(
    "finds %s",
    (path) => {
      expect(firstSweeps({ vary: { [path]: [3] } })[0].plan.spec.detectors[1].modes).toBe(3);
    },
  );

  it("changes one field of a telescope's preset, and makes the objects that a path needs", () => {
    const sweep = { ...SWEEP, telescope: "roman-band-1" };
    const vary = {
      "telescope.throughput": [0.2],
      "exposure.hours": [3],
      "exposure.starMagnitude": [4],
    };
    expect(firstSweeps({ sweep, vary })[0].plan.spec).toMatchObject({
      telescope: { throughput: 0.2, diameterM: 2.363 },
      exposure: { hours: 3, starMagnitude: 4 },
    });
  });

  it.each([
    [{}, /^vary: a study needs vary, solve or targets/],
    [
      { vary: { "noise.totalRms": [1, 2] } },
      /^vary.noise.totalRms: unknown field. Did you mean totalRmsNm\?$/,
    ],
    [
      { vary: { datasets: [100, 1000], seed: [1, 2] } },
      /^vary.datasets: with datasets = 100, seed = 1 \(and 1 more\): 100 give fewer/,
    ],
    [{ vary: { "target.fpr": [0.01, 0.001] } }, /^sweep.datasets: with target.fpr = 0.001: /],
    [{ vary: { "detectors[2].modes": [1] } }, /has no item 2. Give an index from 0 to 1/],
    [{ vary: { "noise.rmsNm[2]": [1] } }, /has no list noise.rmsNm/],
    [{ vary: { "constructor.prototype.x": [1] } }, /constructor: unknown field/],
    [{ vary: { seed: [1, 2, 1] } }, /lists 1 twice/],
    [{ vary: { seed: { from: 1, to: 3, step: 1 } } }, /step: unknown field. Did you mean steps\?/],
    [{ vary: { noise: { exponent: [1, 2] } } }, /whole path as one key: noise.exponent/],
    [{ vary: { seed: 3 } }, /must be a list of values/],
    [
      { vary: { "noise.onlyModes": { from: 2, to: 15, steps: 14 } } },
      /twice. Use fewer, or spacing: linear/,
    ],
    [
      { vary: { "noise.totalRmsNm": [1] }, solve: RMS },
      /^solve.for: sets the same field as vary.noise/,
    ],
    [{ solve: { ...RMS, for: "datasets" } }, /does not move the limit/],
    [{ solve: { ...RMS, for: "noise.rms" } }, /^solve.for: unknown field/],
    [{ solve: { ...RMS, for: "instrument" } }, /^solve.for: must be text/],
    [{ solve: { ...RMS, to: 1e9 } }, /^solve.to: must be at most/],
    [
      { vary: { seed: { from: 1, to: 1e5, steps: 1e5 } } },
      /100000 combinations are past the limit of 1000/,
    ],
    [{ vary: { seed: [...Array(101).keys()] }, solve: RMS }, /room for 10 sweeps/],
  ])("refuses %j", (study, message) => {
    expect(refusal(study)).toMatch(message);
  });

  it("counts a shared basis once, and warns of a long study", () => {
    const cost = (datasets, seeds) =>
      plan({ sweep: { ...SWEEP, datasets }, vary: { seed: seeds } });
    const [one, many] = [cost(1e6, [1]), cost(1e6, [...Array(900).keys()])];
    expect(many.estimate.coreSeconds / one.estimate.coreSeconds / 900).toBeCloseTo(1, 0);
    expect(
      [one, many].map(({ warnings }) => warnings.some(({ code }) => code === "long-study")),
    ).toEqual([false, true]);
  });

  it("starts a search on fewer datasets, where a sweep may have fewer", () => {
    const sizes = (changes) =>
      firstSweeps({ sweep: { ...SWEEP, ...changes }, solve: RMS }).map(({ trial, plan }) => [
        trial.isRough,
        plan.spec.precision ?? plan.spec.datasets,
      ])[0];
    expect(sizes({ datasets: 8000 })).toEqual([true, 1000]);
    expect(sizes({ datasets: 400 })).toEqual([false, 400]);
    expect(sizes({ datasets: 4000, sampling: "recombined" })).toEqual([false, 4000]);
    expect(sizes({ precision: 0.01 })).toEqual([true, 0.01 * Math.sqrt(8)]);
  });
});

describe("solving", () => {
  it("holds the solution from 50 times the datasets in 13 of 15 trials, in 6 sweeps or fewer", () => {
    const { held, sweeps } = solvingTrials(QUESTIONS["Tolerance, held-out of three cutoffs"], 15);
    expect(held).toBeGreaterThanOrEqual(13);
    expect(quantile(sweeps, 0.5)).toBeLessThanOrEqual(6);
  });

  it("gives hours that go as the flux ratio to the power −2 where background dominates", () => {
    expect(Math.abs(hoursExponent(3000) + 2)).toBeLessThan(0.15);
  });

  it("never reaches a limit below the speckles' floor", () => {
    const { sweep, solve } = QUESTIONS["Hours, with speckles"];
    expect(solveOnce({ sweep, solve }).reachedWhen).toBe("at-least");
    const deep = solveOnce({ sweep, solve: { ...solve, fluxRatio: 1e-10 } });
    expect(deep).toMatchObject({ solution: null, reason: "never-reached" });
  });

  it("ends each detector's and companion's search on a full sweep at its solution", () => {
    const sweep = {
      ...SWEEP,
      companions: [0, 90].map((angleDeg) => ({ separation: 2, angleDeg })),
    };
    const { rows, sweeps } = runStudyLocally(TINY, { sweep, solve: RMS });
    expect(rows).toHaveLength(4);
    rows.forEach(({ sweepId, solution }, row) => {
      const { trial, best } = sweeps[Number(sweepId)];
      const { heldOutFluxRatio, heldOutLow, heldOutHigh } = best[row];
      expect(trial).toEqual({ value: solution, isRough: false });
      expect(Math.abs(Math.log(heldOutFluxRatio / 1e-8))).toBeLessThan(
        Math.log(heldOutHigh / heldOutLow) / 6,
      );
    });
  });

  it("tries only even numbers of frames where two rolls share them", () => {
    const sweep = { ...SWEEP, rollDeg: 90, detectors: [{ kind: "raw" }], seed: 1 };
    const vary = { framesPerDataset: { from: 4, to: 12, steps: 3 } };
    const { rows } = runStudyLocally(TINY, { sweep, vary });
    expect(rows.map(({ values }) => values.framesPerDataset)).toEqual([4, 6, 12]);
    const solve = { for: "framesPerDataset", fluxRatio: rows[2].fluxRatio, from: 4, to: 100 };
    expect(solveOnce({ sweep, solve })).toMatchObject({ solution: 12, reason: null });
  });

  it("marks a limit that could not be held out", () => {
    const { rows } = runStudyLocally(TINY, { sweep: SWEEP, vary: { datasets: [300, 600] } });
    expect(rows.map(({ heldOut }) => heldOut)).toEqual([true, false, true, true]);
    expect(rows[1].fluxRatio).toBeGreaterThan(0);
  });
});
