import { inHugePages } from "./huge-pages.ts";

export type Floats = Float32Array | Float64Array;

/** A row-major matrix, or a view of part of one: element (i, j) is `data[i * stride + j]`. */
export interface Matrix<T extends Floats = Float64Array> {
  rows: number;
  cols: number;
  stride: number;
  data: T;
}

export function matrixOf<T extends Floats>(rows: number, cols: number, data: T): Matrix<T> {
  if (data.length < rows * cols) {
    throw new RangeError(`${data.length} values do not fill a ${rows} × ${cols} matrix`);
  }
  return { rows, cols, stride: cols, data };
}

export function zeros(rows: number, cols: number): Matrix {
  return matrixOf(rows, cols, inHugePages(new Float64Array(rows * cols)));
}

export function zerosSingle(rows: number, cols: number): Matrix<Float32Array> {
  return matrixOf(rows, cols, inHugePages(new Float32Array(rows * cols)));
}

export function tabulate(
  rows: number,
  cols: number,
  element: (i: number, j: number) => number,
): Matrix {
  const matrix = zeros(rows, cols);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) matrix.data[i * cols + j] = element(i, j);
  }
  return matrix;
}

/** A view of row `i`. */
export function row<T extends Floats>(matrix: Matrix<T>, i: number): T {
  return matrix.data.subarray(i * matrix.stride, i * matrix.stride + matrix.cols) as T;
}

/** A view of the rows from `start` up to `end`. */
export function rowRange<T extends Floats>(
  matrix: Matrix<T>,
  start: number,
  end: number,
): Matrix<T> {
  checkRange(start, end, matrix.rows);
  return { ...matrix, rows: end - start, data: matrix.data.subarray(start * matrix.stride) as T };
}

/** A view of the columns from `start` up to `end`. */
export function columnRange<T extends Floats>(
  matrix: Matrix<T>,
  start: number,
  end: number,
): Matrix<T> {
  checkRange(start, end, matrix.cols);
  return { ...matrix, cols: end - start, data: matrix.data.subarray(start) as T };
}

function checkRange(start: number, end: number, size: number): void {
  if (!(start >= 0 && start <= end && end <= size)) {
    throw new RangeError(`${start} to ${end} is not within 0 to ${size}`);
  }
}

/** Copies `source` into `target`, converting the precision where they differ. */
export function copyInto<T extends Floats>(source: Matrix<Floats>, target: Matrix<T>): Matrix<T> {
  if (source.rows !== target.rows || source.cols !== target.cols) {
    throw new RangeError("a matrix can only be copied into one of its shape");
  }
  for (let i = 0; i < source.rows; i++) target.data.set(row(source, i), i * target.stride);
  return target;
}

/** A compact copy in double precision. */
export function toDouble(source: Matrix<Floats>): Matrix {
  return copyInto(source, zeros(source.rows, source.cols));
}

/** Multiplies each column by its factor, in place. */
export function scaleColumns(matrix: Matrix, factors: Float64Array): Matrix {
  for (let i = 0; i < matrix.rows; i++) {
    const values = row(matrix, i);
    for (let p = 0; p < values.length; p++) values[p] *= factors[p];
  }
  return matrix;
}

/** A compact copy in single precision. */
export function toSingle(source: Matrix<Floats>): Matrix<Float32Array> {
  return copyInto(source, zerosSingle(source.rows, source.cols));
}

export function transpose(source: Matrix<Floats>): Matrix {
  return tabulate(source.cols, source.rows, (i, j) => source.data[j * source.stride + i]);
}

export function dot(a: Floats, b: Floats): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
