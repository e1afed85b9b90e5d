// One fit of the reference frames and of a prior over modes (extensions.md, "The learned detector").
import type { LearnedDetector, Photons, Plan } from "@fluxfloor/contracts";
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
  scaleColumns,
  symmetricEigen,
  tabulate,
  toDouble,
  toSingle,
  zeros,
  zerosSingle,
} from "@fluxfloor/linalg";
import { momentsOf } from "../math/moments.ts";
import { datasetRows } from "../sources/datasets.ts";
import { componentsSeconds, covarianceSeconds, momentsCost, STEP_SECONDS } from "./cost.ts";
import { type Artifact, artifactKey, type DetectorKind, type Whitener } from "./kind.ts";
import type { BlockView } from "./shared/block-view.ts";
import { estimators, floorWarnings, TRIAL_FRAMES, TRIAL_SHARE } from "./shared/floor.ts";
import { lessMean, stillFrames } from "./shared/klip.ts";
import { referenceMemo } from "./shared/memo.ts";
import {
  type Covariance,
  checkPrior,
  frameCovariance,
  type NoisyInstrument,
  noisyInstrument,
  noisyOptics,
  observedCovariance,
  priorFactor,
} from "./shared/prior.ts";
import type { TermSink } from "./shared/terms.ts";

/** L⁻¹, where L·Lᵀ is a prior's T. */
type PriorFactor = Matrix<Float32Array>;

/** What reference frames teach: the product of two whitened rows is u·S⁻¹·v. */
interface Learned extends Whitener {
  /** μ */
  mean: Float64Array;
}

interface FactorRecipe {
  kind: "prior-factor";
  prior: NoisyInstrument;
  floor: number;
  photons: Photons | null;
}

interface LearnedStep {
  basis: null;
  factor: PriorFactor | null;
  priorFrames: number;
  /** x, then x′ where the sweep stores b′. */
  psfs: Matrix[];
}

/** Without a prior, each pixel's variance is raised by this share of their mean. */
const EVEN_SHARE = 0.1;
const BAND = 256;

function singleFactor(covariance: Covariance, floor: number): PriorFactor {
  const factor = priorFactor(covariance, floor);
  return toSingle(factor);
}

/** Multiplies rows by L⁻ᵀ, a band at a time, which skips the half of it that is 0. */
function applyFactor(factor: PriorFactor, images: Matrix<Floats>): Matrix {
  const [single, out] = [0, 1].map(() => zerosSingle(images.rows, images.cols));
  copyInto(images, single);
  for (let start = 0; start < factor.rows; start += BAND) {
    const end = Math.min(factor.rows, start + BAND);
    const band = columnRange(rowRange(factor, start, end), 0, end);
    gemm(columnRange(single, 0, end), band, columnRange(out, start, end), { transposeB: true });
  }
  return toDouble(out);
}

/**
 * S = (Dᵀ·D + priorFrames·level·T) / (R − 1 + priorFrames), which is never formed. Where T is the
 * identity, S^(−1/2) shrinks what the references span, by the eigenvalues of the R × R matrix D·Dᵀ.
 * Null where the references do not vary.
 */
function learnNoise(
  references: Matrix<Floats>,
  factor: PriorFactor | null,
  priorFrames: number,
): Learned | null {
  const { rows: count, cols: pixels } = references;
  const moments = momentsOf(references);
  const [mean, variance] = [moments.mean.data, moments.variance.data];
  const even = (EVEN_SHARE * variance.reduce((a, b) => a + b)) / pixels;
  if (!(even > 0)) return null;
  const scales = variance.map((own) => 1 / Math.sqrt(own + even));
  const byPrior = (images: Matrix): Matrix =>
    factor ? applyFactor(factor, images) : scaleColumns(images, scales);

  const deviations = byPrior(lessMean(references, mean));
  const { values, vectors } = symmetricEigen(addGram(deviations, zeros(count, count)));
  const ridge = (priorFrames * values.reduce((a, b) => a + b)) / ((count - 1) * pixels);
  const shrinks = values.map((value) => {
    const total = Math.max(0, value) + ridge;
    return 1 / (total + Math.sqrt(ridge * total));
  });
  const gain = Math.sqrt((count - 1 + priorFrames) / ridge);
  const byReferences = (images: Matrix): Matrix => {
    const overlaps = multiply(images, deviations, { transposeB: true });
    const removed = scaleColumns(multiply(overlaps, vectors, { transposeB: true }), shrinks);
    return gemm(multiply(removed, vectors), deviations, images, { alpha: -gain, beta: gain });
  };
  return {
    mean,
    whiten: (images) => byReferences(byPrior(toDouble(images))),
    weights(whitened) {
      const half = byReferences(toDouble(whitened));
      if (!factor) return scaleColumns(half, scales);
      return toDouble(multiply(copyInto(half, zerosSingle(half.rows, pixels)), factor));
    },
  };
}

