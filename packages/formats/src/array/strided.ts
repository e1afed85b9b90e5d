import type { FloatArray } from "@fluxfloor/contracts";
import { allocateLike, countOf, mapParts, type NumericArray } from "./numeric-array.ts";

export function stridesOf(shape: number[]): number[] {
  return shape.map((_, axis) => countOf(shape.slice(axis + 1)));
}

/** The values at `start + index · strides`, in C order. */
function gather(part: FloatArray, shape: number[], strides: number[], start: number): FloatArray {
  const count = countOf(shape);
  const dense = stridesOf(shape);
  const axes = [...shape.keys()].filter((axis) => shape[axis] > 1);
  if (axes.every((axis) => strides[axis] === dense[axis])) {
    return count === part.length ? part : part.slice(start, start + count);
  }
  const result = allocateLike(part, count);
  let next = 0;
  const copy = (depth: number, offset: number): void => {
    const length = shape[axes[depth]];
    const stride = strides[axes[depth]];
    if (depth === axes.length - 1) {
      for (let i = 0; i < length; i++) result[next++] = part[offset + i * stride];
    } else {
      for (let i = 0; i < length; i++) copy(depth + 1, offset + i * stride);
    }
  };
  if (count > 0) copy(0, start);
  return result;
}

/** A slice or a transposition. It shares the array's memory where it changes nothing. */
export function strided(
  array: NumericArray,
  shape: number[],
  strides: number[],
  start = 0,
): NumericArray {
  return mapParts(array, shape, (part) => gather(part, shape, strides, start));
}

/** Puts in C order an array whose values were stored with the first axis fastest. */
export function fromFortranOrder(array: NumericArray): NumericArray {
  return strided(array, array.shape, stridesOf(array.shape.toReversed()).reverse());
}
