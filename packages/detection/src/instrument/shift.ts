import { type Matrix, multiply, tabulate } from "@fluxfloor/linalg";

function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/**
 * A PSF moved by some rows and columns, by sinc interpolation, which is exact at two or more pixels
 * to λ/D but for the frame's edge. It is clipped at 0, since photons are counted from it.
 */
export function shiftPsf(psf: Matrix, [rows, columns]: [number, number]): Matrix {
  const down = tabulate(psf.rows, psf.rows, (to, from) => sinc(to - rows - from));
  const across = tabulate(psf.cols, psf.cols, (from, to) => sinc(to - columns - from));
  const moved = multiply(multiply(down, psf), across);
  return { ...moved, data: moved.data.map((value) => Math.max(0, value)) };
}
