import type { Photons } from "@fluxfloor/contracts";
import { copyInto } from "@fluxfloor/linalg";
import { INTENSITY_SCALE } from "../instrument/optics.ts";
import { poisson } from "../math/random/poisson.ts";
import type { RandomStream } from "../math/random/stream.ts";
import type { Frames } from "./frames.ts";

/** Up to this many photons a frame, placing each is quicker than drawing each frame's count. */
const FAINT = 3;

/** Counts the starlight of each frame, in place. `nominal` is |E|², which frames leave out. */
export function countStarlight(
  { peakPerFrame, backgroundPerFrame, readNoise }: Photons,
  nominal: Float64Array,
  stream: RandomStream,
  { rows, cols, stride, data }: Frames,
): void {
  const gain = peakPerFrame / INTENSITY_SCALE;
  for (let i = 0; i < rows; i++) {
    for (let p = 0; p < cols; p++) {
      const at = i * stride + p;
      let counts = poisson(stream, gain * (nominal[p] + data[at]) + backgroundPerFrame);
      if (readNoise > 0) counts += readNoise * stream.normal();
      data[at] = (counts - backgroundPerFrame) / gain - nominal[p];
    }
  }
}

/** Adds a companion's counts to counted frames. A sum of Poisson counts is Poisson, exactly. */
export function countCompanion(
  { peakPerFrame }: Photons,
  companion: { psf: Float64Array; fluxRatio: number },
  stream: RandomStream,
  frames: Frames,
  out: Frames,
): void {
  const { psf, fluxRatio } = companion;
  const gain = peakPerFrame / INTENSITY_SCALE;
  const { rows, cols, stride, data } = copyInto(frames, out);
  const perCount = 1 / gain;
  for (let p = 0; p < cols; p++) {
    const mean = gain * fluxRatio * psf[p];
    if (mean > FAINT) {
      for (let i = 0; i < rows; i++) data[i * stride + p] += perCount * poisson(stream, mean);
      continue;
    }
    // The dataset's photons, each in a frame chosen at random, are Poisson in every frame.
    for (let left = poisson(stream, rows * mean); left > 0; left--) {
      data[Math.floor(stream.uniform() * rows) * stride + p] += perCount;
    }
  }
}

/** The variance that counting adds to a pixel of this mean intensity, both scaled. */
export function countingVariance(photons: Photons, meanIntensity: number): number {
  const gain = photons.peakPerFrame / INTENSITY_SCALE;
  return (gain * meanIntensity + photons.backgroundPerFrame + photons.readNoise ** 2) / gain ** 2;
}
