import { bandOf, type FloatArray, type Instrument, type Position } from "@fluxfloor/contracts";
import { type Matrix, tabulate, zeros } from "@fluxfloor/linalg";
import { nearestPsf, pixelAt, positionIndex } from "./positions.ts";
import { shiftPsf } from "./shift.ts";

/** Intensities are carried in parts per billion, which keeps their squares in single's range. */
export const INTENSITY_SCALE = 1e9;
const FIELD_SCALE = Math.sqrt(INTENSITY_SCALE);

export type Region = "dark-hole" | "frame";

export interface ComplexMatrix {
  re: Matrix;
  im: Matrix;
}

/** A column of C: the change of field that one mode's phase or amplitude error makes. */
export interface Aberration {
  kind: "phase" | "amplitude";
  /** The mode's number less 1. */
  mode: number;
  /** The size of the error: in nm RMS of phase, or as a fraction of amplitude. */
  size: number;
}

/** The linear model of one wavelength on some pixels, scaled, and times the root of its weight. */
export interface Channel {
  /** E: one row. */
  field: ComplexMatrix;
  /** Cᵀ: a row for each aberration. */
  sensitivity: ComplexMatrix;
}

/** One draw of the aberrations serves every channel, and their intensities add. */
export type Optics = Channel[];

/** The frame's indices of a region's pixels, in row-major order. */
export function pixelsOf({ darkHole }: Instrument, region: Region): Int32Array {
  const all = Int32Array.from(darkHole, (_, pixel) => pixel);
  return region === "frame" ? all : all.filter((pixel) => darkHole[pixel] !== 0);
}

/** A row for each pick: that image of a stack on the pixels, times its factor. */
export function gatherImages(
  { height, width }: Instrument,
  pixels: Int32Array,
  picks: { stack: FloatArray; image: number; factor: number }[],
): Matrix {
  const rows = zeros(picks.length, pixels.length);
  picks.forEach(({ stack, image, factor }, i) => {
    const [source, target] = [image * height * width, i * pixels.length];
    for (let p = 0; p < pixels.length; p++)
      rows.data[target + p] = factor * stack[source + pixels[p]];
  });
  return rows;
}

/** An amplitude error's sensitivity is −i·C_j·λ/2π: the phase one without its quarter turn. */
export function opticsOf(
  instrument: Instrument,
  pixels: Int32Array,
  aberrations: Aberration[],
): Optics {
  const { field, sensitivity, modes } = instrument;
  const { wavelengthsNm, weights } = bandOf(instrument);
  return weights.map((weight, channel) => {
    const scale = FIELD_SCALE * Math.sqrt(weight);
    const nmPerRadian = wavelengthsNm[channel] / (2 * Math.PI);
    const nominal = (stack: FloatArray): Matrix =>
      gatherImages(instrument, pixels, [{ stack, image: channel, factor: scale }]);
    const part = (phase: FloatArray, amplitude: FloatArray, sign: number): Matrix => {
      const picks = aberrations.map(({ kind, mode, size }) => ({
        stack: kind === "phase" ? phase : amplitude,
        image: channel * modes + mode,
        factor: size * scale * (kind === "phase" ? 1 : sign * nmPerRadian),
      }));
      return gatherImages(instrument, pixels, picks);
    };
    const { re, im } = sensitivity;
    return {
      field: { re: nominal(field.re), im: nominal(field.im) },
      sensitivity: { re: part(re, im, 1), im: part(im, re, -1) },
    };
  });
}

/** An aberration for each mode whose size is not 0. */
export function aberrationsOf(kind: Aberration["kind"], sizes: ArrayLike<number>): Aberration[] {
  return Array.from(sizes, (size, mode) => ({ kind, mode, size })).filter(({ size }) => size !== 0);
}

/** The nearest PSF, moved to a position. It may be NaN outside the dark hole, which counts as 0. */
function shiftedPsf(instrument: Instrument, position: Position): FloatArray {
  const { height, width, positions, psfs } = instrument;
  const nearest = nearestPsf(positions, position);
  const image = tabulate(height, width, (row, column) => {
    const value = psfs[(nearest * height + row) * width + column];
    return Number.isFinite(value) ? value : 0;
  });
  const [from, to] = [positions[nearest], position].map((each) => pixelAt(instrument, each));
  return shiftPsf(image, [to[0] - from[0], to[1] - from[1]]).data;
}

/** x: a row for each position, scaled. */
export function psfsOf(instrument: Instrument, pixels: Int32Array, positions: Position[]): Matrix {
  const picks = positions.map((position) => {
    const image = positionIndex(instrument.positions, position);
    return image < 0
      ? { stack: shiftedPsf(instrument, position), image: 0, factor: INTENSITY_SCALE }
      : { stack: instrument.psfs, image, factor: INTENSITY_SCALE };
  });
  return gatherImages(instrument, pixels, picks);
}

/** |z|² of each element, summed over the channels' matrices. */
export function squaredModulus(channels: ComplexMatrix[]): Matrix {
  const squares = zeros(channels[0].re.rows, channels[0].re.cols);
  const { data } = squares;
  for (const { re, im } of channels) {
    for (let i = 0; i < data.length; i++) data[i] += re.data[i] ** 2 + im.data[i] ** 2;
  }
  return squares;
}

/** |E|²: each pixel's starlight without aberrations. */
export function nominalIntensity(optics: Optics): Float64Array {
  return squaredModulus(optics.map(({ field }) => field)).data;
}

/** The same of an instrument, which may have been measured on a bench and have no field. */
export function starlightOf(instrument: Instrument, pixels: Int32Array): Float64Array {
  const { intensity } = instrument;
  if (!intensity) return nominalIntensity(opticsOf(instrument, pixels, []));
  return Float64Array.from(pixels, (pixel) => INTENSITY_SCALE * intensity[pixel]);
}

/** Dᵀ: |C_j|² in row j. */
export function squaredSensitivity(optics: Optics): Matrix {
  return squaredModulus(optics.map(({ sensitivity }) => sensitivity));
}

/** P = Σ|C_j|²: the light that the aberrations add to each pixel, on average over unit draws. */
export function totalHalo(optics: Optics): Float64Array {
  const { cols, data } = squaredSensitivity(optics);
  const halo = new Float64Array(cols);
  for (let start = 0; start < data.length; start += cols) {
    for (let p = 0; p < cols; p++) halo[p] += data[start + p];
  }
  return halo;
}

/** |E|² + Σ|C_j|²: each pixel's intensity on average over unit draws. */
export function meanIntensity(optics: Optics): Float64Array {
  const mean = nominalIntensity(optics);
  squaredSensitivity(optics).data.forEach((square, i) => {
    mean[i % mean.length] += square;
  });
  return mean;
}

/** The real and the imaginary part of each channel's Cᵀ. */
export function sensitivityParts(optics: Optics): Matrix[] {
  return optics.flatMap(({ sensitivity }) => [sensitivity.re, sensitivity.im]);
}
