// The frames' covariance as a model and a prior give it (method.md, "Detectors").
import {
  type Detector,
  FluxfloorError,
  type Noise,
  type Photons,
  type Plan,
} from "@fluxfloor/contracts";
import { addGram, inverseFactor, type Matrix, transpose } from "@fluxfloor/linalg";
import { type Report, within } from "../../instrument/catalogue.ts";
import { type Loader, pinned } from "../../instrument/loader.ts";
import { meanIntensity, type Optics, opticsOf, pixelsOf } from "../../instrument/optics.ts";
import { countingVariance } from "../../sources/camera.ts";
import { haveSameModes, modeListOf } from "../../sources/modes.ts";
import { checkNoise, gaussianAberrations } from "../../sources/noise.ts";
import type { Model, ResolveContext, WhiteningContext } from "../kind.ts";
import { loadModel, type ModelRecipe, modelRecipe } from "./model.ts";
import { linearResponse, pairGram } from "./response.ts";

/** A model, and noise whose series is named by digest. */
export interface NoisyInstrument extends ModelRecipe {
  noise: Noise;
}

export interface Covariance {
  /** The lower triangle of S. */
  matrix: Matrix;
  /** The variance that counting adds to each pixel. */
  counting: Float64Array;
  trace: number;
}

/** Eigenvalues of S below this share of its trace are not known to three digits. */
export const ROUNDING = 1e-13;

/** The stored instrument, without which the field at `path` is refused. */
export function needModel(
  { model }: ResolveContext,
  path: string,
  report: Report,
): Model | undefined {
  const allowed = "One PSF allows raw, and learned without a prior.";
  if (!model) report(path, `needs the field of a stored instrument. ${allowed}`);
  return model;
}

/** `prior` is the detector's own; without one it believes in the sweep's noise. `inVisit` is as `checkNoise` takes it. */
export function checkPrior(
  prior: Noise | undefined,
  resolving: ResolveContext,
  inVisit: boolean | undefined,
  report: Report,
): void {
  const { catalogue, truth } = resolving;
  const model = needModel(resolving, "prior", report);
  if (!model) return;
  const hasPhotons = !!truth?.sweep.photons;
  const context = { catalogue, instrument: model.name, ...modeListOf(model), hasPhotons, inVisit };
  if (prior) checkNoise(prior, context, within("prior", report));
  else if (!truth) report("prior", "is required: real frames have no known noise to stand for it.");
  else if (!haveSameModes(model, truth)) {
    report("prior", `is required: ${model.name} has other modes than the sweep's noise describes.`);
  } else if (model.modes < truth.modes || model.modeGroups !== truth.modeGroups) {
    checkNoise(truth.sweep.noise, context, (_, message) => report("model", `the noise ${message}`));
  }
}

export function noisyInstrument(
  plan: Plan,
  detector: Pick<Detector, "model" | "modelError">,
  noise: Noise,
): NoisyInstrument {
  return { ...modelRecipe(plan, detector), noise: pinned(plan, noise) };
}

export function noisyOptics(recipe: NoisyInstrument, load: Loader): Optics {
  const instrument = loadModel(recipe, load);
  const aberrations = gaussianAberrations(recipe.noise, instrument, load);
  return opticsOf(instrument, pixelsOf(instrument, "dark-hole"), aberrations);
}

/** With C scaled by the prior's σ, it is exactly S = A_l·A_lᵀ + |G|² + |G̃|². */
export function frameCovariance(prior: Optics, photons: Photons | null): Covariance {
  const matrix = addGram(transpose(linearResponse(prior)), pairGram(prior));
  const counting = meanIntensity(prior).map((mean) =>
    photons ? countingVariance(photons, mean) : 0,
  );
  const trace = counting.reduce((sum, _, p) => sum + matrix.data[p * (matrix.stride + 1)], 0);
  return { matrix, counting, trace };
}

/** The prior's covariance of real frames, which may lack some pixels and be high-passed. */
export function observedCovariance(prior: Noise, context: WhiteningContext): Covariance {
  const { instrument, pixels, load } = context.model();
  const optics = opticsOf(instrument, pixels, gaussianAberrations(prior, instrument, load));
  const covariance = frameCovariance(optics, context.photons);
  const { rows, stride, data } = covariance.matrix;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < i; j++) data[j * stride + i] = data[i * stride + j];
  }
  return { ...covariance, matrix: context.filter(transpose(context.filter(covariance.matrix))) };
}

/** Adds floor·mean(diag S) and the counts' variance to the diagonal, in place. */
export function withFloor({ matrix, counting, trace }: Covariance, floor: number): Matrix {
  counting.forEach((variance, p) => {
    matrix.data[p * (matrix.stride + 1)] += (floor * trace) / matrix.rows + variance;
  });
  return matrix;
}

/** L⁻¹, where L·Lᵀ is the covariance with its floor. Overwrites the covariance. */
export function priorFactor(covariance: Covariance, floor: number): Matrix {
  const factor = inverseFactor(withFloor(covariance, floor));
  const largest = 1 / Math.sqrt(ROUNDING * covariance.trace);
  if (!factor?.data.every((value) => Math.abs(value) <= largest)) throw singularCovariance(floor);
  return factor;
}

export function singularCovariance(floor: number): FluxfloorError {
  const message = `the covariance is singular to working precision with a floor of ${floor}. Raise the detector's floor.`;
  return new FluxfloorError("numerical-failure", message);
}
