// The matched filter of the frames' covariance, from a model and a prior (method.md, "Detectors").
import type { CovarianceDetector, Noise, Photons, Plan, Position } from "@fluxfloor/contracts";
import {
  dot,
  type Matrix,
  multiply,
  row,
  rowRange,
  solvePositive,
  tabulate,
  toDouble,
} from "@fluxfloor/linalg";
import type { Loader } from "../instrument/loader.ts";
import { pixelsOf } from "../instrument/optics.ts";
import { RandomStream } from "../math/random/stream.ts";
import { rollPsfsOf, scoredFrames, scoredPsfs } from "../sources/rolls.ts";
import { covarianceSeconds, momentsCost, patternsSeconds } from "./cost.ts";
import { type Artifact, artifactKey, type DetectorKind } from "./kind.ts";
import { directSampler, type QuadraticForms, quadraticForms } from "./shared/direct.ts";
import { estimators, floorWarnings, TRIAL_FRAMES, TRIAL_SHARE } from "./shared/floor.ts";
import {
  type Covariance,
  checkPrior,
  frameCovariance,
  type NoisyInstrument,
  noisyInstrument,
  noisyOptics,
  observedCovariance,
  priorFactor,
  ROUNDING,
  singularCovariance,
  withFloor,
} from "./shared/prior.ts";
import type { TermSink } from "./shared/terms.ts";
import {
  buildPatterns,
  checkPartCount,
  clockedSearch,
  clockedWeights,
  isClocked,
  patternsArtifact,
} from "./visit/matched.ts";
import type { PatternsRecipe } from "./visit/recipe.ts";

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
  /** The `estimators` of these weights, and of those of a lower floor where they can be found. */
  own: Matrix;
  trial: Matrix | null;
  forms: QuadraticForms | null;
}

interface FilterStep extends Weights {
  basis: null;
  /** b, then b′ where the sweep stores it, for each companion. They are the same in any dataset. */
  constants: Float64Array[];
}

/**
 * The matched filter w = (S + floor·mean(diag S)·I)⁻¹·x for each row x of `psfs`. Overwrites S.
 * With nothing added, or less than S's rounding, weights can be made of that rounding: null then.
 */
function covarianceWeights(covariance: Covariance, floor: number, psfs: Matrix): Matrix | null {
  const weights = solvePositive(withFloor(covariance, floor), toDouble(psfs));
  const length = (matrix: Matrix, i: number): number =>
    Math.sqrt(dot(row(matrix, i), row(matrix, i)));
  for (let i = 0; weights && i < psfs.rows; i++) {
    if (!(length(weights, i) * covariance.trace * ROUNDING <= length(psfs, i))) return null;
  }
  return weights;
}

function weightsArtifact(detector: CovarianceDetector, plan: Plan): Artifact<WeightsRecipe> {
  const { spec } = plan;
  const recipe: WeightsRecipe = {
    kind: "weights",
    prior: noisyInstrument(plan, detector, detector.prior ?? spec.noise),
    floor: detector.floor,
    photons: spec.photons ?? null,
    companions: spec.companions,
    rollDeg: spec.rollDeg ?? 0,
    truth: spec.sampling === "direct" ? noisyInstrument(plan, {}, spec.noise) : null,
  };
  return { recipe, label: `covariance weights of ${detector.name}` };
}

function buildWeights(recipe: WeightsRecipe, load: Loader): Weights {
  const { prior, floor, photons, truth } = recipe;
  const model = load.instrument(prior.instrument);
  const psfs = scoredPsfs(
    rollPsfsOf(
      model,
      pixelsOf(model, "dark-hole"),
      recipe.companions,
      recipe.rollDeg ? [0, recipe.rollDeg] : [0],
    ),
  );
  const covariance = frameCovariance(noisyOptics(prior, load), photons);
  const copy = { ...covariance, matrix: toDouble(covariance.matrix) };
  const lowered = covarianceWeights(copy, TRIAL_SHARE * floor, psfs);
  const weights = covarianceWeights(covariance, floor, psfs);
  if (!weights) throw singularCovariance(floor);
  return {
    weights,
    own: estimators(weights, psfs),
    trial: lowered && estimators(lowered, psfs),
    forms: truth && quadraticForms(noisyOptics(truth, load), weights),
  };
}

/** Sends a, with the b and b′ of the companions from `first` on. */
function sendTerms({ constants }: FilterStep, a: Matrix, first: number, sink: TermSink): void {
  sink(0, 0, a);
  constants.forEach((values, i) => {
    const everyDataset = tabulate(a.rows, a.cols, (_, c) => values[first + c]);
    sink(0, 1 + i, everyDataset);
  });
}

export const covariance: DetectorKind<"covariance", FilterStep, WeightsRecipe | PatternsRecipe> = {
  defaultName: () => "covariance",
  resolve(input, context, report) {
    const { truth, hasClock } = context;
    const isTimed = input.prior !== undefined && isClocked(input.prior);
    if (!truth && isTimed && !hasClock) {
      report(
        "prior",
        "has a clock, but the frames have no times. Remove the clock, or give FITS files whose headers have them.",
      );
    }
    checkPrior(input.prior, context, truth ? hasClock : isTimed || undefined, report);
    checkPartCount(input.prior, context, report);
    return { detector: input, observables: context.pixels, matrixPixels: context.pixels };
  },
  fewestReferences: () => 0,
  knowledge: ({ prior = "truth" as const }) => ({ model: true, prior }),
  whitener({ prior, floor }, context) {
    if ("artifact" in context) throw new RangeError("a simulated visit has a clock");
    const factor = priorFactor(observedCovariance(prior as Noise, context), floor);
    return {
      whiten: (images) => multiply(images, factor, { transposeB: true }),
      weights: (whitened) => multiply(whitened, factor),
    };
  },
  degrees: () => 1,
  cost: (_, sizes) => ({
    ...momentsCost(sizes),
    prepare: sizes.parts ? patternsSeconds(sizes) : covarianceSeconds(sizes, sizes.modes),
    isFilter: true,
  }),
  artifact: (detector, plan) =>
    (plan.spec.visit ? patternsArtifact : weightsArtifact)(detector, plan),
  build: (recipe, load) =>
    recipe.kind === "weights" ? buildWeights(recipe, load) : buildPatterns(recipe, load),
  clocked: { weights: clockedWeights, observe: clockedSearch },
  compile(detector, { plan, load, expected, injected }) {
    const key = artifactKey(weightsArtifact(detector, plan).recipe);
    const built = load.artifact<Weights>(key);
    const constants = (injected ? [expected, injected] : [expected]).map((psfs) =>
      new Float64Array(psfs.rows).map((_, c) => dot(row(built.weights, c), row(psfs, c))),
    );
    return { step: { basis: null, ...built, constants } };
  },
  review: ({ name }, { own, trial }, { sample }) =>
    floorWarnings({ name, field: "floor" }, sample(TRIAL_FRAMES), own, trial),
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
