import { type Completion, complete, rowRange, type Spectrum, toDouble } from "@fluxfloor/linalg";
import { INTENSITY_SCALE } from "../../instrument/optics.ts";

/** Singular values below this share of the first count as 0. */
export const RANK_TOLERANCE = 1e-6;

/** The square orthogonal matrix U, in the compact form of `Completion`. */
export interface Basis extends Completion {
  /** One for each row of `head`, in contrast units. Their number is the rank. */
  singularValues: Float64Array;
}

/** An SVD leaves the null space arbitrary, and results depend on it. Householder QR pins it down. */
export function basisOf({ values, vectors }: Spectrum): Basis {
  const significant = values.filter((value) => value > RANK_TOLERANCE * values[0]);
  const { head, coupling } = complete(toDouble(rowRange(vectors, 0, significant.length)));
  return { head, coupling, singularValues: significant.map((value) => value / INTENSITY_SCALE) };
}
