/** A pass of plain code over one number. */
export const STEP_SECONDS = 2.5e-9;

/** What a detector's cost depends on. */
export interface Sizes {
  /** The seconds of one operation in a single-precision product. Double precision takes two. */
  flop: number;
  pixels: number;
  channels: number;
  modes: number;
  observables: number;
  /** Of a dataset, as the detector sees it. */
  frames: number;
  references: number;
  /** Of the wavefront error, in a visit with a clock. */
  parts?: number;
}

/** In core-seconds, from counts of operations. Right within a factor of two is enough. */
export interface Cost {
  prepare: number;
  /** For each frame that is made, however many datasets it is dealt to. */
  perFrame: number;
  perDataset: number;
  /** For each companion in each dataset. */
  perCompanion: number;
  /** It has a `filter`, so injecting photons costs next to nothing. */
  isFilter: boolean;
}

/** The mean and scatter of a dataset's observables, and their products with a PSF. */
export function momentsCost({ flop, observables, frames }: Sizes): Cost {
  const perDataset = observables * (frames / 2 + 4) * STEP_SECONDS;
  const perCompanion = 16 * observables * flop;
  return { prepare: 0, perFrame: 0, perDataset, perCompanion, isFilter: false };
}

/** Forming the covariance of the pixels from this many modes, and factorising it. */
export function covarianceSeconds({ flop, observables, channels }: Sizes, modes: number): number {
  return 2 * flop * observables ** 2 * (5 * modes * channels ** 2 + observables / 2);
}

/** Two passes over the matrices of each pair of parts, and the eigenvectors of their sum. */
export function patternsSeconds({ flop, observables, channels, modes, parts = 1 }: Sizes): number {
  const pairs = (parts * (parts + 1)) / 2;
  const products = 8 * channels ** 2 * (parts * modes + 30 * pairs);
  return 2 * flop * observables ** 2 * (products + observables * (1.5 + pairs / 3));
}

/** The principal components of a dataset's reference frames. */
export function componentsSeconds({ flop, observables, references }: Sizes): number {
  const products = references ** 2 * (8 * observables + 100 * references) * flop;
  return products + 10 * references * observables * STEP_SECONDS;
}
