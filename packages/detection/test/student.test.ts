import { expect, it } from "vitest";
import { studentAbove, studentTail } from "../src/math/student.ts";

it.each([
  [0, 5, 0.5],
  [-1.3, 1, 0.7912855998398474],
  [1.9, 2, 0.09890968562528839],
  [2.1, 3, 0.06328260127484227],
  [2.262, 9, 0.025006422751227275],
  [12.5, 31, 6.05370002752759e-14],
  [5, 400, 4.297412564559332e-7],
  [10000.0, 4, 2.9999998000000113e-16],
])("gives SciPy's tail at t = %d with %d degrees, and its inverse", (t, degrees, tail) => {
  expect(studentTail(t, degrees) / tail).toBeCloseTo(1, 10);
  expect(studentAbove(tail, degrees)).toBeCloseTo(t, 6);
});
