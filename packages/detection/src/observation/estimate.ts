import type { Detector, ObservationPlan } from "@fluxfloor/contracts";
import { cutoffsOf } from "../statistics/cells.ts";
import { MOST_EXACT } from "./grid-terms.ts";

/** Nodes of the grid for each pixel, at a usual sampling. */
const NODES = 5;
/** Core-seconds for each pixel that a placed PSF meets, and for each product of two pixels. */
const [PLACING, PRODUCT] = [4e-8, 6e-11];
/** For each searched pixel: a detector's or cutoff's tests, a roll's correlation, and a frame that is learned from. */
const [PER_CELL, PER_ROLL, PER_FRAME] = [5e-5, 2.5e-5, 5e-6];

/** About how long a search takes on one core. It decides whether other jobs wait for the search. */
export function searchSeconds(
  pixels: number,
  { rolls, references }: ObservationPlan["frames"],
  detectors: Detector[],
  isStored: boolean,
): number {
  const placed = NODES * rolls.length * pixels ** 2;
  const isPlaced = isStored || placed <= MOST_EXACT || detectors.some(({ kind }) => kind !== "raw");
  let seconds = isPlaced ? PLACING * placed : 0;
  for (const detector of detectors) {
    const correlating = isPlaced ? 0 : PER_ROLL * rolls.length;
    seconds += pixels * (correlating + PER_CELL * cutoffsOf(detector).length);
    if ("prior" in detector) seconds += PRODUCT * pixels * (placed + pixels ** 2);
    if (detector.kind === "learned" || "klipComponents" in detector) {
      // Without references KLIP learns from every frame, again for each injection.
      seconds += PER_FRAME * pixels * (references || 5 * rolls.reduce((a, b) => a + b));
    }
  }
  return Number(seconds.toPrecision(2));
}
