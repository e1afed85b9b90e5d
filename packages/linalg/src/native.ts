// LAPACK is column-major, so it sees each row-major matrix here as its transpose.
import type { Backend, Completion, ProductOptions, Spectrum } from "./backend.ts";
import { type Bindings, bind, type Routine } from "./bindings.ts";
import { columnRange, type Floats, type Matrix, row, toDouble, zeros } from "./matrix.ts";
import { inheritedThreads } from "./threads.ts";

const CBLAS = { rowMajor: 101, plain: 111, transposed: 112, upper: 121, unit: 132, left: 141 };

/** Runs a routine twice: to ask how much workspace it wants, and with that much. */
function withWorkspace(name: Routine, call: (work: Float64Array, size: number) => number): void {
  const wanted = new Float64Array(1);
  call(wanted, -1);
  const size = Math.ceil(wanted[0]);
  if (call(new Float64Array(size), size) > 0) throw new Error(`LAPACK's ${name} did not converge`);
}

function gemm<T extends Floats>(
  blas: Bindings,
  a: Matrix<T>,
  b: Matrix<T>,
  c: Matrix<T>,
  { transposeA, transposeB, alpha = 1, beta = 0 }: ProductOptions,
): void {
  (c.data instanceof Float32Array ? blas.sgemm : blas.dgemm)(
    CBLAS.rowMajor,
    transposeA ? CBLAS.transposed : CBLAS.plain,
    transposeB ? CBLAS.transposed : CBLAS.plain,
    c.rows,
    c.cols,
    transposeA ? a.rows : a.cols,
    alpha,
    a.data,
    a.stride,
    b.data,
    b.stride,
    beta,
    c.data,
    c.stride,
  );
}

function symmetricEigen({ lapack }: Bindings, { rows: n, stride, data }: Matrix): Spectrum {
  const values = new Float64Array(n);
  const integers = new Int32Array(5 * n + 3);
  withWorkspace("dsyevd", (work, size) =>
    lapack("dsyevd", "V", "U", n, data, stride, values, work, size, integers, integers.length),
  );
  const vectors = zeros(n, n);
  for (let i = 0; i < n; i++) {
    vectors.data.set(data.subarray(i * stride, i * stride + n), (n - 1 - i) * n);
  }
  return { values: values.reverse(), vectors };
}

function lowRankFactor({ lapack }: Bindings, { rows: n, stride, data }: Matrix): Matrix {
  let largest = 0;
  for (let i = 0; i < n; i++) largest = Math.max(largest, data[i * stride + i]);
  // What is left below this is the rounding of the input.
  const tolerance = Float64Array.of(4 * Number.EPSILON * largest);
  const pivots = new Int32Array(n);
  const rank = new Int32Array(1);
  lapack("dpstrf", "U", n, data, stride, pivots, rank, tolerance, new Float64Array(2 * n));
  const factor = zeros(rank[0], n);
  for (let j = 0; j < n; j++) {
    const steps = Math.min(j + 1, factor.rows);
    for (let k = 0; k < steps; k++) factor.data[k * n + pivots[j] - 1] = data[j * stride + k];
  }
  return factor;
}

function rowSpace({ lapack }: Bindings, { rows, cols, stride, data }: Matrix): Spectrum {
  const k = Math.min(rows, cols);
  const values = new Float64Array(k);
  const vectors = zeros(k, cols);
  const outputs = [values, vectors.data, cols, new Float64Array(k * rows), k];
  withWorkspace("dgesdd", (work, size) =>
    lapack("dgesdd", "S", cols, rows, data, stride, ...outputs, work, size, new Int32Array(8 * k)),
  );
  return { values, vectors };
}

function complete({ lapack, dtrsm }: Bindings, vectors: Matrix): Completion {
  const { rows: r, cols: n, stride, data } = vectors;
  const tau = new Float64Array(r);
  withWorkspace("dgeqrf", (work, size) => lapack("dgeqrf", n, r, data, stride, tau, work, size));
  const coupling = toDouble(columnRange(vectors, r, n));
  if (n > r) {
    const { rowMajor, left, upper, plain, unit } = CBLAS;
    dtrsm(rowMajor, left, upper, plain, unit, r, n - r, 1, data, stride, coupling.data, n - r);
  }
  withWorkspace("dorgqr", (work, size) => lapack("dorgqr", n, r, r, data, stride, tau, work, size));
  return { head: vectors, coupling };
}

function solvePositive({ lapack }: Bindings, a: Matrix, b: Matrix): Matrix | null {
  return lapack("dposv", "U", a.rows, b.rows, a.data, a.stride, b.data, b.stride) === 0 ? b : null;
}

function inverseFactor({ lapack }: Bindings, symmetric: Matrix): Matrix | null {
  const { rows: n, stride, data } = symmetric;
  if (lapack("dpotrf", "U", n, data, stride) !== 0) return null;
  lapack("dtrtri", "U", "N", n, data, stride);
  for (let i = 0; i < n; i++) row(symmetric, i).fill(0, i + 1);
  return symmetric;
}

/** Some OpenBLAS builds pick a kernel that computes wrongly on a newer processor. */
function checkProducts(blas: Bindings): void {
  const n = 131;
  for (const Type of [Float32Array, Float64Array]) {
    const [a, b, c] = [7, 5, 1].map((period): Matrix<Floats> => {
      const data = new Type(n * n).map((_, i) => (i % period) - 2);
      return { rows: n, cols: n, stride: n, data };
    });
    gemm(blas, a, b, c, { transposeB: true });
    for (let i = 0; i < n; i += 5) {
      for (let j = 0; j < n; j += 13) {
        let exact = 0;
        for (let k = 0; k < n; k++) exact += a.data[i * n + k] * b.data[j * n + k];
        if (row(c, i)[j] === exact) continue;
        throw new Error(
          "it multiplies wrongly on this processor. Update it, or set OPENBLAS_CORETYPE=Haswell",
        );
      }
    }
  }
}

export function nativeBackend(library: string): Backend {
  const blas = bind(library);
  const threads = inheritedThreads();
  if (threads !== undefined) blas.setThreads(threads);
  checkProducts(blas);
  return {
    info: { library, description: blas.config?.replace(/\s+/g, " ") ?? library },
    setThreads: blas.setThreads,
    gemm: (a, b, c, options) => gemm(blas, a, b, c, options),
    subtract: (source, target) =>
      (target instanceof Float32Array ? blas.saxpy : blas.daxpy)(
        source.length,
        -1,
        source,
        1,
        target,
        1,
      ),
    symmetricEigen: (matrix) => symmetricEigen(blas, matrix),
    lowRankFactor: (matrix) => lowRankFactor(blas, matrix),
    rowSpace: (matrix) => rowSpace(blas, matrix),
    complete: (vectors) => complete(blas, vectors),
    solvePositive: (a, b) => solvePositive(blas, a, b),
    inverseFactor: (matrix) => inverseFactor(blas, matrix),
  };
}
