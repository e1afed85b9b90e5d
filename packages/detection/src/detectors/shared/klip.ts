import { FluxfloorError } from "@fluxfloor/contracts";
import {
  addGram,
  columnRange,
  copyInto,
  dot,
  type Floats,
  gemm,
  type Matrix,
  multiply,
  row,
  rowRange,
  type Spectrum,
  symmetricEigen,
  toDouble,
  zeros,
} from "@fluxfloor/linalg";
import { emptyMoments, momentsOf } from "../../math/moments.ts";
import { RANK_TOLERANCE } from "./basis.ts";
import { type Memo, NO_MEMO } from "./memo.ts";
import { type Scatter, scatterTerms, signalOf, type TermSink } from "./terms.ts";

/** One dataset and what is looked for in it, in a detector's coordinates. */
export interface KlipInput {
  frames: Matrix<Floats>;
  references: Matrix<Floats>;
  /** The frames are differences of two rolls, in which the references' mean has cancelled. */
  differenced: boolean;
  expected: Matrix;
  /** x′, where the sweep stores b′. */
  injected: Matrix | null;
  memo?: Memo;
}

/** With more cutoffs, keeping the components of each would take too much memory. */
const MOST_KEPT_CUTOFFS = 4;

export function stillFrames(name: string, which: string): FluxfloorError {
  const message = `"${name}" measures the noise in the ${which}, but they do not vary. Are they copies of one frame?`;
  return new FluxfloorError("invalid-frames", message);
}

export function lessMean(frames: Matrix<Floats>, mean: Float64Array): Matrix {
  const centred = toDouble(frames);
  for (let i = 0; i < centred.rows; i++) {
    for (let p = 0; p < mean.length; p++) centred.data[i * mean.length + p] -= mean[p];
  }
  return centred;
}

/** At most `count` leading principal components, as rows: no more than the references span. */
function principalComponents(centred: Matrix, count: number, spectrum: () => Spectrum): Matrix {
  if (count === 0) return zeros(0, centred.cols);
  const { values, vectors } = spectrum();
  const spanned = values.filter((value) => value > RANK_TOLERANCE ** 2 * values[0]).length;
  const mixing = toDouble(rowRange(vectors, 0, Math.min(count, spanned)));
  for (let i = 0; i < mixing.rows; i++) {
    row(mixing, i).set(row(mixing, i).map((weight) => weight / Math.sqrt(values[i])));
  }
  return multiply(mixing, centred);
}

function spectrumOf(centred: Matrix): Spectrum {
  return symmetricEigen(addGram(centred, zeros(centred.rows, centred.rows)));
}

/** The references' leading principal components about their mean, as orthonormal rows. */
export function componentsOf(references: Matrix, count: number): Matrix {
  const centred = lessMean(references, momentsOf(references).mean.data);
  return principalComponents(centred, count, () => spectrumOf(centred));
}

export function without(components: Matrix, images: Matrix<Floats>): Matrix {
  const cleaned = toDouble(images);
  const coefficients = multiply(cleaned, components, { transposeB: true });
  return gemm(coefficients, components, cleaned, { alpha: -1, beta: 1 });
}

/** What is left of a vector below this share of its squared length is rounding. */
export const LEAST_REMAINDER = 1e-12;

/** Adds what is new in each row of `more` to orthonormal rows. */
export function extendSpan(orthonormal: Matrix, more: Matrix): Matrix {
  const span = zeros(orthonormal.rows + more.rows, more.cols);
  let count = copyInto(orthonormal, rowRange(span, 0, orthonormal.rows)).rows;
  for (let i = 0; i < more.rows; i++) {
    const { data } = without(rowRange(span, 0, count), rowRange(more, i, i + 1));
    const after = dot(data, data);
    if (after <= LEAST_REMAINDER * dot(row(more, i), row(more, i))) continue;
    row(span, count++).set(data.map((x) => x / Math.sqrt(after)));
  }
  return rowRange(span, 0, count);
}

/** Takes from images, past a cutoff, what the centred references' leading components hold of them. */
export function klipCleaner(
  centred: Matrix,
  count: number,
  cutoff: number,
  memo: Memo = NO_MEMO,
): (images: Matrix<Floats>) => Matrix {
  const kept = columnRange(centred, cutoff, centred.cols);
  const spectrum = (): Spectrum => memo(`spectrum ${cutoff}`, () => spectrumOf(kept));
  const components = memo(`components ${cutoff} ${count}`, () =>
    principalComponents(kept, count, spectrum),
  );
  return (images) => without(components, columnRange(images, cutoff, centred.cols));
}

/**
 * The terms of one dataset after KLIP (Soummer et al. 2012). It follows the projection, so each
 * cutoff has principal components of its own.
 */
export function klipTerms(scatter: Scatter, count: number, input: KlipInput, sink: TermSink): void {
  const width = input.frames.cols;
  const memo = (scatter.cutoffs.length <= MOST_KEPT_CUTOFFS && input.memo) || NO_MEMO;
  const mean = memo("mean", () => momentsOf(input.references).mean.data);
  const frames = input.differenced ? toDouble(input.frames) : lessMean(input.frames, mean);
  const references = memo("centred", () => lessMean(input.references, mean));
  scatter.cutoffs.forEach((cutoff, index) => {
    const clean = klipCleaner(references, count, cutoff, memo);
    scatterTerms(
      { ...scatter, cutoffs: [0], observables: scatter.observables - cutoff },
      signalOf(clean(input.expected), input.injected && clean(input.injected)),
      momentsOf(clean(frames)),
      emptyMoments(width - cutoff),
      (_, term, values) => sink(index, term, values),
    );
  });
}
