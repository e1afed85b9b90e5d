import { tabulate } from "@fluxfloor/linalg";
import type { ComplexMatrix } from "../fields/complex-matrix.ts";
import { coordinates, type Window } from "../fields/window.ts";
import type { Beam } from "./beam.ts";

/**
 * One axis of free propagation, with the transfer function exp(−iπ·λ·z·f²) on the periodic grid.
 * It equals a pair of FFTs, but reads only the pixels of `from` and gives only those of `to`.
 */
export function fresnelMatrix(
  beam: Beam,
  distanceMm: number,
  from: Window,
  to: Window,
): ComplexMatrix {
  const { size } = beam.grid;
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  for (const cyclesPerPixel of coordinates(beam.grid, 1 / size)) {
    const cyclesPerMm = cyclesPerPixel / beam.pixelMm;
    const delayRad = -Math.PI * beam.wavelengthNm * 1e-6 * distanceMm * cyclesPerMm ** 2;
    for (let shift = 0; shift < size; shift++) {
      const phaseRad = delayRad + 2 * Math.PI * cyclesPerPixel * shift;
      re[shift] += Math.cos(phaseRad) / size;
      im[shift] += Math.sin(phaseRad) / size;
    }
  }
  const shift = (i: number, j: number): number => (to.first + i - from.first - j + size) % size;
  return {
    re: tabulate(to.size, from.size, (i, j) => re[shift(i, j)]),
    im: tabulate(to.size, from.size, (i, j) => im[shift(i, j)]),
  };
}
