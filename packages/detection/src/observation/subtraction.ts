// Fits the starlight out of each roll, as one detector does (observations.md, "The method", step 3).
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
  tabulate,
  toDouble,
  zeros,
} from "@fluxfloor/linalg";
import type { Whitener } from "../detectors/kind.ts";
import { componentsOf, extendSpan, LEAST_REMAINDER, without } from "../detectors/shared/klip.ts";
import { once } from "../math/once.ts";
import { plus, type Roll, rowsAt } from "./rolls.ts";

/** High-passed PSFs: a matrix for each roll, with a row for each position. */
export type Templates = Matrix[];

/** At some positions. */
export interface Terms {
  a: Float64Array;
  b: Float64Array;
}

/** Some frames, with the starlight fitted out. */
export interface Weighing {
  /** Each roll's, as the detector weighs it: a = Σ share · residual·template. */
  residuals(): Matrix;
  terms(templates: Templates): Terms;
}

/**
 * What a detector has learned from the frames, applied to them. `added` has a high-passed image for
 * each roll, which is put into that roll's frames: an injected companion, or a source's negative.
 */
export type StarlightFit = (added: Matrix) => Weighing;

/** One detector at one cutoff. */
export interface Subtraction {
  detector: Detector;
  cutoff: number | null;
  /** KLIP without references: its components hold part of any companion, so a/b is too low. */
  learnsFromScience: boolean;
  learn(added: Matrix): StarlightFit;
  /** Each pixel's weight in b, where the detector mixes no pixels. */
  pixelWeights?(): Matrix;
  /** The factor on residuals with which these PSFs keep their size. */
  gain(probes: Templates): number;
}

/** High-passed images, a row for each. */
export interface Images {
  rolls: Roll[];
  /** Of each roll. */
  means: Matrix;
  /** The references' mean, or the model's. Null where the base is the mean of the rolls. */
  starlight: Matrix | null;
  /** It has no rows with a high pass. */
  constant: Matrix;
  /** The frames that KLIP learns from: the references, or without any the rolls' frames in turn. */
  library(): Matrix;
  hasReferences: boolean;
}

/** Takes the rolls' mean from each roll's images, in place. */
function centre(byRoll: Matrix[], rolls: Roll[]): void {
  for (let i = 0; i < byRoll[0].rows; i++) {
    const base = new Float64Array(byRoll[0].cols);
    const images = byRoll.map((each) => row(each, i));
    for (const [r, image] of images.entries()) {
      for (let p = 0; p < base.length; p++) base[p] += rolls[r].share * image[p];
    }
    for (const image of images) for (let p = 0; p < base.length; p++) image[p] -= base[p];
  }
}

/** A fit that leaves less than this share of the images' power has left only rounding. */
const ROUNDING_POWER = 1e-22;

/** Rounding would pass for very little noise, and give an absurdly deep limit. Zeros give none. */
function withoutRounding(residuals: Matrix, before: Matrix): Matrix {
  const isRounding =
    dot(residuals.data, residuals.data) < ROUNDING_POWER * dot(before.data, before.data);
  return isRounding ? zeros(residuals.rows, residuals.cols) : residuals;
}

/** A residual is orthogonal to the span, so only b needs the fit to be taken from a template. */
function whitenedTerms(whitened: Templates, span: Matrix, residuals: Matrix, rolls: Roll[]): Terms {
  const [a, b] = [0, 1].map(() => new Float64Array(whitened[0].rows));
  whitened.forEach((all, r) => {
    const kept = columnRange(all, all.cols - span.cols, all.cols);
    const options = { transposeB: true, alpha: rolls[r].share, beta: 1 };
    gemm(kept, rowRange(residuals, r, r + 1), matrixOf(a.length, 1, a), options);
    const overlaps = multiply(kept, span, { transposeB: true });
    for (let i = 0; i < kept.rows; i++) {
      const whole = dot(row(kept, i), row(kept, i));
      const left = whole - dot(row(overlaps, i), row(overlaps, i));
      if (left > LEAST_REMAINDER * whole) b[i] += rolls[r].share * left;
    }
  });
  return { a, b };
}

export function subtractions(
  detector: Detector,
  { whiten, weights }: Whitener,
  images: Images,
): Subtraction[] {
  const { rolls } = images;
  const [means, constant] = [images.means, images.constant].map((each) => whiten(each));
  const starlight = images.starlight && whiten(images.starlight);
  const components = ("klipComponents" in detector && detector.klipComponents) || 0;
  const learnsFromScience = components > 0 && !images.hasReferences;
  const library = once(() => whiten(images.library()));
  const rollOfFrame = rolls.flatMap(({ frames }, r) => frames.map(() => r));
  const shares = tabulate(1, rolls.length, (_, r) => rolls[r].share);

  // Whitening is the costly step, so the cutoffs share it.
  const whitened = new WeakMap<Templates, Templates>();
  const whitenedOf = (templates: Templates): Templates => {
    const known = whitened.get(templates);
    if (known) return known;
    const own = templates.map((each) => (starlight ? whiten(each) : toDouble(whiten(each))));
    if (!starlight) centre(own, rolls);
    whitened.set(templates, own);
    return own;
  };
  const meansWith = (added: Matrix): Matrix => plus(means, 1, whiten(added));

  return ("cutoffs" in detector ? detector.cutoffs : [null]).map((cutoff) => {
    const kept = (all: Matrix): Matrix =>
      columnRange(all, Math.min(cutoff ?? 0, all.cols), all.cols);
    const none = zeros(0, kept(means).cols);
    const ofReferences = once(() =>
      components > 0 ? componentsOf(kept(library()), components) : none,
    );
    const spanWith = (added: Matrix): Matrix => {
      const leading = learnsFromScience
        ? componentsOf(kept(plus(library(), 1, rowsAt(whiten(added), rollOfFrame))), components)
        : ofReferences();
      // Two rolls are differenced. The brightness of the mean of more is fitted to each.
      const base = starlight ?? (rolls.length > 2 ? multiply(shares, meansWith(added)) : null);
      return extendSpan(extendSpan(leading, base ? kept(base) : none), kept(constant));
    };
    const weigh = (span: Matrix, added: Matrix): Weighing => {
      const own = meansWith(added);
      if (!starlight) {
        const ones = matrixOf(rolls.length, 1, new Float64Array(rolls.length).fill(1));
        gemm(ones, multiply(shares, own), own, { alpha: -1, beta: 1 });
      }
      const residuals = withoutRounding(without(span, kept(own)), own);
      return {
        residuals: once(() => {
          const padded = zeros(own.rows, own.cols);
          copyInto(residuals, kept(padded));
          return weights(padded);
        }),
        terms: (templates) => whitenedTerms(whitenedOf(templates), span, residuals, rolls),
      };
    };
    return {
      detector,
      cutoff,
      learnsFromScience,
      learn(learnedWith) {
        const span = spanWith(learnedWith);
        return (added) => weigh(span, added);
      },
      pixelWeights:
        detector.kind === "raw"
          ? () => weights(whiten(tabulate(1, means.cols, () => 1)))
          : undefined,
      gain([probes]) {
        const { data } = whiten(probes);
        return dot(probes.data, probes.data) / dot(data, data);
      },
    };
  });
}
