import { type ComplexMatrix, complexZeros } from "./complex-matrix.ts";
import { overlap, type Window } from "./window.ts";

/**
 * Leaves its input as it is. To spare an allocation for each of thousands of calls, the result is
 * the map's own buffer: the caller may change it, and the next call overwrites it.
 */
export type LinearMap = (field: ComplexMatrix) => ComplexMatrix;

/** A linear step of the light's path, and its conjugate transpose. */
export interface Operator {
  forward: LinearMap;
  adjoint: LinearMap;
}

/** The steps in the order that light meets them. */
export function chain(...steps: Operator[]): Operator {
  return {
    forward: (field) => steps.reduce((passed, step) => step.forward(passed), field),
    adjoint: (field) => steps.reduceRight((passed, step) => step.adjoint(passed), field),
  };
}

/** A thin element, which multiplies each pixel by its transmission. */
export function screen(transmission: ComplexMatrix): Operator {
  const multiplyBy = (imaginarySign: number): LinearMap => {
    const result = complexZeros(transmission.re.rows);
    return (field) => {
      const [a, b] = [transmission.re.data, transmission.im.data];
      const [c, d] = [field.re.data, field.im.data];
      const [re, im] = [result.re.data, result.im.data];
      for (let i = 0; i < re.length; i++) {
        const signed = imaginarySign * b[i];
        re[i] = a[i] * c[i] - signed * d[i];
        im[i] = a[i] * d[i] + signed * c[i];
      }
      return result;
    };
  };
  return { forward: multiplyBy(1), adjoint: multiplyBy(-1) };
}

function copyBetween(from: Window, to: Window): LinearMap {
  const result = complexZeros(to.size);
  const { first, size } = overlap(from, to);
  const start = (window: Window, i: number): number =>
    (first - window.first + i) * window.size + first - window.first;
  return (field) => {
    for (const part of ["re", "im"] as const) {
      result[part].data.fill(0);
      for (let i = 0; i < size; i++) {
        const at = start(from, i);
        result[part].data.set(field[part].data.subarray(at, at + size), start(to, i));
      }
    }
    return result;
  };
}

/** The same field on another window: cropped, or padded with darkness. */
export function reframe(from: Window, to: Window): Operator {
  return { forward: copyBetween(from, to), adjoint: copyBetween(to, from) };
}
