// The pixels that an observation searches.
import type { Position, PsfInstrument } from "@fluxfloor/contracts";

export interface Geometry {
  /** The bounding box of the pixels, as an image of its own. */
  height: number;
  width: number;
  center: [number, number];
  pixelsPerLambdaD: number;
  /** The frames' row and column at which the box starts. */
  origin: [number, number];
  /** The box's index of each pixel, in row-major order. */
  pixels: Int32Array;
}

/** A row and a column. */
export type Point = [number, number];

export type Sampling = Pick<Geometry, "pixelsPerLambdaD"> & { center: number[] };

/** `points` are in the frames, in row-major order. The box reaches `margin` pixels past them. */
export function geometryOf(
  points: Point[],
  { center, pixelsPerLambdaD }: Sampling,
  margin = 0,
): Geometry {
  const span = (axis: number): Point =>
    points.reduce<Point>(
      ([low, high], point) => [
        Math.min(low, point[axis] - margin),
        Math.max(high, point[axis] + margin),
      ],
      [Infinity, -Infinity],
    );
  const [[top, bottom], [left, right]] = [span(0), span(1)];
  const width = right - left + 1;
  return {
    height: bottom - top + 1,
    width,
    center: [center[0] - top, center[1] - left],
    pixelsPerLambdaD,
    origin: [top, left],
    pixels: Int32Array.from(points, ([row, column]) => (row - top) * width + column - left),
  };
}

/** The rows, then the columns, that an annulus may reach in a frame: each the first and the last. */
export function annulusReach(optics: PsfInstrument, shape: number[]): Point[] {
  const radius = optics.darkHole.outerLambdaD * optics.pixelsPerLambdaD;
  return shape.map((length, axis) => [
    Math.max(0, Math.ceil(optics.center[axis] - radius)),
    Math.min(length - 1, Math.floor(optics.center[axis] + radius)),
  ]);
}

export function forEachInAnnulus(
  optics: PsfInstrument,
  shape: number[],
  visit: (point: Point) => void,
): void {
  const { center, pixelsPerLambdaD: scale, darkHole } = optics;
  const [[top, bottom], [left, right]] = annulusReach(optics, shape);
  for (let row = top; row <= bottom; row++) {
    for (let column = left; column <= right; column++) {
      const radius = Math.hypot(row - center[0], column - center[1]) / scale;
      if (radius < darkHole.innerLambdaD || radius > darkHole.outerLambdaD) continue;
      visit([row, column]);
    }
  }
}

export function annulusPoints(optics: PsfInstrument, shape: number[]): Point[] {
  const points: Point[] = [];
  forEachInAnnulus(optics, shape, (point) => points.push(point));
  return points;
}

export function pointOf(pixel: number, width: number): Point {
  return [Math.floor(pixel / width), pixel % width];
}

/** A point of the box, with its angle from 0 up to 360°. */
export function positionAt({ center, pixelsPerLambdaD }: Geometry, [row, column]: Point): Position {
  const [y, x] = [row - center[0], column - center[1]];
  const angleDeg = ((Math.atan2(y, x) * 180) / Math.PI + 360) % 360;
  return { separation: Math.hypot(x, y) / pixelsPerLambdaD, angleDeg };
}

/** Whether any of the four pixels round a point is searched, so that a ring can follow an edge. */
export function insideTest({ height, width, pixels }: Geometry): (point: Point) => boolean {
  const mask = new Uint8Array(height * width);
  for (const pixel of pixels) mask[pixel] = 1;
  const isDark = (row: number, column: number): boolean =>
    column >= 0 && column < width && mask[row * width + column] === 1;
  return ([y, x]) => {
    const [row, column] = [Math.floor(y), Math.floor(x)];
    return (
      isDark(row, column) ||
      isDark(row, column + 1) ||
      isDark(row + 1, column) ||
      isDark(row + 1, column + 1)
    );
  };
}
