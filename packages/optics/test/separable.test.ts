import { type Matrix, tabulate, transpose } from "@fluxfloor/linalg";
import { expect, test } from "vitest";
import { type ComplexMatrix, complexProduct } from "../src/fields/complex-matrix.ts";
import { keepsParity } from "../src/fields/parity.ts";
import { separable } from "../src/fields/separable.ts";
import { relativeError } from "./fixtures.ts";

function irregular(rows: number, cols: number, symmetric = false): ComplexMatrix {
  const part = (seed: number): Matrix =>
    tabulate(rows, cols, (i, j) => {
      const [y, x] = [i - (rows - 1) / 2, j - (cols - 1) / 2];
      return Math.cos(seed * (1 + x * y) + y * y + (symmetric ? 0 : x + 2 * y));
    });
  return { re: part(1), im: part(2.3) };
}

test.each([
  [5, 7, true],
  [5, 8, true],
  [6, 7, true],
  [6, 8, true],
  [1, 4, true],
  [4, 1, true],
  [5, 8, false],
])("a %i × %i factor gives F·X·Fᵀ; keeps parity: %s", (rows, cols, symmetric) => {
  const [factor, field] = [irregular(rows, cols, symmetric), irregular(cols, cols)];
  const transposed = { re: transpose(factor.re), im: transpose(factor.im) };
  const expected = complexProduct(complexProduct(factor, field), transposed);
  const actual = separable(factor).forward(field);
  expect(keepsParity(factor)).toBe(symmetric);
  expect(relativeError(actual.re.data, expected.re.data)).toBeLessThan(1e-13);
  expect(relativeError(actual.im.data, expected.im.data)).toBeLessThan(1e-13);
});
