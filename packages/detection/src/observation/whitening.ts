// How each kind of detector weighs an observation's pixels (observations.md, "The method", step 3).
import {
  type Detector,
  FluxfloorError,
  type Instrument,
  type Noise,
  type Photons,
  type ProjectionDetector,
} from "@fluxfloor/contracts";
import {
  addGram,
  columnRange,
  complete,
  copyInto,
  gemm,
  inverseFactor,
  type Matrix,
  multiply,
  row,
  symmetricEigen,
  tabulate,
  toDouble,
  transpose,
  zeros,
  zerosSingle,
} from "@fluxfloor/linalg";
import { learnNoise } from "../detectors/learned.ts";
import { basisOf } from "../detectors/scoring/basis.ts";
import { lessMean, principalComponents, without } from "../detectors/scoring/klip.ts";
import { frameCovariance, singularCovariance, withFloor } from "../detectors/scoring/prior.ts";
import { coordinatesOf } from "../detectors/scoring/projector.ts";
import { responseSpectrum } from "../detectors/scoring/response.ts";
import type { Loader } from "../instrument/loader.ts";
import { opticsOf, pixelsOf } from "../instrument/optics.ts";
import { gaussianAberrations } from "../sources/noise.ts";
import { momentsOf } from "./frames.ts";
import type { Filter } from "./high-pass.ts";

/** A linear map W to coordinates in which the noise is taken as even. Rows are images. */
export interface Whitener {
  whiten(images: Matrix): Matrix;
  /** Wᵀ, back to the pixels. */
  weights(whitened: Matrix): Matrix;
}

export interface WhiteningContext {
  filter: Filter;
  /** High-passed, as are the images that a whitener gets. */
  rolls(): Matrix[];
  references(): Matrix;
  /** A stored instrument, and its indices of the pixels that are searched. */
  model(): { instrument: Instrument; pixels: Int32Array; load: Loader };
  photons: Photons | null;
}

type Whitening<K> = (
  detector: Extract<Detector, { kind: K }>,
  context: WhiteningContext,
) => Whitener;

const IDENTITY: Whitener = { whiten: (images) => images, weights: (images) => images };
/** An observable whose variance is below this share of the largest varies only by rounding. */
const LEAST_VARIANCE = 1e-24;

function stillFrames(name: string, which: string): FluxfloorError {
  const message = `"${name}" measures the noise in the ${which}, but they do not vary. Are they copies of one frame?`;
  return new FluxfloorError("invalid-frames", message);
}

/** KLIP's: the references' leading principal components about their mean, as orthonormal rows. */
export function componentsOf(references: Matrix, count: number): Matrix {
  const centred = lessMean(references, momentsOf(references).mean.data);
  const gram = addGram(centred, zeros(centred.rows, centred.rows));
  return principalComponents(centred, count, () => symmetricEigen(gram));
}

/** Divides each observable by its scatter about each roll's own mean: after KLIP, as in a sweep. */
function byScatter(
  { name, uncertainty, klipComponents }: Extract<Detector, { uncertainty: unknown }>,
  basis: Whitener,
  { rolls, references }: WhiteningContext,
): Whitener {
  if (uncertainty === "pooled") return basis;
  const components = klipComponents && componentsOf(basis.whiten(references()), klipComponents);
  const clean = (frames: Matrix): Matrix => (components ? without(components, frames) : frames);
  const parts = rolls().map((frames) => ({
    ...momentsOf(clean(basis.whiten(frames))),
    count: frames.rows,
  }));
  const squares = parts[0].variance.data.map((_, p) =>
    parts.reduce((sum, { variance, count }) => sum + count * variance.data[p], 0),
  );
  const largest = squares.reduce((a, b) => Math.max(a, b));
  if (!(largest > 0)) throw stillFrames(name, "science frames");
  const scales = squares.map((sum) => (sum > LEAST_VARIANCE * largest ? 1 / Math.sqrt(sum) : 0));
  const scale = (images: Matrix): Matrix => {
    const scaled = toDouble(images);
    for (let i = 0; i < scaled.rows; i++) {
      const values = row(scaled, i);
      for (let p = 0; p < values.length; p++) values[p] *= scales[p];
    }
    return scaled;
  };
  return {
    whiten: (images) => scale(basis.whiten(images)),
    weights: (whitened) => basis.weights(scale(whitened)),
  };
}

