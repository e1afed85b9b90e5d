import type { Window } from "../fields/window.ts";

/** The light, and how the planes that are conjugate to the pupil are sampled. */
export interface Beam {
  wavelengthNm: number;
  /** λ₀/λ: the cycles across the pupil of a tilt of one λ₀/D. */
  cyclesPerLambdaD: number;
  diameterPixels: number;
  pixelMm: number;
  /** The periodic grid on which light crosses between the mirrors. */
  grid: Window;
}
