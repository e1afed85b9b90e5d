import { FluxfloorError, type Photons } from "@fluxfloor/contracts";
import {
  addGram,
  dot,
  type Matrix,
  row,
  solvePositive,
  toDouble,
  transpose,
} from "@fluxfloor/linalg";
import { type Optics, squaredModulus } from "../model/optics.ts";
import { countingVariance } from "../model/photons.ts";
import { linearResponse, pairGram } from "./response.ts";

/** Eigenvalues of S below this share of its trace are not known to three digits. */
const ROUNDING = 1e-13;

/** |E|² + Σ|C_j|²: each pixel's intensity on average over unit draws. */
function meanIntensity({ field, sensitivity }: Optics): Float64Array {
  const mean = squaredModulus(field).data;
  squaredModulus(sensitivity).data.forEach((square, i) => {
    mean[i % mean.length] += square;
  });
  return mean;
}

/**
 * The matched filter w = (S + floor·mean(diag S)·I)⁻¹·x for each row x of `psfs`. With C scaled
 * by the prior's σ, the frames' covariance is exactly S = A_l·A_lᵀ + |G|² + |G̃|².
 */
export function covarianceWeights(
  prior: Optics,
  psfs: Matrix,
  floor: number,
  photons: Photons | null,
): Matrix {
  const covariance = addGram(transpose(linearResponse(prior)), pairGram(prior.sensitivity));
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