/**
 * The response's basis, made again from its vectors as the frames show them: without the dropped
 * pixels, and high-passed. A cutoff would otherwise leave part of each mode that it removes.
 */
function projectionBasis(detector: ProjectionDetector, context: WhiteningContext): Whitener {
  const { instrument, pixels } = context.model();
  const recipe = { ...detector, amplitudeModes: detector.amplitudeModes ?? 0, seed: 0 };
  const whole = basisOf(responseSpectrum(instrument, recipe)).head;
  const columns = new Map(Array.from(pixelsOf(instrument, "dark-hole"), (pixel, p) => [pixel, p]));
  const kept = pixels.map((pixel) => columns.get(pixel) ?? 0);
  const rank = Math.min(whole.rows, kept.length);
  const vectors = tabulate(rank, kept.length, (i, p) => whole.data[i * whole.stride + kept[p]]);
  const { head, coupling } = complete(context.filter(vectors));
  return {
    whiten: (images) => coordinatesOf({ head, coupling, embedding: null }, images),
    weights(whitened) {
      const out = toDouble(whitened);
      const [leading, tail] = [columnRange(out, 0, rank), columnRange(out, rank, out.cols)];
      const mixed = gemm(tail, coupling, toDouble(leading), { transposeB: true, beta: 1 });
      gemm(tail, coupling, leading, { transposeB: true, alpha: -1 });
      return gemm(mixed, head, out, { beta: 1 });
    },
  };
}

/** L⁻¹, where L·Lᵀ is the prior's covariance of high-passed frames. */
function priorInverse(prior: Noise, floor: number, context: WhiteningContext): Matrix {
  const { instrument, pixels, load } = context.model();
  const optics = opticsOf(instrument, pixels, gaussianAberrations(prior, instrument, load));
  const covariance = frameCovariance(optics, context.photons);
  const { rows, stride, data } = covariance.matrix;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < i; j++) data[j * stride + i] = data[i * stride + j];
  }
  const matrix = context.filter(transpose(context.filter(covariance.matrix)));
  const factor = inverseFactor(withFloor({ ...covariance, matrix }, floor));
  if (!factor) throw singularCovariance(floor);
  return factor;
}

/** A kind that is not here cannot be used in an observation. */
const WHITENINGS: { [K in Detector["kind"]]?: Whitening<K> } = {
  raw: (detector, context) => byScatter(detector, IDENTITY, context),
  projection: (detector, context) =>
    byScatter(detector, projectionBasis(detector, context), context),
  covariance({ prior, floor }, context) {
    const factor = priorInverse(prior as Noise, floor, context);
    return {
      whiten: (images) => multiply(images, factor, { transposeB: true }),
      weights: (whitened) => multiply(whitened, factor),
    };
  },
  learned({ name, prior, floor, priorFrames }, context) {
    const factor = prior && priorInverse(prior, floor, context);
    const single = factor ? copyInto(factor, zerosSingle(factor.rows, factor.cols)) : null;
    const fit = learnNoise(context.references(), single, priorFrames);
    if (!fit) throw stillFrames(name, "reference frames");
    return fit;
  },
};

export function canObserve({ kind }: Pick<Detector, "kind">): boolean {
  return kind in WHITENINGS;
}

export function whitenerOf(detector: Detector, context: WhiteningContext): Whitener {
  return (WHITENINGS[detector.kind] as Whitening<Detector["kind"]>)(detector, context);
}
