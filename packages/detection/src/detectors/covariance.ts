// The matched filter of the frames' covariance, from a model and a prior (method.md, section 4).
import {
  type CovarianceDetector,
  FluxfloorError,
  type Noise,
  type Photons,
  type Plan,
  type Position,
} from "@fluxfloor/contracts";
import {
  addGram,
  dot,
  type Matrix,
  multiply,
  row,
  rowRange,
  solvePositive,
  tabulate,
  toDouble,
  transpose,
} from "@fluxfloor/linalg";
import { within } from "../instrument/catalogue.ts";
import { instrumentDigest, type Loader, pinned } from "../instrument/loader.ts";
import { meanIntensity, type Optics, opticsOf, pixelsOf } from "../instrument/optics.ts";
import { RandomStream } from "../math/random/stream.ts";
import { countingVariance } from "../sources/camera.ts";
import { checkNoise, gaussianAberrations } from "../sources/noise.ts";
import { rollPsfsOf, scoredFrames, scoredPsfs } from "../sources/rolls.ts";
import { covarianceSeconds, momentsCost } from "./cost.ts";
import { type Artifact, artifactKey, type DetectorKind } from "./kind.ts";
import { directSampler, type QuadraticForms, quadraticForms } from "./scoring/direct.ts";
import { linearResponse, pairGram } from "./scoring/response.ts";
import type { TermSink } from "./scoring/terms.ts";

/** An instrument's digest, and noise whose series is named by digest. */
interface NoisyInstrument {
  instrument: string;
  noise: Noise;
}

interface WeightsRecipe {
  kind: "weights";
  prior: NoisyInstrument;
  floor: number;
  photons: Photons | null;
  companions: Position[];
  rollDeg: number;
  /** With direct sampling, where the frames would come from. */
  truth: NoisyInstrument | null;
}

interface Weights {
  /** w: a row for each companion. */
  weights: Matrix;
  forms: QuadraticForms | null;
}

interface FilterStep extends Weights {
  basis: null;
  /** b, then b′ where the sweep stores it, for each companion. They are the same in any dataset. */
  constants: Float64Array[];
}

/** Eigenvalues of S below this share of its trace are not known to three digits. */
const ROUNDING = 1e-13;

/**
 * The matched filter w = (S + floor·mean(diag S)·I)⁻¹·x for each row x of `psfs`. With C scaled
 * by the prior's σ, the frames' covariance is exactly S = A_l·A_lᵀ + |G|² + |G̃|².
 */
function covarianceWeights(
  prior: Optics,
  psfs: Matrix,
  floor: number,
  photons: Photons | null,
): Matrix {
  const covariance = addGram(transpose(linearResponse(prior)), pairGram(prior));
  const { rows: pixels, data } = covariance;
  const intensity = meanIntensity(prior);
  const trace = intensity.reduce((sum, _, p) => sum + data[p * (pixels + 1)], 0);
  const added = intensity.map(
    (mean) => (floor * trace) / pixels + (photons ? countingVariance(photons, mean) : 0),
  );
  added.forEach((variance, p) => {
    data[p * (pixels + 1)] += variance;
  });
  const weights = solvePositive(covariance, toDouble(psfs));
  // With nothing added, or less than S's rounding, weights can be large and made of that rounding.
  const length = (matrix: Matrix, i: number): number =>
    Math.sqrt(dot(row(matrix, i), row(matrix, i)));
  const isSound = (found: Matrix, i: number): boolean =>
    length(found, i) * trace * ROUNDING <= length(psfs, i);
  if (weights && Array.from({ length: psfs.rows }).every((_, i) => isSound(weights, i)))
    return weights;
  const message = `the covariance is singular to working precision with a floor of ${floor}. Raise the detector's floor.`;
  throw new FluxfloorError("numerical-failure", message);
}

