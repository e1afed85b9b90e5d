// Fits the starlight out of each roll, and finds the terms in what is left (observations.md, "The method").
import type { Detector } from "@fluxfloor/contracts";
import {
  columnRange,
  copyInto,
  dot,
  gemm,
  type Matrix,
  matrixOf,
  multiply,
  row,
  rowRange,
  zeros,
} from "@fluxfloor/linalg";
import type { Whitener } from "../detectors/kind.ts";
import { componentsOf, without } from "../detectors/shared/klip.ts";
import { once } from "../math/once.ts";

/** High-passed images, a row for each. */
export interface Images {
  /** Each roll's mean, or their difference. */
  means: Matrix;
  /** The starlight and the constant that are fitted to each. */
  fitted: Matrix;
  references(): Matrix;
}

/** One detector at one cutoff, in the coordinates from that cutoff on. */
export interface Subtraction {
  cutoff: number | null;
  /** Orthonormal rows that span what was fitted. */
  span: Matrix;
  residuals: Matrix;
}

/** What is left of a vector below this share of its squared length is rounding. */
const ROUNDING = 1e-12;

/** Adds what is new in each row of `more` to orthonormal rows. */
function extend(orthonormal: Matrix, more: Matrix): Matrix {
  const span = zeros(orthonormal.rows + more.rows, more.cols);
  let count = copyInto(orthonormal, rowRange(span, 0, orthonormal.rows)).rows;
  for (let i = 0; i < more.rows; i++) {
    const vector = rowRange(more, i, i + 1);
    const before = dot(row(more, i), row(more, i));
    const { data } = without(rowRange(span, 0, count), vector);
    const after = dot(data, data);
    if (after > ROUNDING * before) row(span, count++).set(data.map((x) => x / Math.sqrt(after)));
  }
  return rowRange(span, 0, count);
}

export function subtractions(
  detector: Detector,
  whitener: Whitener,
  images: Images,
): Subtraction[] {
  const [means, fitted] = [images.means, images.fitted].map((each) => whitener.whiten(each));
  const components = ("klipComponents" in detector && detector.klipComponents) || 0;
  const references = once(() => whitener.whiten(images.references()));
  return ("cutoffs" in detector ? detector.cutoffs : [null]).map((cutoff) => {
    const kept = (all: Matrix): Matrix =>
      columnRange(all, Math.min(cutoff ?? 0, all.cols), all.cols);
    const leading =
      components > 0 ? componentsOf(kept(references()), components) : zeros(0, kept(means).cols);
    const span = extend(leading, kept(fitted));
    return { cutoff, span, residuals: without(span, kept(means)) };
  });
}

/**
 * Adds a and b of whitened templates in one roll. The residual is orthogonal to the span, so only b
 * needs the fit to be taken from a template.
 */
export function addTerms(
  { span, residuals }: Subtraction,
  roll: number,
  templates: Matrix,
  terms: { a: Float64Array; b: Float64Array },
): void {
  const kept = columnRange(templates, templates.cols - span.cols, templates.cols);
  const a = matrixOf(kept.rows, 1, terms.a);
  gemm(kept, rowRange(residuals, roll, roll + 1), a, { transposeB: true, beta: 1 });
  const overlaps = multiply(kept, span, { transposeB: true });
  for (let i = 0; i < kept.rows; i++) {
    const whole = dot(row(kept, i), row(kept, i));
    const left = whole - dot(row(overlaps, i), row(overlaps, i));
    if (left > ROUNDING * whole) terms.b[i] += left;
  }
}

/** The residuals on the pixels, as the detector weighs them. `probes` are PSFs, which keep their size. */
export function residualImages(
  { residuals }: Subtraction,
  whitener: Whitener,
  probes: Matrix,
): Matrix {
  const whitened = whitener.whiten(probes);
  const padded = zeros(residuals.rows, whitened.cols);
  copyInto(residuals, columnRange(padded, padded.cols - residuals.cols, padded.cols));
  const gain = dot(probes.data, probes.data) / dot(whitened.data, whitened.data);
  const images = whitener.weights(padded);
  return { ...images, data: images.data.map((value) => gain * value) };
}
