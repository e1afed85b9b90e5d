import { multiply, symmetricEigen, tabulate, zeros } from "@fluxfloor/linalg";
import { expect, test } from "vitest";
import { LIMITS } from "../src/recipe/limits.ts";
import { nollZernikes, radialOrder } from "../src/zernike.ts";

/** Gauss–Legendre in r² by even steps in angle: exact for products of modes up to `order`. */
function discQuadrature(order: number): Record<"radius" | "angle" | "weight", Float64Array> {
  const [rings, spokes] = [Math.floor(order / 2) + 1, 2 * order + 1];
  const jacobi = tabulate(rings, rings, (i, j) => (i === j + 1 ? i / Math.sqrt(4 * i * i - 1) : 0));
  const { values, vectors } = symmetricEigen(jacobi);
  return {
    radius: tabulate(rings, spokes, (ring) => Math.sqrt((1 + values[ring]) / 2)).data,
    angle: tabulate(rings, spokes, (_, spoke) => (2 * Math.PI * spoke) / spokes).data,
    weight: tabulate(rings, spokes, (ring) => vectors.data[ring * rings] ** 2 / spokes).data,
  };
}

test.each([528, LIMITS.modes])("the first %i modes are orthonormal over the disc", (count) => {
  const { radius, angle, weight } = discQuadrature(radialOrder(count));
  const weighted = zeros(count, radius.length);
  let done = 0;
  for (const mode of nollZernikes(radius, angle, count)) {
    const values = mode.map((value, i) => value * Math.sqrt(weight[i]));
    weighted.data.set(values, done++ * radius.length);
  }
  const gram = multiply(weighted, weighted, { transposeB: true }).data;
  const worst = gram.reduce(
    (most, value, i) => Math.max(most, Math.abs(value - Number(i % (count + 1) === 0))),
    0,
  );
  expect(done).toBe(count);
  expect(worst).toBeLessThan(1e-11);
});

test("modes have Noll's order and signs", () => {
  const [r, t] = [0.7, 0.4];
  const modes = [...nollZernikes(Float64Array.of(r), Float64Array.of(t), 528)];
  const known: [number, number][] = [
    [1, 1],
    [2, 2 * r * Math.cos(t)],
    [3, 2 * r * Math.sin(t)],
    [4, Math.sqrt(3) * (2 * r ** 2 - 1)],
    [5, Math.sqrt(6) * r ** 2 * Math.sin(2 * t)],
    [6, Math.sqrt(6) * r ** 2 * Math.cos(2 * t)],
    [7, Math.sqrt(8) * (3 * r ** 3 - 2 * r) * Math.sin(t)],
    [10, Math.sqrt(8) * r ** 3 * Math.cos(3 * t)],
    [11, Math.sqrt(5) * (6 * r ** 4 - 6 * r ** 2 + 1)],
    [12, Math.sqrt(10) * (4 * r ** 4 - 3 * r ** 2) * Math.cos(2 * t)],
    [528, 8 * r ** 31 * Math.cos(31 * t)],
  ];
  for (const [noll, value] of known) expect(modes[noll - 1][0]).toBeCloseTo(value, 13);
});
