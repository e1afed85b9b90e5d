// The same operations in JavaScript, through ml-matrix, for a machine with no BLAS.
import {
  CholeskyDecomposition,
  EigenvalueDecomposition,
  inverse,
  Matrix as MlMatrix,
  QrDecomposition,
  SingularValueDecomposition,
  solve,
} from "ml-matrix";
import type { Backend, Completion, ProductOptions, Spectrum } from "./backend.ts";
import { type Floats, type Matrix, tabulate, zeros } from "./matrix.ts";

function build(rows: number, cols: number, element: (i: number, j: number) => number): MlMatrix {
  const result = new MlMatrix(rows, cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) result.set(i, j, element(i, j));
  return result;
}

function load({ rows, cols, stride, data }: Matrix<Floats>, transposed = false): MlMatrix {
  return transposed
    ? build(cols, rows, (i, j) => data[j * stride + i])
    : build(rows, cols, (i, j) => data[i * stride + j]);
}

function loadSymmetric({ rows, stride, data }: Matrix): MlMatrix {
  return build(rows, rows, (i, j) => data[Math.max(i, j) * stride + Math.min(i, j)]);
}

function columnsAsRows(matrix: MlMatrix, count: number = matrix.columns): Matrix {
  return tabulate(count, matrix.rows, (i, j) => matrix.get(j, i));
}

function gemm<T extends Floats>(
  a: Matrix<T>,
  b: Matrix<T>,
  c: Matrix<T>,
  { transposeA, transposeB, alpha = 1, beta = 0 }: ProductOptions,
): void {
  const product = load(a, transposeA).mmul(load(b, transposeB));
  for (let i = 0; i < c.rows; i++) {
    for (let j = 0; j < c.cols; j++) {
      const at = i * c.stride + j;
      c.data[at] = alpha * product.get(i, j) + (beta === 0 ? 0 : beta * c.data[at]);
    }
  }
}

function subtract(source: Floats, target: Floats): void {
  for (let i = 0; i < source.length; i++) target[i] -= source[i];
}

function symmetricEigen(symmetric: Matrix): Spectrum {
  const n = symmetric.rows;
  const rising = new EigenvalueDecomposition(loadSymmetric(symmetric), { assumeSymmetric: true });
  const vectors = rising.eigenvectorMatrix;
  return {
    values: Float64Array.from(rising.realEigenvalues).reverse(),
    vectors: tabulate(n, n, (i, j) => vectors.get(j, n - 1 - i)),
  };
}

function rowSpace(matrix: Matrix): Spectrum {
  const count = Math.min(matrix.rows, matrix.cols);
  const svd = new SingularValueDecomposition(load(matrix, true), { autoTranspose: true });
  return {
    values: Float64Array.from(svd.diagonal.slice(0, count)),
    vectors: columnsAsRows(svd.leftSingularVectors, count),
  };
}

function complete(vectors: Matrix): Completion {
  const { rows: r, cols: n } = vectors;
  const qr = new QrDecomposition(load(vectors, true));
  const head = columnsAsRows(qr.orthogonalMatrix);
  if (n === r) return { head, coupling: zeros(r, 0) };
  // The reflectors lie on and below the diagonal of a field that the typings leave out.
  const reflectors = (qr as unknown as { QR: MlMatrix }).QR;
  const coupling = solve(
    build(r, r, (i, j) => (j >= i ? reflectors.get(j, i) : 0)),
    build(r, n - r, (i, j) => reflectors.get(r + j, i)),
  );
  return { head, coupling: tabulate(r, n - r, (i, j) => coupling.get(i, j)) };
}

function solvePositive(symmetric: Matrix, rightSides: Matrix): Matrix | null {
  const cholesky = new CholeskyDecomposition(loadSymmetric(symmetric));
  return cholesky.isPositiveDefinite()
    ? columnsAsRows(cholesky.solve(load(rightSides, true)))
    : null;
}

function inverseFactor(symmetric: Matrix): Matrix | null {
  const cholesky = new CholeskyDecomposition(loadSymmetric(symmetric));
  if (!cholesky.isPositiveDefinite()) return null;
  return columnsAsRows(inverse(cholesky.lowerTriangularMatrix.transpose()));
}

export const portableBackend: Backend = {
  info: { library: "portable", description: "portable JavaScript (ml-matrix)" },
  setThreads: () => {},
  gemm,
  subtract,
  symmetricEigen,
  rowSpace,
  complete,
  solvePositive,
  inverseFactor,
};
