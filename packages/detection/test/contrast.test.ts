import { summariseInstrument } from "@fluxfloor/formats";
import { expect, it } from "vitest";
import { analyse, contrastCurve, sensitivityMap } from "../src/index.ts";
import { prepare, toy } from "./support/experiment.ts";

const FRAME = {
  ...summariseInstrument(toy),
  height: 81,
  width: 81,
  center: [40, 40],
  pixelsPerLambdaD: 4,
};

function cell(separation, angleDeg, fluxRatio, cutoff = null) {
  const heldOut = { heldOutFluxRatio: fluxRatio && 2 * fluxRatio };
  return { detector: "d", separation, angleDeg, cutoff, fluxRatio, ...heldOut };
}

const grid = (separations, angles, limit) =>
  separations.flatMap((r) => angles.map((angle) => cell(r, angle, limit(r, angle))));
const valueAt = ({ values }, x, y) => values[(40 + 4 * y) * 81 + 40 + 4 * x];

it("maps limits that depend on separation alone as circles, not polygons", () => {
  const best = grid([3, 5, 7, 9], [0, 45, 90, 135, 180, 225, 270, 315], (r) => 10 ** -r);
  const { fluxRatio, heldOutFluxRatio } = sensitivityMap(best, FRAME, "d");
  const errors = fluxRatio.values.flatMap((value, pixel) => {
    const r = Math.hypot((pixel % 81) - 40, Math.floor(pixel / 81) - 40) / 4;
    return r >= 3 && r <= 9 ? [Math.abs(Math.log10(value) + r)] : [];
  });
  expect(Math.max(...errors)).toBeLessThan(1e-12);
  expect(valueAt(heldOutFluxRatio, 3, 4) / 2e-5).toBeCloseTo(1, 12);
});

it("interpolates in angle across 0°, and takes the nearest position's cutoff", () => {
  const best = [cell(5, -90, 1e-9, 7), cell(5, 0, 1e-7, 3), cell(5, 90, 1), cell(5, 180, 1)];
  const { fluxRatio, cutoff } = sensitivityMap(best, FRAME, "d");
  const share = Math.atan2(3, 4) / (Math.PI / 2);
  expect(Math.log10(valueAt(fluxRatio, 4, -3))).toBeCloseTo(-7 - 2 * share, 12);
  expect([valueAt(cutoff, 4, -3), valueAt(cutoff, 3, -4)]).toEqual([3, 7]);
});

it("leaves blank what no limit speaks for", () => {
  const blanks = (best, ...places) =>
    places.map(([x, y]) => valueAt(sensitivityMap(best, FRAME, "d").fluxRatio, x, y) === null);
  const bowTie = grid([4, 6], [-30, 0, 30, 150, 180, 210], () => 1e-8);
  expect(blanks(bowTie, [5, 1], [0, 5], [8, 0])).toEqual([false, true, true]);
  const farApart = grid([3, 9], [0], () => 1e-8);
  expect(blanks(farApart, [3, 0], [6, 0], [0, 3])).toEqual([false, true, true]);
  const lacking = grid([5], [0, 90, 180, 270], (_, angle) => (angle === 90 ? null : 1e-8));
  expect(blanks(lacking, [4, -3], [4, 3])).toEqual([false, true]);
});

it("gives the curve the held-out limit's median, interval, range and Δmag", () => {
  const ring = [
    [4e-8, 3e-8, 5e-8],
    [1e-8, 0.9e-8, null],
    [0.5e-8, null, 0.6e-8],
  ].map(([heldOutFluxRatio, heldOutLow, heldOutHigh], turn) => ({
    ...cell(4, 120 * turn, 1e-9),
    ...{ separationMas: 200, heldOutFluxRatio, heldOutLow, heldOutHigh },
  }));
  expect(contrastCurve(ring)).toMatchObject([
    {
      separationMas: 200,
      heldOutFluxRatio: 1e-8,
      heldOutDeltaMag: 20,
      heldOutLow: 0.9e-8,
      heldOutHigh: 5e-8,
      heldOutLowest: 0.5e-8,
      heldOutHighest: 4e-8,
    },
  ]);
});

it("finds the raw contrast |E|² + Σσ²|C|² in a ring", () => {
  const { plan, sources } = prepare({
    noise: { kind: "power-law", amplitudeNm: 300, exponent: -1 },
  });
  const [{ contrast, nominal }] = analyse(plan, { kind: "raw-contrast", query: {} }, sources).items;
  const ring = [...toy.darkHole.keys()].filter(
    (p) => toy.darkHole[p] && Math.abs(Math.hypot((p % 15) - 7, Math.floor(p / 15) - 7) - 4) <= 1,
  );
  const mean = ({ re, im }, first) =>
    ring.reduce((sum, p) => sum + re[first + p] ** 2 + im[first + p] ** 2, 0) / ring.length;
  let expected = mean(toy.field, 0);
  for (let j = 1; j <= toy.modes; j++)
    expected += (300 / j) ** 2 * mean(toy.sensitivity, (j - 1) * 225);
  expect(nominal / mean(toy.field, 0)).toBeCloseTo(1, 6);
  expect(expected / nominal).toBeGreaterThan(10);
  expect(Math.abs(contrast / expected - 1)).toBeLessThan(0.1);
});
