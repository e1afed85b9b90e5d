// How far an image's speckles lie from a template's (observations.md, "Alignment").
import { type Matrix, matrixOf, solvePositive } from "@fluxfloor/linalg";
import { median, robustMoments } from "../../math/select.ts";
import type { Geometry } from "../geometry.ts";
import { filled, shifted } from "./images.ts";

/** In pixels: the largest shift that is looked for. The images reach further past their pixels. */
export const LARGEST_SHIFT = 5;

export interface Registration {
  /** Rows and columns. */
  shift: number[];
  /** 1σ in pixels, along the worse axis. Infinite where the speckles do not match. */
  error: number;
  /** The spread of what the shifted template leaves, over that of the image. */
  misfit: number;
}

/** In σ: how clearly a correlation must stand out among those of all whole shifts. */
const CLEAR = 4.5;
const OUTLYING = 20;
const MOST_STEPS = 12;

/** Values past 2σ are cut there, so that the many speckles outweigh a companion or a cosmic ray. */
function clipped({ data }: Matrix, pixels: Int32Array): Float64Array {
  const own = new Float64Array(pixels).map((p) => data[p]).filter(Number.isFinite);
  const { middle, spread } = robustMoments(own);
  return data.map((value) => Math.max(-2, Math.min(2, (value - middle) / spread)));
}

function correlation(a: Float64Array, b: Float64Array, pixels: Int32Array, step: number): number {
  let [n, x, y, xx, yy, xy] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < pixels.length; i++) {
    const u = a[pixels[i]];
    const v = b[pixels[i] + step];
    if (Number.isNaN(u + v)) continue;
    n++;
    x += u;
    y += v;
    xx += u * u;
    yy += v * v;
    xy += u * v;
  }
  return (n * xy - x * y) / Math.sqrt((n * xx - x * x) * (n * yy - y * y)) || 0;
}

/** Finds an image's shift in whole pixels: 0, unless another is clearly better. */
export function wholeShifts(
  template: Matrix,
  { pixels, pixelsPerLambdaD }: Geometry,
): (image: Matrix) => { shift: number[]; correlation: number } {
  const fixed = clipped(template, pixels);
  const speckles = pixels.length / pixelsPerLambdaD ** 2;
  return (image) => {
    const moving = clipped(image, pixels);
    const unmoved = { shift: [0, 0], correlation: correlation(fixed, moving, pixels, 0) };
    let best = unmoved;
    for (let y = -LARGEST_SHIFT; y <= LARGEST_SHIFT && unmoved.correlation < 0.9; y++) {
      for (let x = -LARGEST_SHIFT; x <= LARGEST_SHIFT; x++) {
        const r = correlation(fixed, moving, pixels, y * template.cols + x);
        if (r > best.correlation) best = { shift: [y, x], correlation: r };
      }
    }
    const isClear = Math.atanh(Math.min(1, best.correlation)) * Math.sqrt(speckles) > CLEAR;
    const isBetter = 1 - best.correlation ** 2 < 0.9 * (1 - Math.max(0, unmoved.correlation) ** 2);
    return isClear && isBetter ? best : unmoved;
  };
}

interface Model {
  /** At each pixel: the template, 1, and the template's changes for a shift along each axis. */
  terms: Float64Array[];
  /** Keeps a hot pixel's steep sides from deciding the shift. 0 where the template is bad. */
  weights: Float64Array;
}

function modelOf(template: Matrix, mended: Matrix, shift: number[], pixels: Int32Array): Model {
  const { data, cols } = shifted(template, shift, mended);
  const at = (value: (p: number) => number): Float64Array => new Float64Array(pixels).map(value);
  const [down, right] = [cols, 1].map((step) =>
    at((p) => {
      const near = data[p - step] - data[p + step];
      const far = data[p - 2 * step] - data[p + 2 * step];
      return Number.isNaN(far) ? near / 2 : (8 * near - far) / 12;
    }),
  );
  const slopes = down.map((value, i) => Math.hypot(value, right[i]));
  const steep = 10 * median(slopes.filter(Number.isFinite));
  const own = at((p) => data[p]);
  const weights = slopes.map((slope, i) =>
    Number.isNaN(own[i]) ? 0 : 1 / (1 + (slope / steep) ** 2) || 0,
  );
  return { terms: [own, at(() => 1), down, right], weights };
}

