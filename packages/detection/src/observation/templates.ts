// What a companion looks like at any position.
import {
  type FloatArray,
  FluxfloorError,
  type Instrument,
  type Position,
  type PsfInstrument,
  type Warning,
} from "@fluxfloor/contracts";
import { columnRange, gemm, type Matrix, matrixOf, row, rowRange, zeros } from "@fluxfloor/linalg";
import { nearestPsf, pixelAt, separationFault } from "../instrument/positions.ts";
import { type Geometry, type Point, pointOf } from "./geometry.ts";
import { checkPsfPixels } from "./mistakes/psf-pixels.ts";

/** Single precision is ample for a PSF, and moves it twice as fast. */
type Psf = Matrix<Float32Array>;

export interface PsfModel {
  /** The image to move to a position, and where in it the companion is. */
  nearest(position: Position): { image: Psf; center: Point };
  /** The factor on that image at a separation. Where it is 0, nothing is searched. */
  share(separation: number): number;
  /** Of a lone PSF image. */
  center: Point | null;
  /** How many pixels from its centre a lone image holds light that counts. */
  reach: number | null;
  warnings: Warning[];
}

/** Pixels of a PSF further than this outside the box add nothing to it that counts. */
const SINC_REACH = 16;
/** In λ/D. A PSF's wings further out add nothing to a score. */
const MOST_REACH = 12;
/** In pixels. */
const OFF_CENTRE = 0.25;

function finiteImage(values: FloatArray, height: number, width: number, factor = 1): Psf {
  const data = Float32Array.from(values, (value) => (Number.isFinite(value) ? factor * value : 0));
  return matrixOf(height, width, data);
}

export function storedPsfs(instrument: Instrument): PsfModel {
  const { height, width, positions, psfs } = instrument;
  const images: Psf[] = [];
  return {
    nearest(position) {
      const i = nearestPsf(positions, position);
      const size = height * width;
      images[i] ??= finiteImage(psfs.subarray(i * size, (i + 1) * size), height, width);
      return { image: images[i], center: pixelAt(instrument, positions[i]) };
    },
    share: (separation) => (separationFault(positions, separation) ? 0 : 1),
    center: null,
    reach: null,
    warnings: [],
  };
}

/** Linear between the pairs, and level past either end. */
export function interpolate(pairs: number[][], at: number): number {
  const next = pairs.findIndex(([separation]) => separation > at);
  if (next <= 0) return pairs[next === 0 ? 0 : pairs.length - 1][1];
  const [[from, low], [to, high]] = [pairs[next - 1], pairs[next]];
  return low + ((high - low) * (at - from)) / (to - from);
}

/** The top of a parabola through the brightest pixel and its neighbours, along each axis. */
function truePeak({ cols, data }: Psf, peak: number): number[] {
  return [cols, 1].map((step, axis) => {
    const [before, after] = [data[peak - step], data[peak + step]];
    const offset = (after - before) / (2 * (2 * data[peak] - before - after));
    return pointOf(peak, cols)[axis] + (offset || 0);
  });
}

function psfWarnings(optics: PsfInstrument, center: Point, top: number[]): Warning[] {
  const warnings: Warning[] = [];
  if (Math.max(...top.map((at, axis) => Math.abs(at - center[axis]))) > OFF_CENTRE) {
    const message = `The PSF's centre was taken at row ${center[0]}, column ${center[1]}, but it peaks near [${top.map((at) => at.toFixed(1)).join(", ")}]. Positions are off by the difference. Set instrument.psfCenter.`;
    warnings.push({ code: "psf-off-center", message });
  }
  if (!optics.throughput) {
    const message =
      "A companion is taken to keep the whole PSF at every separation. Near the mask its true flux ratio and the limits are higher. Give instrument.throughput.";
    warnings.push({ code: "no-throughput", message });
  }
  if (optics.pixelsPerLambdaD < 2) {
    const message = `At ${optics.pixelsPerLambdaD} pixels to λ/D the PSF is undersampled, so moving it by part of a pixel is inexact, and flux ratios are too.`;
    warnings.push({ code: "undersampled", message });
  }
  return warnings;
}

