import { type Matrix, tabulate } from "@fluxfloor/linalg";
import { type ComplexMatrix, complexZeros } from "./complex-matrix.ts";
import type { LinearMap } from "./operator.ts";

/** Makes X ↦ F·Xᵀ for an X of `count` rows. */
export type RowTransform = (factor: ComplexMatrix, count: number) => LinearMap;

const ROUNDING = 1e-13;

/** True where reversing the input only reverses the output, as it does between centred windows. */
export function keepsParity({ re, im }: ComplexMatrix): boolean {
  return [re.data, im.data].every((data) =>
    data.every((value, i) => Math.abs(value - data[data.length - 1 - i]) <= ROUNDING),
  );
}

/** The block of F that acts on the even (1) or the odd (−1) part that `fold` gives. */
function block({ rows, cols, data }: Matrix, sign: 1 | -1): Matrix {
  return tabulate(Math.ceil(rows / 2), Math.ceil(cols / 2), (i, j) => {
    const opposite = cols - 1 - j;
    return (data[i * cols + j] + sign * data[i * cols + opposite]) / (j === opposite ? 4 : 2);
  });
}

/** The sum and the difference of each row and its reverse, as far as the middle. */
function fold({ rows, cols, data }: Matrix, even: Float64Array, odd: Float64Array): void {
  const half = (cols + 1) >> 1;
  for (let i = 0, to = 0; i < rows; i++) {
    for (let left = i * cols, right = left + cols - 1, end = to + half; to < end; to++) {
      const a = data[left++];
      const b = data[right--];
      even[to] = a + b;
      odd[to] = a - b;
    }
  }
}

/** Whole columns, from the upper halves of their even and odd parts. */
function unfold(even: Float64Array, odd: Float64Array, { rows, cols, data }: Matrix): void {
  for (let i = 0; 2 * i < rows; i++) {
    const upper = i * cols;
    const lower = (rows - 1 - i) * cols;
    for (let j = 0; j < cols; j++) {
      const a = even[upper + j];
      const b = odd[upper + j];
      data[upper + j] = a + b;
      data[lower + j] = a - b;
    }
  }
}

/** For a factor that keeps parity: the even and odd parts go apart, in half the arithmetic. */
export function byParity(transform: RowTransform): RowTransform {
  return ({ re, im }, count) => {
    const [even, odd] = ([1, -1] as const).map((sign) => ({
      part: complexZeros(count, Math.ceil(re.cols / 2)),
      map: transform({ re: block(re, sign), im: block(im, sign) }, count),
    }));
    const result = complexZeros(re.rows, count);
    return (field) => {
      fold(field.re, even.part.re.data, odd.part.re.data);
      fold(field.im, even.part.im.data, odd.part.im.data);
      const [sum, difference] = [even.map(even.part), odd.map(odd.part)];
      unfold(sum.re.data, difference.re.data, result.re);
      unfold(sum.im.data, difference.im.data, result.im);
      return result;
    };
  };
}
