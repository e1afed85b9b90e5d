// A stored instrument's PSFs as one image and a throughput, which other pipelines ask for.
import type { Instrument } from "@fluxfloor/contracts";
import { type Matrix, matrixOf } from "@fluxfloor/linalg";
import type { Cube } from "../../frames/user-frames.ts";
import { pixelAt } from "../../instrument/positions.ts";
import { shiftPsf } from "../../instrument/shift.ts";
import { extent, median } from "../../math/select.ts";

/** The brightest PSF, on the frame's middle pixel and with `starPeak` there, and each ring's share. */
export function unoccultedPsf(
  instrument: Instrument,
  starPeak: number,
): { psf: Cube; throughput: number[][] } {
  const { height, width, positions, psfs } = instrument;
  const centered = positions.map((position, i): Matrix => {
    const own = psfs.subarray(i * height * width, (i + 1) * height * width);
    const image = matrixOf(
      height,
      width,
      Float64Array.from(own, (value) => value || 0),
    );
    const [y, x] = pixelAt(instrument, position);
    return shiftPsf(image, [(height >> 1) - y, (width >> 1) - x]);
  });
  const peaks = Float64Array.from(centered, ({ data }) => extent(data)[1]);
  const [, highest] = extent(peaks);
  const { data } = centered[peaks.indexOf(highest)];
  const separations = [...new Set(positions.map(({ separation }) => separation))];
  return {
    psf: { shape: [height, width], data: Float32Array.from(data, (x) => (starPeak * x) / highest) },
    throughput: separations
      .sort((a, b) => a - b)
      .map((at) => [at, median(peaks.filter((_, i) => positions[i].separation === at))]),
  };
}
