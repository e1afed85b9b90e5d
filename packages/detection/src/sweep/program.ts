import type { Detector } from "@fluxfloor/contracts";
import type { Step } from "../detectors/kind.ts";
import type { Projectors } from "../detectors/scoring/block-view.ts";
import type { Scene } from "../sources/scene.ts";

export interface CompiledDetector {
  kind: Detector["kind"];
  /** Its place among the sweep's detectors. */
  index: number;
  firstCell: number;
  /** How many cells it has for each companion. */
  cutoffs: number;
  rank: number | null;
  step: Step;
}

/**
 * All that a thread needs to simulate any dataset of a sweep. It is plain data, which is never
 * written to, so threads can share one copy.
 */
export interface Program extends Scene {
  cells: number;
  width: number;
  direct: boolean;
  injectedFluxRatios: number[];
  projectors: Projectors;
  /** In the order of scoring, in which those of one basis are together. */
  detectors: CompiledDetector[];
}
