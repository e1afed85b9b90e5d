import type { ComplexArray, FloatArray } from "@fluxfloor/contracts";
import type { NumericArray } from "../array/numeric-array.ts";

function fitsSingle(values: FloatArray): boolean {
  if (values instanceof Float32Array) return true;
  return values.every((value) => Math.fround(value) === value || Number.isNaN(value));
}

function inPrecision(values: FloatArray, single: boolean): FloatArray {
  if (values instanceof Float32Array === single) return values;
  return single ? new Float32Array(values) : new Float64Array(values);
}

/** Precision follows from the values, not the file's type, so equal instruments hash alike. */
export function narrowReal(values: FloatArray): FloatArray {
  return inPrecision(values, fitsSingle(values));
}

export function narrowComplex({ data, imaginary }: NumericArray): ComplexArray {
  const im = imaginary ?? new Float32Array(data.length);
  const single = fitsSingle(data) && fitsSingle(im);
  return { re: inPrecision(data, single), im: inPrecision(im, single) };
}
