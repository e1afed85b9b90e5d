import { gemm, type Matrix, tabulate, transpose, zeros } from "@fluxfloor/linalg";

/** Both parts are compact, so an element has one index into either's `data`. */
export interface ComplexMatrix {
  re: Matrix;
  im: Matrix;
}

export function complexZeros(rows: number, cols: number = rows): ComplexMatrix {
  return { re: zeros(rows, cols), im: zeros(rows, cols) };
}

export function asComplex(re: Matrix): ComplexMatrix {
  return { re, im: zeros(re.rows, re.cols) };
}

/** exp(i·phase), element by element. */
export function phasors(phaseRad: Matrix): ComplexMatrix {
  const result = complexZeros(phaseRad.rows, phaseRad.cols);
  for (let i = 0; i < phaseRad.data.length; i++) {
    result.re.data[i] = Math.cos(phaseRad.data[i]);
    result.im.data[i] = Math.sin(phaseRad.data[i]);
  }
  return result;
}

export function conjugateTranspose({ re, im }: ComplexMatrix): ComplexMatrix {
  return {
    re: transpose(re),
    im: tabulate(im.cols, im.rows, (i, j) => -im.data[j * im.cols + i]),
  };
}

export function complexProduct(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  const { re, im } = complexZeros(a.re.rows, b.re.cols);
  gemm(a.im, b.im, gemm(a.re, b.re, re), { alpha: -1, beta: 1 });
  gemm(a.im, b.re, gemm(a.re, b.im, im), { beta: 1 });
  return { re, im };
}

/** target ← target + source. */
export function accumulate(target: ComplexMatrix, source: ComplexMatrix): ComplexMatrix {
  addScaled(target.re.data, source.re.data, 1);
  addScaled(target.im.data, source.im.data, 1);
  return target;
}

export function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** |z|², element by element. */
export function intensity({ re, im }: ComplexMatrix): Float64Array {
  const result = new Float64Array(re.data.length);
  for (let i = 0; i < result.length; i++) result[i] = re.data[i] ** 2 + im.data[i] ** 2;
  return result;
}
