import { inHugePages, type Matrix, matrixOf } from "@fluxfloor/linalg";
import type { Moments } from "./moments.ts";

/** Matrices that are kept by name from one block to the next. They hold whatever was left in them. */
export interface Workspace {
  single(name: string, rows: number, cols: number): Matrix<Float32Array>;
  moments(name: string, rows: number, cols: number): Moments;
}

function pool<T extends Float32Array | Float64Array>(
  Type: new (length: number) => T,
): (name: string, rows: number, cols: number) => Matrix<T> {
  const arrays = new Map<string, T>();
  return (name, rows, cols) => {
    const kept = arrays.get(name);
    const data = kept && kept.length >= rows * cols ? kept : inHugePages(new Type(rows * cols));
    arrays.set(name, data);
    return matrixOf(rows, cols, data);
  };
}

export function createWorkspace(): Workspace {
  const double = pool(Float64Array);
  return {
    single: pool(Float32Array),
    moments: (name, rows, cols) => ({
      mean: double(`${name} mean`, rows, cols),
      variance: double(`${name} variance`, rows, cols),
    }),
  };
}
