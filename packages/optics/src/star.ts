import { FluxfloorError } from "@fluxfloor/contracts";
import { type Coronagraph, propagate, type Reflections, type Wave } from "./coronagraph.ts";
import { type ComplexMatrix, complexZeros, intensity } from "./fields/complex-matrix.ts";

/** The on-axis star. Its fields on the detector are copies, and not yet divided by the peak. */
export interface Star {
  wave: Wave;
  occulted: ComplexMatrix;
  unocculted: ComplexMatrix;
  /** The brightest pixel without the mask. */
  peakIndex: number;
  peakIntensity: number;
  /** The mean intensity in the dark hole, over the peak. */
  contrast: number;
}

export function observeStar(coronagraph: Coronagraph, reflections: Reflections): Star {
  const { pupil, darkHole } = coronagraph.design;
  const planeWave = complexZeros(pupil.window.size);
  planeWave.re.data.fill(1);
  const wave = propagate(coronagraph, reflections, planeWave);
  const [occulted, unocculted] = [wave.occulted, wave.unocculted].map((field) =>
    structuredClone(coronagraph.detect.forward(field)),
  );
  const open = intensity(unocculted);
  const peakIndex = open.reduce((best, value, i) => (value > open[best] ? i : best), 0);
  const peakIntensity = open[peakIndex];
  const inHole = intensity(occulted).filter((_, i) => darkHole[i]);
  const contrast = inHole.reduce((sum, value) => sum + value, 0) / inHole.length / peakIntensity;
  if (!Number.isFinite(contrast)) {
    throw new FluxfloorError(
      "numerical-failure",
      "No light reaches the detector, even without the mask. Check the pupil and the Lyot stop.",
    );
  }
  return { wave, occulted, unocculted, peakIndex, peakIntensity, contrast };
}
