// The speckles' patterns: combinations of pixels that are nearly independent in every frame.
import {
  copyInto,
  dot,
  gemm,
  leadingEigen,
  type Matrix,
  matrixOf,
  multiply,
  row,
  rowRange,
  scaleColumns,
  subtract,
  tabulate,
  toDouble,
  transpose,
  zerosSingle,
} from "@fluxfloor/linalg";
import type { Optics } from "../../instrument/optics.ts";
import { type PixelForms, speckleForms, speckleSum } from "./speckles.ts";

/** Pattern k is `vectors[k]` times `scale`. After those comes one entry for all the fainter ones. */
export interface Patterns {
  /** 1 ÷ each pixel's photon noise, up to a factor. */
  scale: Float64Array;
  /** Orthonormal rows. */
  vectors: Matrix<Float32Array>;
  /**
   * A row for each product of the speckles' covariance, with each pattern's variance under it.
   * With telemetry the same products of the sensed modes follow, negated.
   */
  powers: Matrix;
}

/** Patterns below this share of the floor differ too little to be told apart. */
const FAINT = 0.01;
/** With no floor, those below this share of the mean variance are taken as rounding. */
const FAINTEST = 1e-9;

/** Each pattern's variance where pixels are independent, and have these variances. */
export function independentPowers(
  { scale, vectors }: Omit<Patterns, "powers">,
  variances: Float64Array,
): Float64Array {
  const scaled = variances.map((variance, p) => variance * scale[p] ** 2);
  const powers = new Float64Array(vectors.rows + 1);
  for (let k = 0; k < vectors.rows; k++) {
    const vector = row(vectors, k);
    let sum = 0;
    for (let p = 0; p < vector.length; p++) sum += scaled[p] * vector[p] * vector[p];
    powers[k] = sum;
  }
  return withFaint(powers, sumOf(scaled), vectors.cols);
}

function sumOf(values: Float64Array): number {
  return values.reduce((a, b) => a + b, 0);
}

/** Fills the last entry with the faint patterns' mean share of the trace. */
function withFaint(powers: Float64Array, trace: number, pixels: number): Float64Array {
  const kept = powers.length - 1;
  powers[kept] = Math.max(0, trace - sumOf(powers)) / (pixels - kept);
  return powers;
}

interface Speckles {
  parts: Optics[];
  /** Each product's variance over the visit. */
  weights: number[];
}

export interface PatternInput {
  speckles: Speckles;
  /** What telemetry takes from them. */
  removed: Speckles | null;
  /** Each pixel's variance from counting, up to a factor. */
  counting: Float64Array;
  floor: number;
  /** The high pass that real frames have been through. */
  filter?(images: Matrix): Matrix;
}

export function findPatterns({
  speckles,
  removed,
  counting,
  floor,
  filter,
}: PatternInput): Patterns {
  const pixels = counting.length;
  const scale = counting.map((variance) => (variance > 0 ? 1 / Math.sqrt(variance) : 0));
  let total = speckleSum(speckles.parts, speckles.weights);
  if (removed) subtract(speckleSum(removed.parts, removed.weights), total);
  if (filter) total = filter(transpose(filter(total)));
  let trace = 0;
  for (let i = 0; i < pixels; i++) {
    const values = row(total, i);
    for (let p = 0; p < pixels; p++) values[p] *= scale[i] * scale[p];
    trace += values[i];
  }
  const least = (Math.max(FAINT * floor, FAINTEST) * trace) / pixels;
  const spectrum = trace > 0 ? leadingEigen(total) : { values: [0], vectors: total };
  const kept = Math.min(pixels - 1, spectrum.values.filter((value) => value > least).length);
  const vectors = copyInto(rowRange(spectrum.vectors, 0, kept), zerosSingle(kept, pixels));

  let seen = scaleColumns(toDouble(vectors), scale);
  if (filter) {
    const matrix = filter(tabulate(pixels, pixels, (i, p) => Number(i === p)));
    seen = multiply(seen, matrix, { transposeB: true });
  }
  const even = independentPowers({ scale, vectors }, new Float64Array(pixels).fill(1));
  const squares = scale.map((value) => value * value);
  const powersOf = ({ forms, diagonal }: PixelForms): Float64Array => {
    // A high pass takes an unknown share of the trace, and the faint patterns have next to none.
    const own = Float64Array.from([...forms.data, 0]);
    if (!filter) withFaint(own, dot(diagonal, squares), pixels);
    return own.map((power, k) => Math.max(0, power) + (floor * sumOf(diagonal) * even[k]) / pixels);
  };
  const rows = speckleForms(speckles.parts, seen, 1).map(powersOf);
  for (const forms of removed ? speckleForms(removed.parts, seen, 1) : []) {
    rows.push(powersOf(forms).map((power) => -power));
  }
  return { scale, vectors, powers: tabulate(rows.length, kept + 1, (i, k) => rows[i][k]) };
}

/**
 * Mixes images pattern by pattern: output i holds Σ_j gains[k][i, j] times what input j holds of
 * pattern k. Each input has a row for each case, and the result has each case's outputs in its row.
 */
export function mixPatterns({ scale, vectors }: Patterns, gains: Matrix, inputs: Matrix[]): Matrix {
  const [{ rows: cases, cols: pixels }, kept] = [inputs[0], vectors.rows];
  const outputs = gains.cols / inputs.length;
  const faint = row(gains, kept);
  const amounts = zerosSingle(cases * outputs, kept);
  const mixed = zerosSingle(cases * outputs, pixels);
  inputs.forEach((input, j) => {
    const scaled = copyInto(scaleColumns(toDouble(input), scale), zerosSingle(cases, pixels));
    const held = multiply(scaled, vectors, { transposeB: true });
    for (let i = 0; i < outputs; i++) {
      const at = i * inputs.length + j;
      const beyondFaint = new Float64Array(kept).map(
        (_, k) => gains.data[k * gains.stride + at] - faint[at],
      );
      for (let c = 0; c < cases; c++) {
        const [amount, own] = [row(amounts, c * outputs + i), row(held, c)];
        for (let k = 0; k < kept; k++) amount[k] += beyondFaint[k] * own[k];
        const [image, source, gain] = [row(mixed, c * outputs + i), row(scaled, c), faint[at]];
        for (let p = 0; p < pixels; p++) image[p] += gain * source[p];
      }
    }
  });
  const { data } = scaleColumns(toDouble(gemm(amounts, vectors, mixed, { beta: 1 })), scale);
  return matrixOf(cases, outputs * pixels, data);
}

/** For each case, the product of its inputs with what `mixPatterns` makes of them by square gains. */
export function patternNorms(patterns: Patterns, gains: Matrix, inputs: Matrix[]): Float64Array {
  const mixed = mixPatterns(patterns, gains, inputs);
  const pixels = patterns.scale.length;
  return new Float64Array(mixed.rows).map((_, c) =>
    inputs.reduce(
      (sum, input, i) => sum + dot(row(input, c), row(mixed, c).subarray(i * pixels)),
      0,
    ),
  );
}
