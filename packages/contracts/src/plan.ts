import { z } from "zod";
import type { BudgetItem } from "./budget.ts";
import type { Derived } from "./derived.ts";
import type { Spec } from "./sweep.ts";
import type { Warning } from "./warnings.ts";

export const pinsSchema = z.object({
  instruments: z.record(z.string(), z.string()),
  series: z.record(z.string(), z.string()),
});
/** The digest of each instrument and series, under the text by which the sweep names it. */
export type Pins = z.infer<typeof pinsSchema>;

/** A checked sweep: all that is fixed at submission. It is stored as JSON. */
export interface Plan {
  /** With an exposure, `photons` holds what it comes to. `requestOf` leaves those out. */
  spec: Spec;
  pins: Pins;
  /** For each detector, how many observables a frame has at cutoff 0. */
  observables: number[];
  /** With a drift series, how many different datasets it holds. */
  distinctRuns: number | null;
  /** How many of those share no row. Absent from the plans of version 0.1. */
  independentRuns?: number | null;
  /** With photons, how many injections of each cell the limits on terms leave room for. */
  mostInjections?: number;
  warnings: Warning[];
  /** Plans of version 0.1 lack this and what follows. */
  derived?: Derived;
  /** The indices of the companions whose PSF was moved to their position. */
  shifted?: number[];
  estimate?: { coreSeconds: number };
  /** That estimate where its artifacts are cached, as most are in a study. */
  cachedSeconds?: number;
  /** With recombined sampling, how many consecutive datasets share their frames. */
  poolDatasets?: number;
  /** With a series and two rolls: the first of each two target stretches that datasets span. */
  rollPairs?: number[];
  /** With a visit: the instrument's sampling, on which each frame's photons depend. */
  pixelsPerLambdaD?: number;
}

/** The sweep as it can be submitted again. */
export function requestOf({ spec }: Pick<Plan, "spec">): Spec {
  const { photons: _, ...withoutPhotons } = spec;
  return spec.exposure ? withoutPhotons : spec;
}

export function derivedOf({ spec, derived }: Plan): Derived {
  return derived ?? { photons: spec.photons ?? null, masPerLambdaD: null, totalRmsNm: null };
}

/** What the prepare job learns. It is stored as JSON. */
export interface Preparation {
  /** For each detector, the rank of its response; null where it has none. */
  ranks: (number | null)[];
  /** With photons, the flux ratios at which each cell's companion is injected. */
  injectedAt?: number[][];
  /** In their place in a sweep of release 0.1: one grid for all cells. */
  injectedFluxRatios?: number[] | null;
  /** In a visit: how many of the brightest aberrations enter the fixed filters' quadratic term. */
  quadraticModes?: number;
  /** Of a visit with few cells, where it costs little. */
  budget?: BudgetItem[];
  warnings: Warning[];
}

/** All that simulating and aggregating a sweep depend on. */
export interface Experiment {
  plan: Plan;
  preparation: Preparation;
}

/**
 * The terms of consecutive datasets. Term t of cell c for dataset d is
 * `values[(c * width + t) * datasets + d]`.
 */
export interface Terms {
  datasets: number;
  cells: number;
  width: number;
  values: Float64Array;
}

/** The size past which a sweep is refused. Each is a setting. */
export interface SweepLimits {
  /** FLUXFLOOR_MAX_BASIS_PIXELS */
  maxBasisPixels: number;
  /** FLUXFLOOR_MAX_BAND_BYTES: what a worker holds of a band's channels. */
  maxBandBytes: number;
  /** FLUXFLOOR_MAX_FRAMES */
  maxFrames: number;
  /** FLUXFLOOR_MAX_TERMS: datasets × cells (× 3, with photons). */
  maxTerms: number;
  /** FLUXFLOOR_MAX_BATCH_TERMS: the same product for one batch. */
  maxBatchTerms: number;
  /** FLUXFLOOR_MAX_BATCHES */
  maxBatches: number;
  /** FLUXFLOOR_MAX_RATES: cells × flux ratios, the rows of the rates table. */
  maxRates: number;
}

export const DEFAULT_SWEEP_LIMITS: SweepLimits = {
  maxBasisPixels: 16_384,
  maxBandBytes: 2 ** 31,
  maxFrames: 1000,
  maxTerms: 2e8,
  maxBatchTerms: 2.5e7,
  maxBatches: 100_000,
  maxRates: 5e6,
};