function score(step: LearnedStep, block: BlockView, sink: TermSink): void {
  const means = block.observables(null).moments().mean;
  const psfs = step.psfs.map((all) => rowRange(all, ...block.companions));
  const companions = psfs[0].rows;
  // The mean frame and the PSFs are whitened together, so the prior's factor is read once.
  const images = zeros(1 + psfs.length * companions, means.cols);
  psfs.forEach((part, i) => {
    copyInto(part, rowRange(images, 1 + i * companions, 1 + (i + 1) * companions));
  });
  const references = block.observables(null).references();
  for (let d = 0; d < block.datasets; d++) {
    const own = datasetRows(references, d, references.rows / block.datasets);
    const fit = referenceMemo(
      block,
      null,
      d,
    )(step, () => learnNoise(own, step.factor, step.priorFrames));
    const y = rowRange(means, d, d + 1);
    copyInto(fit && !block.differenced ? lessMean(y, fit.mean) : y, rowRange(images, 0, 1));
    const white = fit?.whiten(images) ?? zeros(images.rows, images.cols);
    for (let term = 0; term <= psfs.length; term++) {
      const other = (c: number): number => (term === 0 ? 0 : 1 + (term - 1) * companions + c);
      const values = tabulate(1, companions, (_, c) =>
        dot(row(white, 1 + c), row(white, other(c))),
      );
      sink(0, term, values, d);
    }
  }
}

function factorArtifact(detector: LearnedDetector, plan: Plan): Artifact<FactorRecipe> | null {
  const { name, prior, floor } = detector;
  if (!prior) return null;
  const recipe: FactorRecipe = {
    kind: "prior-factor",
    prior: noisyInstrument(plan, detector, prior),
    floor,
    photons: plan.spec.photons ?? null,
  };
  return { recipe, label: `prior of ${name}` };
}

export const learned: DetectorKind<"learned", LearnedStep, FactorRecipe> = {
  defaultName: () => "learned",
  resolve(input, context, report) {
    // It takes each mode's RMS from its prior, whatever the clock.
    const inVisit = context.truth && !context.hasClock ? false : undefined;
    if (input.prior) checkPrior(input.prior, context, inVisit, report);
    const observables = context.pixels;
    return { detector: input, observables, matrixPixels: input.prior ? observables : 0 };
  },
  fewestReferences: () => 2,
  knowledge: ({ prior }) => ({ model: prior !== undefined, prior }),
  whitener({ name, prior, floor, priorFrames }, context) {
    const factor =
      "artifact" in context
        ? (context.artifact as PriorFactor | null)
        : prior
          ? singleFactor(observedCovariance(prior, context), floor)
          : null;
    const fit = learnNoise(context.references(), factor, priorFrames);
    if (!fit) throw stillFrames(name, "reference frames");
    return fit;
  },
  degrees: () => 1,
  cost({ prior }, sizes) {
    const { flop, observables, references, modes } = sizes;
    const byPrior = prior ? observables ** 2 * flop : 0;
    return {
      ...momentsCost(sizes),
      prepare: prior ? covarianceSeconds(sizes, modes) : 0,
      perDataset: componentsSeconds(sizes) + references * byPrior,
      perCompanion: byPrior + observables * (8 * references * flop + 10 * STEP_SECONDS),
    };
  },
  artifact: factorArtifact,
  build: ({ prior, floor, photons }, load) =>
    singleFactor(frameCovariance(noisyOptics(prior, load), photons), floor),
  compile(detector, { plan, load, expected, injected }) {
    const artifact = factorArtifact(detector, plan);
    const factor = artifact && load.artifact<PriorFactor>(artifactKey(artifact.recipe));
    const psfs = injected ? [expected, injected] : [expected];
    return { step: { basis: null, factor, priorFrames: detector.priorFrames, psfs } };
  },
  review({ name }, { factor, priorFrames, psfs: [psfs] }, { plan, sample }) {
    if (plan.spec.photons) return [];
    const references = sample().observables(null).references();
    const [own, trial] = [1, TRIAL_SHARE].map((share) => {
      const fit = learnNoise(references, factor, share * priorFrames);
      return fit && estimators(fit.weights(fit.whiten(psfs)), psfs);
    });
    return own
      ? floorWarnings({ name, field: "priorFrames" }, sample(TRIAL_FRAMES), own, trial)
      : [];
  },
  score,
};
