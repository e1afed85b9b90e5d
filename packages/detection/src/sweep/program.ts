import type { Detector } from "@fluxfloor/contracts";
import type { Step } from "../detectors/kind.ts";
import type { Projectors } from "../detectors/shared/block-view.ts";
import type { VisitStep } from "../detectors/visit/compile.ts";
import type { Pool } from "../sources/pool.ts";
import type { Scene } from "../sources/scene.ts";
import type { SummedFilter } from "./visit/summed.ts";

export interface CompiledDetector {
  kind: Detector["kind"];
  firstCell: number;
  /** How many cells it has for each companion. */
  cutoffs: number;
  rank: number | null;
  step: Step;
}

/** One companion at one flux ratio, as one detector scores it. */
export interface Injection {
  /** The places of both in the program. */
  detector: number;
  companion: number;
  fluxRatio: number;
  /** For each cutoff, where the set goes among its cell's terms; −1 where the cell has no use for it. */
  firstTerms: number[];
}

/** The detectors of a visit with a clock, in the order of the program's. */
export interface VisitProgram {
  steps: VisitStep[];
  /** Null for those that need frames. */
  summed: (SummedFilter | null)[];
  quadraticModes: number;
}

/**
 * All that a thread needs to simulate any dataset of a sweep. It is plain data, which is never
 * written to, so threads can share one copy.
 */
export interface Program extends Scene {
  cells: number;
  width: number;
  /** How many of those terms are of the dataset as it is. */
  setWidth: number;
  direct: boolean;
  pool: Pool | null;
  injections: Injection[];
  projectors: Projectors;
  detectors: CompiledDetector[];
  inVisit: VisitProgram | null;
}
