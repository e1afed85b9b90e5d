import type { Photons } from "@fluxfloor/contracts";
import { INTENSITY_SCALE } from "../instrument/optics.ts";
import { poisson } from "../math/random/poisson.ts";
import type { RandomStream } from "../math/random/stream.ts";

/** The scaled intensity of one Poisson event. With an excess noise factor k it stands for k² counts. */
export function quantumOf({ peakPerFrame, excessNoise = 1 }: Photons): number {
  return (excessNoise ** 2 * INTENSITY_SCALE) / peakPerFrame;
}

/** The background and the read noise, as scaled intensities. */
export function cameraLevels(photons: Photons): { background: number; read: number } {
  const count = INTENSITY_SCALE / photons.peakPerFrame;
  return { background: count * photons.backgroundPerFrame, read: count * photons.readNoise };
}

/** Counts the starlight of a frame, in place. `nominal` is |E|², which frames leave out. */
export function countStarlight(
  photons: Photons,
  nominal: Float64Array,
  stream: RandomStream,
  frame: Float32Array,
): void {
  const quantum = quantumOf(photons);
  const perQuantum = 1 / quantum;
  const { background, read } = cameraLevels(photons);
  for (let p = 0; p < frame.length; p++) {
    const level = nominal[p] + background;
    const counted = quantum * poisson(stream, perQuantum * (level + frame[p])) - level;
    frame[p] = read > 0 ? counted + read * stream.normal() : counted;
  }
}

/** The variance that counting adds to a pixel of this mean intensity, both scaled. */
export function countingVariance(photons: Photons, meanIntensity: number): number {
  const { background, read } = cameraLevels(photons);
  return quantumOf(photons) * (meanIntensity + background) + read ** 2;
}
