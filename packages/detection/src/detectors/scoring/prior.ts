// The frames' covariance as a model and a prior give it (method.md, "Detectors").
import { FluxfloorError, type Noise, type Photons, type Plan } from "@fluxfloor/contracts";
import { addGram, type Matrix, transpose } from "@fluxfloor/linalg";
import { type Report, within } from "../../instrument/catalogue.ts";
import { instrumentDigest, type Loader, pinned } from "../../instrument/loader.ts";
import { meanIntensity, type Optics, opticsOf, pixelsOf } from "../../instrument/optics.ts";
import { countingVariance } from "../../sources/camera.ts";
import { checkNoise, gaussianAberrations } from "../../sources/noise.ts";
import type { ResolveContext } from "../kind.ts";
import { linearResponse, pairGram } from "./response.ts";

/** An instrument's digest, and noise whose series is named by digest. */
export interface NoisyInstrument {
  instrument: string;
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

/** `prior` is the detector's own; without one it believes in the sweep's noise. */
export function checkPrior(
  prior: Noise | undefined,
  resolving: ResolveContext,
  report: Report,
): void {
  const { sweep, catalogue, instrument, model, truth } = resolving;
  const context = { catalogue, instrument, modes: model.modes, hasPhotons: !!sweep.photons };
  if (prior) checkNoise(prior, context, within("prior", report));
  else if (model.modes < truth.modes) {
    checkNoise(sweep.noise, context, (_, message) => report("model", `the noise ${message}`));
  }
}

export function noisyInstrument(
  plan: Plan,
  model: string | undefined,
  noise: Noise,
): NoisyInstrument {
  return { instrument: instrumentDigest(plan, model), noise: pinned(plan, noise) };
}

export function noisyOptics({ instrument: digest, noise }: NoisyInstrument, load: Loader): Optics {
  const instrument = load.instrument(digest);
  const aberrations = gaussianAberrations(noise, instrument, load);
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

/** Adds floor·mean(diag S) and the counts' variance to the diagonal, in place. */
export function withFloor({ matrix, counting, trace }: Covariance, floor: number): Matrix {
  counting.forEach((variance, p) => {
    matrix.data[p * (matrix.stride + 1)] += (floor * trace) / matrix.rows + variance;
  });
  return matrix;
}

export function singularCovariance(floor: number): FluxfloorError {
  const message = `the covariance is singular to working precision with a floor of ${floor}. Raise the detector's floor.`;
  return new FluxfloorError("numerical-failure", message);
}
