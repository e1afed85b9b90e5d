// A covariance detector whose prior has a clock weighs frames and pixels together (visits.md).
import type { Detector } from "@fluxfloor/contracts";
import { dot, type Matrix, row, scaleColumns, transpose, zeros } from "@fluxfloor/linalg";
import type { ClockedSearch } from "../detectors/visit/types.ts";
import { productsOf } from "./field.ts";
import { plus, rowsAt } from "./rolls.ts";
import type { Images, Subtraction, Templates } from "./subtraction.ts";

/** An image that may be in the target's frames at any brightness, and its weights. Their product is 1. */
interface Nuisance {
  images: Matrix;
  weights: Matrix;
}

/** What is left of a nuisance below this share of its norm is rounding. */
const ROUNDING = 1e-9;

/**
 * `frames` are the high-passed frames of the table. The weights over frames sum to 0, so starlight
 * cancels only if both stars have one brightness and one background: each is fitted as well.
 */
export function clockedSubtraction(
  detector: Detector,
  search: ClockedSearch,
  frames: Matrix,
  { rolls, starlight, constant, hasReferences }: Images,
): Subtraction {
  const weightsOf = (byRoll: Matrix): Matrix => {
    const spread = zeros(frames.rows, frames.cols);
    for (const [r, roll] of rolls.entries()) {
      for (const t of roll.frames) row(spread, t).set(row(byRoll, r));
    }
    return search.residuals(spread);
  };
  const nuisances: Nuisance[] = [];
  const cleaned = (weights: Matrix): Matrix =>
    nuisances.reduce(
      (left, each) => plus(left, -dot(each.images.data, left.data), each.weights),
      weights,
    );
  for (const image of hasReferences ? [starlight, constant] : []) {
    if (!image?.rows) continue;
    const images = rowsAt(
      image,
      rolls.map(() => 0),
    );
    const whole = weightsOf(images);
    const weights = cleaned(whole);
    const norm = dot(images.data, weights.data);
    if (!(norm > ROUNDING * dot(images.data, whole.data))) continue;
    const unit = (matrix: Matrix): Matrix =>
      plus(zeros(matrix.rows, matrix.cols), norm ** -0.5, matrix);
    nuisances.push({ images: unit(images), weights: unit(weights) });
  }

  const perShare = Float64Array.from(rolls, ({ share }) => 1 / share);
  const asResiduals = (weights: Matrix): Matrix =>
    transpose(scaleColumns(transpose(weights), perShare));
  const fitted = nuisances.map(({ weights }) => asResiduals(weights));
  const norms = (templates: Templates): Float64Array =>
    fitted.reduce((left, residuals) => {
      const overlaps = productsOf(rolls, templates, residuals);
      return left.map((b, i) => Math.max(0, b - overlaps[i] ** 2));
    }, search.norms(templates));
  const own = search.residuals(frames);
  return {
    detector,
    cutoff: null,
    learnsFromScience: false,
    learn: () => (added) => {
      const residuals = asResiduals(cleaned(plus(own, 1, weightsOf(added))));
      return {
        residuals: () => residuals,
        terms: (templates) => ({ a: productsOf(rolls, templates, residuals), b: norms(templates) }),
      };
    },
    gain: (probes) => dot(probes[0].data, probes[0].data) / norms(probes).reduce((a, b) => a + b),
  };
}