function weightsArtifact(detector: CovarianceDetector, plan: Plan): Artifact<WeightsRecipe> {
  const { spec } = plan;
  const noisy = (model: string | undefined, noise: Noise): NoisyInstrument => ({
    instrument: instrumentDigest(plan, model),
    noise: pinned(plan, noise),
  });
  const recipe: WeightsRecipe = {
    kind: "weights",
    prior: noisy(detector.model, detector.prior ?? spec.noise),
    floor: detector.floor,
    photons: spec.photons ?? null,
    companions: spec.companions,
    rollDeg: spec.rollDeg ?? 0,
    truth: spec.sampling === "direct" ? noisy(undefined, spec.noise) : null,
  };
  return { recipe, label: `covariance weights of ${detector.name}` };
}

function noisyOptics({ instrument: digest, noise }: NoisyInstrument, load: Loader): Optics {
  const instrument = load.instrument(digest);
  const aberrations = gaussianAberrations(noise, instrument, load);
  return opticsOf(instrument, pixelsOf(instrument, "dark-hole"), aberrations);
}

function buildWeights(recipe: WeightsRecipe, load: Loader): Weights {
  const { prior, floor, photons, truth } = recipe;
  const model = load.instrument(prior.instrument);
  const psfs = scoredPsfs(rollPsfsOf(model, pixelsOf(model, "dark-hole"), recipe));
  const weights = covarianceWeights(noisyOptics(prior, load), psfs, floor, photons);
  return { weights, forms: truth && quadraticForms(noisyOptics(truth, load), weights) };
}

/** Sends a, with the b and b′ of the companions from `first` on. */
function sendTerms({ constants }: FilterStep, a: Matrix, first: number, sink: TermSink): void {
  sink(0, 0, a);
  constants.forEach((values, i) => {
    const everyDataset = tabulate(a.rows, a.cols, (_, c) => values[first + c]);
    sink(0, 1 + i, everyDataset);
  });
}

export const covariance: DetectorKind<"covariance", FilterStep, WeightsRecipe> = {
  defaultName: () => "covariance",
  resolve(input, { sweep, catalogue, instrument, model, truth }, report) {
    const context = { catalogue, instrument, modes: model.modes, hasPhotons: !!sweep.photons };
    if (input.prior) checkNoise(input.prior, context, within("prior", report));
    else if (model.modes < truth.modes) {
      checkNoise(sweep.noise, context, (_, message) => report("model", `the noise ${message}`));
    }
    const observables = model.darkHolePixels;
    return { detector: input, observables, matrixPixels: observables };
  },
  usesReferences: () => false,
  degrees: () => 1,
  cost: (_, sizes) => ({
    ...momentsCost(sizes),
    prepare: covarianceSeconds(sizes, sizes.modes),
    isFilter: true,
  }),
  artifact: weightsArtifact,
  build: buildWeights,
  compile(detector, { plan, load, expected, injected }) {
    const key = artifactKey(weightsArtifact(detector, plan).recipe);
    const { weights, forms } = load.artifact<Weights>(key);
    const constants = (injected ? [expected, injected] : [expected]).map((psfs) =>
      new Float64Array(psfs.rows).map((_, c) => dot(row(weights, c), row(psfs, c))),
    );
    return { step: { basis: null, weights, constants, forms } };
  },
  review: () => [],
  score(step, { companions, observables }, sink) {
    const weights = rowRange(step.weights, ...companions);
    const a = multiply(observables(null).moments().mean, weights, { transposeB: true });
    sendTerms(step, a, companions[0], sink);
  },
  filter: ({ weights }, c) => ({ weights: row(weights, c), pooled: false }),
  drawTerms(step, scene, { first, datasets }, sink) {
    const { noise, psfIndices, rollPsfs } = scene;
    const { forms } = step;
    if (!forms) throw new RangeError("the weights were not prepared for direct sampling");
    const draw = directSampler(scoredFrames(scene));
    const parts = psfIndices.map((_, c) => [row(forms.linear, c), row(forms.quadratic, c)]);
    const a = tabulate(datasets, psfIndices.length, (d, c) => {
      const stream = new RandomStream(noise.seed, first + d, "direct", psfIndices[c]);
      const [linear, quadratic] = parts[c];
      const firstRoll = draw(linear, quadratic, stream);
      return rollPsfs.length === 1 ? firstRoll : firstRoll - draw(linear, quadratic, stream);
    });
    sendTerms(step, a, 0, sink);
  },
};
