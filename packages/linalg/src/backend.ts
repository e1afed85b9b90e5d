import type { Floats, Matrix } from "./matrix.ts";

export interface ProductOptions {
  /** Use Aᵀ for A. Default: false. */
  transposeA?: boolean;
  /** Use Bᵀ for B. Default: false. */
  transposeB?: boolean;
  /** The factor on the product. Default: 1. */
  alpha?: number;
  /** The factor on what C holds already. Default: 0. */
  beta?: number;
}

/** Values in falling order, with one unit vector in each row of `vectors`. */
export interface Spectrum {
  values: Float64Array;
  vectors: Matrix;
}

/**
 * The square orthogonal Q of a Householder QR of r vectors of length n, without its n² elements.
 * For any f, split after r elements into f₁ and f₂, Qᵀf is `o = head·f` followed by
 * `f₂ − couplingᵀ·(f₁ − o)`. With the reflectors V split likewise, `couplingᵀ = V₂·V₁⁻¹`.
 */
export interface Completion {
  /** r × n: the first r columns of Q. */
  head: Matrix;
  /** r × (n − r). */
  coupling: Matrix;
}

export interface BackendInfo {
  /** The library's file, or "portable". */
  library: string;
  /** Its version and the processor kernel in use, where it tells them. */
  description: string;
}

/** Symmetric inputs are read from their lower triangle. Decompositions may overwrite any input. */
export interface Backend {
  info: BackendInfo;
  setThreads(count: number): void;
  gemm<T extends Floats>(a: Matrix<T>, b: Matrix<T>, c: Matrix<T>, options: ProductOptions): void;
  /** target ← target − source, for two of one length. */
  subtract<T extends Floats>(source: T, target: T): void;
  symmetricEigen(symmetric: Matrix): Spectrum;
  /** L, with a row for each step of a pivoted Cholesky factorisation: Lᵀ·L is the input. */
  lowRankFactor?(semidefinite: Matrix): Matrix;
  rowSpace(matrix: Matrix): Spectrum;
  complete(vectors: Matrix): Completion;
  /** Null where the matrix is not positive definite. */
  solvePositive(symmetric: Matrix, rightSides: Matrix): Matrix | null;
  /** L⁻¹, where L·Lᵀ is the input. Null where that is not positive definite. */
  inverseFactor(symmetric: Matrix): Matrix | null;
}
