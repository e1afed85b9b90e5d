import type { FloatArray } from "@fluxfloor/contracts";

/** An array in C order: the last axis runs fastest. A scalar has the shape `[]`. */
export interface NumericArray {
  shape: number[];
  data: FloatArray;
  imaginary?: FloatArray;
}

/** NumPy's own limit. It also keeps a lying header from making messages of any length. */
export const MOST_AXES = 64;

export function countOf(shape: number[]): number {
  return shape.includes(0) ? 0 : shape.reduce((count, length) => count * length, 1);
}

export function describeShape(shape: number[]): string {
  return shape.length === 0 ? "a scalar" : shape.join(" × ");
}

export function allocateLike(model: FloatArray, length: number): FloatArray {
  return model instanceof Float32Array ? new Float32Array(length) : new Float64Array(length);
}

export function mapParts(
  array: NumericArray,
  shape: number[],
  transform: (part: FloatArray) => FloatArray,
): NumericArray {
  const data = transform(array.data);
  return array.imaginary ? { shape, data, imaginary: transform(array.imaginary) } : { shape, data };
}

/** Guards the writers, which would otherwise save a file that lies about its shape. */
export function assertConsistent({ shape, data, imaginary }: NumericArray): void {
  const count = countOf(shape);
  if (data.length !== count || (imaginary && imaginary.length !== count)) {
    throw new RangeError(`An array that is ${describeShape(shape)} must hold ${count} values.`);
  }
}
