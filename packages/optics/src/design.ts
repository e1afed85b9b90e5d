import type { Aperture } from "./planes/aperture.ts";
import type { Beam } from "./planes/beam.ts";
import type { Detector } from "./planes/detector.ts";
import type { FocalMask } from "./planes/focal-mask.ts";
import type { Mirror } from "./planes/mirror.ts";

/** A coronagraph's planes, in the order that light meets them. */
export interface Design {
  beam: Beam;
  pupil: Aperture;
  /** The first lies in the pupil. */
  mirrors: [Mirror, Mirror];
  mirrorGapMm: number;
  focalMask: FocalMask;
  lyotStop: Aperture;
  detector: Detector;
  /** 1 on the detector's pixels that lie in the dark hole, else 0. */
  darkHole: Uint8Array;
}

/** A design for each channel, and each one's share of the unocculted peak. */
export interface BandDesign {
  designs: Design[];
  weights: number[];
}
