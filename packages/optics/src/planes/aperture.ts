import { type Matrix, multiply, tabulate } from "@fluxfloor/linalg";
import {
  centredWindow,
  crop,
  lastPixel,
  type Offset,
  support,
  type Window,
  windowBetween,
} from "../fields/window.ts";

/** An amplitude transmission, opaque outside its window. */
export interface Aperture {
  window: Window;
  transmission: Matrix;
}

export interface Ellipse {
  x: number;
  y: number;
}

/** An elliptical ring, crossed by struts with round ends. Lengths are in any one unit. */
export interface Annulus {
  outerRadius: Ellipse;
  innerRadius: Ellipse;
  strutWidth: number;
  struts: { from: Offset; to: Offset }[];
}

/** The distance outside an ellipse, to first order: exact at its edge, and for any circle. */
function beyondEllipse(radius: Ellipse, x: number, y: number): number {
  if (radius.x === 0 || radius.y === 0) return Number.POSITIVE_INFINITY;
  const [u, v] = [x / radius.x, y / radius.y];
  const level = Math.sqrt(u * u + v * v);
  if (level === 0) return -Math.min(radius.x, radius.y);
  return ((level - 1) * level) / Math.sqrt((u / radius.x) ** 2 + (v / radius.y) ** 2);
}

function distanceToSegment(from: Offset, to: Offset, x: number, y: number): number {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const clamped = Math.max(0, Math.min(1, along));
  return Math.sqrt((x - from.x - clamped * dx) ** 2 + (y - from.y - clamped * dy) ** 2);
}

/** The distance to the nearest edge: positive in the clear, negative in the shade. */
function clearance(shape: Annulus, x: number, y: number): number {
  let least = Math.min(
    -beyondEllipse(shape.outerRadius, x, y),
    beyondEllipse(shape.innerRadius, x, y),
  );
  for (const { from, to } of shape.struts) {
    least = Math.min(least, distanceToSegment(from, to, x, y) - shape.strutWidth / 2);
  }
  return least;
}

const SUBPIXELS = 16;

/** The clear share of a pixel. Subpixels are grey too, so that it moves smoothly with an offset. */
function clearShare(shape: Annulus, x: number, y: number, pixel: number): number {
  const atCentre = clearance(shape, x, y);
  if (Math.abs(atCentre) > pixel) return atCentre > 0 ? 1 : 0;
  const subpixel = pixel / SUBPIXELS;
  const middle = (SUBPIXELS - 1) / 2;
  let sum = 0;
  for (let i = 0; i < SUBPIXELS; i++) {
    for (let j = 0; j < SUBPIXELS; j++) {
      const clear = clearance(shape, x + (j - middle) * subpixel, y + (i - middle) * subpixel);
      sum += Math.max(0, Math.min(1, 0.5 + clear / subpixel));
    }
  }
  return sum / SUBPIXELS ** 2;
}

function trimmed(window: Window, transmission: Matrix): Aperture {
  const lit = support(window, (index) => transmission.data[index] !== 0);
  return { window: lit, transmission: crop(transmission, window, lit) };
}

function shiftedWindow(lowest: number, highest: number, { x, y }: Offset): Window {
  return windowBetween(lowest + Math.min(x, y), highest + Math.max(x, y));
}

/** Draws a shape with grey edges, on pixels of side `pixel` in the shape's unit. */
export function drawAperture(shape: Annulus, pixel: number, offsetPixels: Offset): Aperture {
  const reach = Math.max(shape.outerRadius.x, shape.outerRadius.y) / pixel + 1;
  const window = shiftedWindow(-reach, reach, offsetPixels);
  const [left, top] = [window.first - offsetPixels.x, window.first - offsetPixels.y];
  const transmission = tabulate(window.size, window.size, (i, j) =>
    clearShare(shape, (left + j) * pixel, (top + i) * pixel, pixel),
  );
  return trimmed(window, transmission);
}

const TAPS = [-2, -1, 0, 1, 2, 3];

/** One axis of a move by `shift` pixels, by Lagrange interpolation through six of them. */
function shiftMatrix(from: Window, to: Window, shift: number): Matrix {
  const whole = Math.floor(-shift);
  const part = -shift - whole;
  const weights = TAPS.map((tap) =>
    TAPS.reduce((weight, k) => (k === tap ? weight : (weight * (part - k)) / (tap - k)), 1),
  );
  return tabulate(to.size, from.size, (i, j) => {
    const tap = from.first + j - (to.first + i + whole);
    return weights[tap - TAPS[0]] ?? 0;
  });
}

/**
 * A square image with the axis on pixel ⌊size / 2⌋, moved by an offset. Bilinear interpolation
 * would blur its edges, and change the field by a good part of what a small offset does.
 */
export function placeAperture(image: Matrix, offsetPixels: Offset): Aperture {
  const source = centredWindow(image.rows);
  const reach = TAPS.length / 2;
  const window = shiftedWindow(source.first - reach, lastPixel(source) + reach, offsetPixels);
  const down = multiply(shiftMatrix(source, window, offsetPixels.y), image);
  const across = shiftMatrix(source, window, offsetPixels.x);
  return trimmed(window, multiply(down, across, { transposeB: true }));
}