/** One image of the star, scaled to a peak of 1, serves every position. */
export function lonePsf(
  optics: PsfInstrument,
  psf: { shape: number[]; data: FloatArray },
): PsfModel {
  const [height, width] = psf.shape.slice(-2);
  checkPsfPixels(matrixOf(height, width, Float64Array.from(psf.data)), optics.pixelsPerLambdaD);
  const { data } = finiteImage(psf.data, height, width);
  const peak = data.reduce((best, value, i) => (value > data[best] ? i : best), 0);
  const core = [-width, -1, 1, width].map((step) => psf.data[peak + step]);
  if (!(data[peak] > 0 && core.every((value) => value > 0))) {
    const [row, column] = pointOf(peak, width);
    const message = `instrument.psf: its brightest pixel, at row ${row}, column ${column}, is not that of a star: it or a neighbour is dark, bad or off the image. Give a clean image of the unocculted star.`;
    throw new FluxfloorError("invalid-frames", message);
  }
  const image = finiteImage(data, height, width, 1 / data[peak]);
  const center = (optics.psfCenter as Point | undefined) ?? pointOf(peak, width);
  const extent = Math.max(...center, height - center[0], width - center[1]);
  return {
    nearest: () => ({ image, center }),
    share: (separation) => interpolate(optics.throughput ?? [[0, 1]], separation),
    center,
    reach: Math.ceil(Math.min(extent + SINC_REACH / 2, MOST_REACH * optics.pixelsPerLambdaD)),
    warnings: psfWarnings(optics, center, truePeak(image, peak)),
  };
}

/** Element (to, from) is sinc(to − from − shift). Its diagonals are constant, and share one sine. */
function sincMatrix(rows: number, cols: number, shift: number, room: Float32Array): Psf {
  const whole = Math.round(shift);
  // Rounding in a whole shift would fill the products with slow subnormal numbers.
  const part = Math.abs(shift - whole) < 1e-9 ? 0 : shift - whole;
  const sine = Math.sin(Math.PI * part) / Math.PI;
  const diagonals = rows * cols;
  for (let i = 0; i < rows + cols - 1; i++) {
    const step = rows - 1 - i - whole;
    const x = step - part;
    room[diagonals + i] = x === 0 ? 1 : (step & 1 ? sine : -sine) / x;
  }
  for (let to = 0; to < rows; to++) {
    const first = diagonals + rows - 1 - to;
    room.copyWithin(to * cols, first, first + cols);
  }
  return matrixOf(rows, cols, room);
}

/** Without a branch, which the signs of a PSF's faint wings would defeat. */
function gatherClipped(image: Float32Array, pixels: Int32Array, out: Float64Array): void {
  for (let p = 0; p < pixels.length; p++) {
    const value = image[pixels[p]];
    out[p] = (value + Math.abs(value)) / 2;
  }
}

/**
 * x before its share, with a row for each position: what `shiftPsf` gives, on the searched pixels.
 * It runs tens of thousands of times, so it moves only the part of a PSF that reaches them.
 */
export function templateMaker(geometry: Geometry, psfs: PsfModel): (at: Position[]) => Matrix {
  const { height, width, pixels } = geometry;
  const room = (Math.max(height, width) + 2 * SINC_REACH + 2) ** 2;
  const [down, across, half, moved] = [0, 1, 2, 3].map(() => new Float32Array(room));
  const window = (shift: number, side: number, length: number): Point => {
    const start = Math.min(length, Math.max(0, Math.floor(-shift) - SINC_REACH));
    return [start, Math.max(start, Math.min(length, Math.ceil(side - shift) + SINC_REACH))];
  };
  return (positions) => {
    const templates = zeros(positions.length, pixels.length);
    positions.forEach((position, i) => {
      const { image, center } = psfs.nearest(position);
      const [y, x] = pixelAt(geometry, position).map((to, axis) => to - center[axis]);
      const [rows, columns] = [window(y, height, image.rows), window(x, width, image.cols)];
      if (rows[0] === rows[1] || columns[0] === columns[1]) return;
      const part = columnRange(rowRange(image, ...rows), ...columns);
      const lowered = gemm(
        sincMatrix(height, part.rows, y + rows[0], down),
        part,
        matrixOf(height, part.cols, half),
      );
      const sideways = sincMatrix(width, part.cols, x + columns[0], across);
      gemm(lowered, sideways, matrixOf(height, width, moved), { transposeB: true });
      gatherClipped(moved, pixels, row(templates, i));
    });
    return templates;
  };
}
