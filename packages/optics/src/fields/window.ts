import { type Matrix, tabulate } from "@fluxfloor/linalg";

/** A square of pixels. Rows and columns both count from `first`, and pixel 0 is on the axis. */
export interface Window {
  first: number;
  size: number;
}

/** The window of an image whose axis is on pixel ⌊size / 2⌋. */
export function centredWindow(size: number): Window {
  return { first: -Math.floor(size / 2), size };
}

export function windowBetween(lowest: number, highest: number): Window {
  const first = Math.floor(lowest);
  return { first, size: Math.ceil(highest) - first + 1 };
}

export function lastPixel({ first, size }: Window): number {
  return first + size - 1;
}

export function overlap(a: Window, b: Window): Window {
  const first = Math.max(a.first, b.first);
  return { first, size: Math.max(0, Math.min(lastPixel(a), lastPixel(b)) - first + 1) };
}

export function coordinates({ first, size }: Window, step: number): Float64Array {
  return Float64Array.from({ length: size }, (_, i) => (first + i) * step);
}

/** The least window with every pixel that `matters`, given its index. Empty where none does. */
export function support(window: Window, matters: (index: number) => boolean): Window {
  let [lowest, highest] = [window.size, -1];
  for (let i = 0; i < window.size; i++) {
    for (let j = 0; j < window.size; j++) {
      if (!matters(i * window.size + j)) continue;
      lowest = Math.min(lowest, i, j);
      highest = Math.max(highest, i, j);
    }
  }
  return { first: window.first + lowest, size: Math.max(0, highest - lowest + 1) };
}

/** The part of an image on `from` that lies in the smaller window `to`. */
export function crop(image: Matrix, from: Window, to: Window): Matrix {
  const skip = to.first - from.first;
  return tabulate(to.size, to.size, (i, j) => image.data[(i + skip) * image.stride + j + skip]);
}

/** Along +column (x) and +row (y). */
export interface Offset {
  x: number;
  y: number;
}

export const NO_OFFSET: Offset = { x: 0, y: 0 };

export function scaleOffset({ x, y }: Offset, factor: number): Offset {
  return { x: x * factor, y: y * factor };
}
