import type { Photons } from "@fluxfloor/contracts";
import type { Matrix } from "@fluxfloor/linalg";
import type { QuadraticForms } from "../detectors/direct.ts";
import type { Projector } from "../detectors/projection.ts";
import type { Scatter, Signal } from "../detectors/terms.ts";
import type { NoiseProcess } from "../model/draws.ts";
import type { FrameModel } from "../model/frames.ts";

/** A raw or projection detector. Matrices have a row for each companion. */
export interface ScatterStep extends Scatter {
  firstCell: number;
  signal: Signal;
  klip: { components: number; injected: Matrix | null } | null;
}

/** Coordinates that are computed once for all the detectors that use them. */
export interface Space {
  /** Null for the pixels themselves. */
  projector: Projector<Float32Array> | null;
  detectors: ScatterStep[];
}

/** A covariance detector. */
export interface FilterStep {
  firstCell: number;
  weights: Matrix;
  /** b, then b′ where the sweep stores it, for each companion. They are the same in any dataset. */
  constants: Float64Array[];
  forms: QuadraticForms | null;
}

/**
 * All that a thread needs to simulate any dataset of a sweep. It is plain data, which is never
 * written to, so threads can share one copy.
 */
export interface Program {
  framesPerDataset: number;
  /** 0 where no detector uses them. */
  referenceFrames: number;
  cells: number;
  width: number;
  direct: boolean;
  noise: NoiseProcess;
  model: FrameModel;
  /** The frame's index of each dark-hole pixel. */
  pixels: Int32Array;
  /** |E|² there. */
  nominal: Float64Array;
  /** The true PSFs, and each one's place among the instrument's. */
  psfs: Matrix;
  psfIndices: number[];
  photons: Photons | null;
  injectedFluxRatios: number[];
  spaces: Space[];
  filters: FilterStep[];
}