/** Marks the pixels within 1 λ/D of an outlying residual, where a companion's wings would pull. */
function nearOutliers(residuals: Float64Array, most: number, compared: Geometry): Uint8Array {
  const { pixels, pixelsPerLambdaD, height, width } = compared;
  const reach = Math.min(LARGEST_SHIFT, Math.round(pixelsPerLambdaD));
  const marks = new Uint8Array(height * width);
  pixels.forEach((p, i) => {
    if (!(Math.abs(residuals[i]) > most)) return;
    for (let y = -reach; y <= reach; y++)
      marks.fill(1, p + y * width - reach, p + y * width + reach + 1);
  });
  return marks;
}

/** One step of least squares, with Cauchy's weights on the residuals of `gain` and `level`. */
function fitStep(
  { terms, weights }: Model,
  values: Float64Array,
  [gain, level]: number[],
  compared: Geometry,
): { coefficients: Float64Array; variance: number; spread: number } | null {
  const residuals = values.map((value, i) => value - gain * terms[0][i] - level);
  const finite = residuals.filter(Number.isFinite);
  const spread = 1.4826 * median(finite.map(Math.abs)) || Number.MIN_VALUE;
  const isLeftOut = nearOutliers(residuals, OUTLYING * spread, compared);
  const [normal, sides] = [new Float64Array(16), new Float64Array(12)];
  for (let i = 0; i < values.length; i++) {
    const weight = weights[i] / (1 + (residuals[i] / (2.4 * spread)) ** 2);
    if (!(weight > 0) || isLeftOut[compared.pixels[i]]) continue;
    for (let j = 0; j < 4; j++) {
      const weighted = weight * terms[j][i];
      sides[j] += weighted * values[i];
      for (let k = 0; k <= j; k++) normal[4 * j + k] += weighted * terms[k][i];
    }
  }
  for (let j = 0; j < 4; j++) for (let k = 0; k < j; k++) normal[4 * k + j] = normal[4 * j + k];
  // Two unit vectors give the variances of the shift.
  [sides[6], sides[11]] = [1, 1];
  const solved = solvePositive(matrixOf(4, 4, normal), matrixOf(3, 4, sides))?.data;
  if (!solved) return null;
  const variance = spread ** 2 * Math.max(solved[6], solved[11]);
  return { coefficients: solved.subarray(0, 4), variance, spread };
}

/** Fits a gain, a level and a shift to an image, from a `start` within a pixel of the shift. */
export function registrations(
  template: Matrix,
  compared: Geometry,
): (image: Matrix, start: number[]) => Registration {
  const { pixels, pixelsPerLambdaD } = compared;
  const mended = filled(template);
  const unmoved = modelOf(template, mended, [0, 0], pixels);
  const own = robustMoments(unmoved.terms[0].filter(Number.isFinite));
  return ({ data }, start) => {
    const values = new Float64Array(pixels).map((p) => data[p]);
    const { middle, spread } = robustMoments(values.filter(Number.isFinite));
    let scale = [spread / own.spread, middle - (own.middle * spread) / own.spread];
    let found = { shift: start, error: Number.POSITIVE_INFINITY, misfit: 1 };
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const isMoved = found.shift.some((by) => by !== 0);
      const model = isMoved ? modelOf(template, mended, found.shift, pixels) : unmoved;
      const fit = fitStep(model, values, scale, compared);
      if (!(fit && fit.coefficients[0] > 0)) break;
      const [gain, level, ...changes] = fit.coefficients;
      const step = changes.map((change) => Math.max(-0.5, Math.min(0.5, change / gain)));
      const shift = found.shift.map((by, axis) => by + step[axis]);
      if (
        shift.some((by, axis) => Math.abs(by - start[axis]) > Math.max(1.5, pixelsPerLambdaD / 2))
      )
        break;
      // The residuals may be speckles too, which are not independent from pixel to pixel.
      const error = (Math.sqrt(fit.variance) / gain) * Math.max(1, pixelsPerLambdaD / 2);
      [scale, found] = [[gain, level], { shift, error, misfit: fit.spread / spread }];
      if (Math.hypot(...step) < Math.max(0.002, error / 2) || steps === MOST_STEPS - 1)
        return found;
    }
    return { shift: start, error: Number.POSITIVE_INFINITY, misfit: 1 };
  };
}
