import { gemm, type Matrix, tabulate, zeros } from "@fluxfloor/linalg";
import { type ComplexMatrix, complexZeros, conjugateTranspose, phasors } from "./complex-matrix.ts";
import type { LinearMap, Operator } from "./operator.ts";
import { byParity, keepsParity } from "./parity.ts";

function add(a: Float64Array, b: Float64Array, sum: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] = a[i] + b[i];
}

/**
 * X ↦ F·Xᵀ for an X of `count` rows, by Gauss's three real products in place of four:
 * with F = a + ib and Xᵀ = c + id, it is [a(c + d) − (a + b)d] + i[a(c + d) + (b − a)c].
 */
function byThreeProducts({ re: a, im: b }: ComplexMatrix, count: number): LinearMap {
  const bPlus = (sign: number): Matrix => ({
    ...a,
    data: b.data.map((value, i) => value + sign * a.data[i]),
  });
  const [sum, difference] = [bPlus(1), bPlus(-1)];
  const mixed = zeros(count, a.cols);
  const result = complexZeros(a.rows, count);
  return ({ re: c, im: d }) => {
    add(c.data, d.data, mixed.data);
    result.im.data.set(gemm(a, mixed, result.re, { transposeB: true }).data);
    gemm(sum, d, result.re, { transposeB: true, alpha: -1, beta: 1 });
    gemm(difference, c, result.im, { transposeB: true, beta: 1 });
    return result;
  };
}

function alongRows(factor: ComplexMatrix, count: number): LinearMap {
  return (keepsParity(factor) ? byParity(byThreeProducts) : byThreeProducts)(factor, count);
}

/** Defers the buffers, as only a dig needs the adjoints. */
function alongBothAxes(factors: () => ComplexMatrix[]): LinearMap {
  let map: LinearMap | undefined;
  const prepare = (): LinearMap => {
    const [vertical, horizontal] = factors();
    const across = alongRows(horizontal, vertical.re.cols);
    const down = alongRows(vertical, horizontal.re.rows);
    return (field) => down(across(field));
  };
  return (field) => {
    map ??= prepare();
    return map(field);
  };
}

/** X ↦ V·X·Hᵀ. */
export function separable(vertical: ComplexMatrix, horizontal: ComplexMatrix = vertical): Operator {
  return {
    forward: alongBothAxes(() => [vertical, horizontal]),
    adjoint: alongBothAxes(() => [vertical, horizontal].map(conjugateTranspose)),
  };
}

/** One axis of a matrix Fourier transform: exp(sign·2πi·f·x), a row for each frequency f. */
export function fourierMatrix(
  frequencies: Float64Array,
  positions: Float64Array,
  sign: 1 | -1,
): ComplexMatrix {
  const phaseRad = (i: number, j: number): number =>
    sign * 2 * Math.PI * frequencies[i] * positions[j];
  return phasors(tabulate(frequencies.length, positions.length, phaseRad));
}
