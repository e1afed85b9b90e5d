import type { ImportOptions, Instrument } from "@fluxfloor/contracts";
import { importInstrument, type NumericArray, writeNpz } from "../../src/index.ts";
import { CONTEXT } from "./checks.ts";

export type Arrays = Record<string, NumericArray>;

export function filled(shape: number[], value: (index: number) => number): NumericArray {
  const length = shape.reduce((a, b) => a * b, 1);
  return { shape, data: Float64Array.from({ length }, (_, index) => value(index)) };
}

export function numbers(shape: number[], ...values: number[]): NumericArray {
  return filled(shape, (index) => values[index]);
}

function speckles(shape: number[], size: number): NumericArray {
  const part = (rate: number): NumericArray =>
    filled(shape, (i) => Math.fround(size * Math.sin(rate * (i + 1))));
  return { ...part(1.1), imaginary: part(2.3).data };
}

/** The star is off centre, and the dark hole is every column but the first. */
export function sampleArrays({ height = 7, width = 8, modes = 10, psfs = 3 } = {}): Arrays {
  const pixels = height * width;
  const peaks = [1 * width + 6, 5 * width + 2, 1 * width + 4];
  return {
    field: speckles([height, width], 1e-4),
    sensitivity: speckles([modes, height, width], 3e-3),
    dark_hole: filled([height, width], (i) => (i % width === 0 ? 0 : 1)),
    psfs: filled([psfs, height, width], (i) =>
      i % pixels === peaks[Math.floor(i / pixels)] ? 1 : 2 ** -10,
    ),
    psf_positions: numbers([psfs, 2], 2, 0, 2, 90, 1, 0),
    wavelength_nm: numbers([], 550),
    pixels_per_lambda_d: numbers([], 2),
    center: numbers([2], 1, 2),
  };
}

export function importArrays(arrays: Arrays, options: ImportOptions = {}): Instrument {
  return importInstrument(writeNpz(arrays), options, CONTEXT);
}

export function scaled(array: NumericArray, factor: number): NumericArray {
  const scale = (part: ArrayLike<number>): Float64Array =>
    Float64Array.from(part, (value) => value * factor);
  return {
    ...array,
    data: scale(array.data),
    imaginary: array.imaginary && scale(array.imaginary),
  };
}

/** Joins arrays of one shape along a new first axis. */
export function stacked(...arrays: NumericArray[]): NumericArray {
  const join = (part: "data" | "imaginary"): Float64Array =>
    Float64Array.from(arrays.flatMap((array) => [...(array[part] ?? [])]));
  const shape = [arrays.length, ...arrays[0].shape];
  return { shape, data: join("data"), imaginary: arrays[0].imaginary && join("imaginary") };
}

/** The arrays with a first mode that is piston: i·2π/λ times the field. */
export function withPiston(arrays: Arrays): Arrays {
  const { data, imaginary = [] } = scaled(
    arrays.field,
    (2 * Math.PI) / arrays.wavelength_nm.data[0],
  );
  const sensitivity = scaled(arrays.sensitivity, 1);
  sensitivity.data.set([...imaginary].map((value) => -value));
  sensitivity.imaginary?.set(data);
  return { ...arrays, sensitivity };
}
