import { type Matrix, multiply, row, rowSpace, toDouble } from "@fluxfloor/linalg";

/** A function of the distance from an actuator along one axis, in pitches. */
export type Profile = (pitches: number) => number;

/** The surface under a unit command on one actuator: Σ vertical(y)·horizontal(x) over its terms. */
export interface Influence {
  /** It is zero farther than this along either axis. */
  reachPitches: number;
  terms: { vertical: Profile; horizontal: Profile }[];
}

const GAUSSIAN_CUTOFF = 1e-7;

/** `coupling` is the height at the next actuator. */
export function gaussianInfluence(coupling: number): Influence {
  const reachPitches = Math.sqrt(Math.log(GAUSSIAN_CUTOFF) / Math.log(coupling));
  const profile: Profile = (pitches) =>
    Math.abs(pitches) > reachPitches ? 0 : coupling ** (pitches * pitches);
  return { reachPitches, terms: [{ vertical: profile, horizontal: profile }] };
}

function linearProfile(samples: Float64Array, samplesPerPitch: number): Profile {
  const last = samples.length - 1;
  return (pitches) => {
    const at = pitches * samplesPerPitch + last / 2;
    if (at < 0 || at > last) return 0;
    const below = Math.min(Math.floor(at), last - 1);
    return (below + 1 - at) * samples[below] + (at - below) * samples[below + 1];
  };
}

const ROUNDING = 1e-12;

/**
 * A square image with the actuator in its middle. Bilinear sampling acts on each axis alone, so it
 * passes through the image's singular value decomposition.
 */
export function sampledInfluence(image: Matrix, samplesPerPitch: number): Influence {
  const { values, vectors } = rowSpace(toDouble(image));
  const partners = multiply(vectors, image, { transposeB: true });
  const rank = values.filter((value) => value > ROUNDING * values[0]).length;
  return {
    reachPitches: (image.rows - 1) / 2 / samplesPerPitch,
    terms: Array.from({ length: rank }, (_, k) => ({
      vertical: linearProfile(row(partners, k), samplesPerPitch),
      horizontal: linearProfile(row(vectors, k), samplesPerPitch),
    })),
  };
}
