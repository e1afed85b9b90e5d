import type { Backend, BackendInfo, Completion, ProductOptions, Spectrum } from "./backend.ts";
import { blasSearch } from "./find-backend.ts";
import { inHugePages } from "./huge-pages.ts";
import { type Floats, type Matrix, matrixOf, row, rowRange, zeros } from "./matrix.ts";
import { bequeathThreads } from "./threads.ts";

function backend(): Backend {
  return blasSearch().backend;
}

export function blasInfo(): BackendInfo {
  return backend().info;
}

/** Sets how many threads BLAS uses, in this thread and in those that it starts later. */
export function setBlasThreads(count: number): void {
  bequeathThreads(count);
  backend().setThreads(count);
}

/** Native code trusts the shapes that it is given, so they are checked here. */
function checkFits({ rows, cols, stride, data }: Matrix<Floats>): void {
  if (rows > 0 && (stride < cols || data.length < (rows - 1) * stride + cols)) {
    throw new RangeError(`a ${rows} × ${cols} matrix does not fit its ${data.length} values`);
  }
}

/** C ← α·A·B + β·C, in the precision of the three. */
export function gemm<T extends Floats>(
  a: Matrix<T>,
  b: Matrix<T>,
  c: Matrix<T>,
  options: ProductOptions = {},
): Matrix<T> {
  const [m, k] = options.transposeA ? [a.cols, a.rows] : [a.rows, a.cols];
  const [inner, n] = options.transposeB ? [b.cols, b.rows] : [b.rows, b.cols];
  if (k !== inner || m !== c.rows || n !== c.cols) {
    throw new RangeError(`${m} × ${k} times ${inner} × ${n} is not ${c.rows} × ${c.cols}`);
  }
  for (const matrix of [a, b, c]) {
    checkFits(matrix);
    if (matrix.data.BYTES_PER_ELEMENT !== c.data.BYTES_PER_ELEMENT) {
      throw new TypeError("the matrices of a product must have one precision");
    }
  }
  if (m === 0 || n === 0) return c;
  if (k > 0) backend().gemm(a, b, c, options);
  else for (let i = 0; i < m; i++) row(c, i).set(row(c, i).map(scaledBy(options.beta ?? 0)));
  return c;
}

function scaledBy(factor: number): (value: number) => number {
  return (value) => (factor === 0 ? 0 : factor * value);
}

/** A·B, as a new matrix. */
export function multiply<T extends Floats>(
  a: Matrix<T>,
  b: Matrix<T>,
  options: Omit<ProductOptions, "beta"> = {},
): Matrix<T> {
  const rows = options.transposeA ? a.cols : a.rows;
  const cols = options.transposeB ? b.rows : b.cols;
  const Type = a.data instanceof Float32Array ? Float32Array : Float64Array;
  return gemm(a, b, matrixOf(rows, cols, inHugePages(new Type(rows * cols)) as T), options);
}

/** Takes `source` from `target`, element by element. */
export function subtract<T extends Floats>(source: Matrix<T>, target: Matrix<T>): void {
  const alike = source.data.BYTES_PER_ELEMENT === target.data.BYTES_PER_ELEMENT;
  if (!alike || source.rows !== target.rows || source.cols !== target.cols) {
    throw new RangeError("a matrix can only be taken from one of its shape and precision");
  }
  checkFits(source);
  checkFits(target);
  for (let i = 0; i < source.rows; i++) backend().subtract(row(source, i), row(target, i));
}

/** Adds α·A·Aᵀ to the lower triangle of `target`. What lies above it is left undefined. */
export function addGram(a: Matrix, target: Matrix, alpha = 1): Matrix {
  const band = 256;
  for (let start = 0; start < a.rows; start += band) {
    const end = Math.min(a.rows, start + band);
    const part = { ...rowRange(target, start, end), cols: end };
    gemm(rowRange(a, start, end), rowRange(a, 0, end), part, { transposeB: true, alpha, beta: 1 });
  }
  return target;
}

/** All eigenpairs of a symmetric matrix, from its lower triangle. Overwrites it. */
export function symmetricEigen(symmetric: Matrix): Spectrum {
  checkFits(symmetric);
  if (symmetric.rows === 0) return { values: new Float64Array(0), vectors: zeros(0, 0) };
  return backend().symmetricEigen(symmetric);
}

/**
 * The eigenpairs of a positive semidefinite matrix that stand above its rounding; it may return
 * more. Overwrites the matrix. With a factor Lᵀ·L of k rows, the eigenproblem shrinks to L·Lᵀ,
 * k × k. Weak vectors then hold traces of stronger ones, which a QR in falling order removes.
 */
export function leadingEigen(semidefinite: Matrix): Spectrum {
  checkFits(semidefinite);
  const factor = backend().lowRankFactor?.(semidefinite);
  if (!factor) return symmetricEigen(semidefinite);
  const small = symmetricEigen(addGram(factor, zeros(factor.rows, factor.rows)));
  const values = small.values.filter((value) => value > 0);
  const mixing = rowRange(small.vectors, 0, values.length);
  values.forEach((value, i) => {
    const [weights, length] = [row(mixing, i), Math.sqrt(value)];
    for (let k = 0; k < weights.length; k++) weights[k] /= length;
  });
  return { values, vectors: multiply(mixing, factor) };
}

/** The singular values, and the singular vectors that span the rows. Overwrites the matrix. */
export function rowSpace(matrix: Matrix): Spectrum {
  checkFits(matrix);
  return backend().rowSpace(matrix);
}

/** Completes independent rows to a square orthogonal matrix by Householder QR. Overwrites them. */
export function complete(vectors: Matrix): Completion {
  checkFits(vectors);
  if (vectors.rows === 0) return { head: vectors, coupling: zeros(0, vectors.cols) };
  return backend().complete(vectors);
}

/**
 * Solves S·x = b for each row b of `rightSides`, from the lower triangle of S. Overwrites both.
 * Null where S is not positive definite.
 */
export function solvePositive(symmetric: Matrix, rightSides: Matrix): Matrix | null {
  checkFits(symmetric);
  checkFits(rightSides);
  if (rightSides.cols !== symmetric.rows) throw new RangeError("the right sides do not fit");
  return backend().solvePositive(symmetric, rightSides);
}

/**
 * The lower triangular L⁻¹, where L·Lᵀ = S: it whitens vectors whose covariance is S. Reads the
 * lower triangle of S and overwrites it. Null where S is not positive definite.
 */
export function inverseFactor(symmetric: Matrix): Matrix | null {
  checkFits(symmetric);
  return backend().inverseFactor(symmetric);
}
