import type { Detector } from "@fluxfloor/contracts";

/** Core-seconds for each searched pixel: to place its PSF, and for each pixel that the PSF meets. */
const [PLACING, PER_PIXEL] = [2.5e-4, 2e-8];
/** The same, for each detector and cutoff, and for each reference frame that a detector learns from. */
const [PER_CELL, PER_REFERENCE] = [3e-5, 5e-6];

/** About how long a search takes on one core. It decides whether other jobs wait for the search. */
export function searchSeconds(pixels: number, references: number, detectors: Detector[]): number {
  let each = PLACING + PER_PIXEL * pixels;
  for (const detector of detectors) {
    each += PER_CELL * ("cutoffs" in detector ? detector.cutoffs.length : 1);
    if (detector.kind === "learned" || "klipComponents" in detector)
      each += PER_REFERENCE * references;
  }
  return Number((pixels * each).toPrecision(2));
}
