import { describe, expect, test } from "vitest";
import { findBackend } from "../src/find-backend.ts";
import {
  addGram,
  columnRange,
  dot,
  gemm,
  leadingEigen,
  multiply,
  row,
  tabulate,
  toDouble,
  zeros,
  zerosSingle,
} from "../src/index.ts";

const scattered = (rows, cols) =>
  tabulate(rows, cols, (i, j) => Math.sin(1 + i * i * 3 + j * j * (i + 2)));
const expectClose = (actual, expected) => {
  expect(actual.length).toBe(expected.length);
  for (let i = 0; i < actual.length; i++) expect(actual[i]).toBeCloseTo(expected[i], 9);
};
const native = findBackend(undefined).backend;
const portable = findBackend("portable").backend;

test("the system's BLAS is found", () => {
  expect(native.info.library).not.toBe("portable");
});

describe.each([
  ["native", native],
  ["portable", portable],
])("%s", (_, backend) => {
  test("multiplies strided, transposed views", () => {
    const a = columnRange(scattered(4, 9), 2, 5);
    const b = scattered(6, 4);
    const c = scattered(3, 6);
    const expected = tabulate(3, 6, (i, j) => {
      let sum = 0.5 * row(c, i)[j];
      for (let k = 0; k < 4; k++) sum += 2 * row(a, k)[i] * row(b, j)[k];
      return sum;
    });
    backend.gemm(a, b, c, { transposeA: true, transposeB: true, alpha: 2, beta: 0.5 });
    expectClose(c.data, expected.data);
  });

  test.each([Float32Array, Float64Array])("subtracts in place", (Type) => {
    const target = Type.of(5, 7, 9);
    backend.subtract(Type.of(1, 2), target.subarray(1));
    expect([...target]).toEqual([5, 6, 7]);
  });

  test.each([
    [5, 12],
    [12, 5],
  ])("singular vectors of %i × %i are eigenvectors of its Gram matrix", (rows, cols) => {
    const a = scattered(rows, cols);
    const eigen = backend.symmetricEigen(multiply(a, a, { transposeA: true }));
    const svd = backend.rowSpace(toDouble(a));
    expectClose(
      svd.values.map((s) => s * s),
      eigen.values.slice(0, 5),
    );
    for (let i = 0; i < 5; i++) {
      expect(Math.abs(dot(row(svd.vectors, i), row(eigen.vectors, i)))).toBeCloseTo(1, 9);
    }
  });

  test("a completion keeps lengths", () => {
    const { head, coupling } = backend.complete(scattered(4, 11));
    const f = tabulate(1, 11, (_, j) => j - 3);
    const o = multiply(f, head, { transposeB: true });
    const rest = multiply(
      tabulate(1, 4, (_, j) => f.data[j] - o.data[j]),
      coupling,
    );
    const tail = rest.data.map((value, j) => f.data[4 + j] - value);
    expect(dot(o.data, o.data) + dot(tail, tail)).toBeCloseTo(dot(f.data, f.data), 9);
  });

  test("solves a positive definite system, and no other", () => {
    const a = scattered(6, 20);
    const x = scattered(2, 6);
    const s = multiply(a, a, { transposeB: true });
    expectClose(backend.solvePositive(toDouble(s), multiply(x, s)).data, x.data);
    expect(
      backend.solvePositive(
        tabulate(6, 6, (i, j) => -Number(i === j)),
        x,
      ),
    ).toBeNull();
  });

  test("whitens by the inverse of a Cholesky factor", () => {
    const a = scattered(6, 20);
    const factor = backend.inverseFactor(multiply(a, a, { transposeB: true }));
    const white = multiply(factor, a);
    const identity = tabulate(6, 6, (i, j) => Number(i === j));
    expectClose(multiply(white, white, { transposeB: true }).data, identity.data);
    expectClose(factor.data.subarray(1, 6), new Float64Array(5));
    expect(backend.inverseFactor(tabulate(6, 6, (i, j) => -Number(i === j)))).toBeNull();
  });
});

test("both backends complete a basis alike", () => {
  const [fast, slow] = [native, portable].map((backend) => backend.complete(scattered(4, 11)));
  expectClose(slow.head.data, fast.head.data);
  expectClose(slow.coupling.data, fast.coupling.data);
});

test("the low-rank route finds the eigenpairs of the full one", () => {
  const a = scattered(300, 7);
  const quick = leadingEigen(addGram(a, zeros(300, 300)));
  const full = native.symmetricEigen(multiply(a, a, { transposeB: true }));
  expectClose(quick.values.slice(0, 7), full.values.slice(0, 7));
  expect(Math.abs(dot(row(quick.vectors, 6), row(full.vectors, 6)))).toBeCloseTo(1, 9);
});

test("wrong shapes and mixed precisions never reach native code", () => {
  expect(() => gemm(zeros(2, 3), zeros(2, 3), zeros(2, 3))).toThrow(RangeError);
  expect(() => gemm(zeros(2, 2), zerosSingle(2, 2), zeros(2, 2))).toThrow(TypeError);
});

test("a missing system library falls back, and a missing named one is an error", () => {
  const search = findBackend(undefined, ["libabsent.so"]);
  expect(search.backend).toBe(portable);
  expect(search.rejected[0]).toContain("libabsent.so");
  expect(() => findBackend("libabsent.so")).toThrow(/FLUXFLOOR_BLAS/);
});
