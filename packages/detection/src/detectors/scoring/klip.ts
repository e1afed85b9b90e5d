import {
  addGram,
  columnRange,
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
import { type Moments, measureMoments } from "../../math/moments.ts";
import { RANK_TOLERANCE } from "./basis.ts";
import { FORGETFUL, type Memo } from "./memo.ts";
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

function emptyMoments(width: number): Moments {
  return { mean: zeros(1, width), variance: zeros(1, width) };
}

export function lessMean(frames: Matrix<Floats>, mean: Float64Array): Matrix {
  const centred = toDouble(frames);
  for (let i = 0; i < centred.rows; i++) {
    for (let p = 0; p < mean.length; p++) centred.data[i * mean.length + p] -= mean[p];
  }
  return centred;
}

/** At most `count` leading principal components, as rows: no more than the references span. */
export function principalComponents(
  centred: Matrix,
  count: number,
  spectrum: () => Spectrum,
): Matrix {
  if (count === 0) return zeros(0, centred.cols);
  const { values, vectors } = spectrum();
  const spanned = values.filter((value) => value > RANK_TOLERANCE ** 2 * values[0]).length;
  const mixing = toDouble(rowRange(vectors, 0, Math.min(count, spanned)));
  for (let i = 0; i < mixing.rows; i++) {
    row(mixing, i).set(row(mixing, i).map((weight) => weight / Math.sqrt(values[i])));
  }
  return multiply(mixing, centred);
}

export function without(components: Matrix, images: Matrix<Floats>): Matrix {
  const cleaned = toDouble(images);
  const coefficients = multiply(cleaned, components, { transposeB: true });
  return gemm(coefficients, components, cleaned, { alpha: -1, beta: 1 });
}

/** Takes from images, past a cutoff, what the centred references' leading components hold of them. */
export function klipCleaner(
  centred: Matrix,
  count: number,
  cutoff: number,
  memo: Memo = FORGETFUL,
): (images: Matrix<Floats>) => Matrix {
  const kept = columnRange(centred, cutoff, centred.cols);
  const spectrum = (): Spectrum =>
    memo(`spectrum ${cutoff}`, () => symmetricEigen(addGram(kept, zeros(kept.rows, kept.rows))));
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
  const memo = (scatter.cutoffs.length <= MOST_KEPT_CUTOFFS && input.memo) || FORGETFUL;
  const mean = memo("mean", () => measureMoments(input.references, emptyMoments(width)).mean.data);
  const frames = input.differenced ? toDouble(input.frames) : lessMean(input.frames, mean);
  const references = memo("centred", () => lessMean(input.references, mean));
  scatter.cutoffs.forEach((cutoff, index) => {
    const clean = klipCleaner(references, count, cutoff, memo);
    scatterTerms(
      { ...scatter, cutoffs: [0], observables: scatter.observables - cutoff },
      signalOf(clean(input.expected), input.injected && clean(input.injected)),
      measureMoments(clean(frames), emptyMoments(width - cutoff)),
      emptyMoments(width - cutoff),
      (_, term, values) => sink(index, term, values),
    );
  });
}
