// The noise of counting photons. It is independent from one frame and pixel to the next.
import type { Visit } from "@fluxfloor/contracts";
import {
  dot,
  type Matrix,
  matrixOf,
  multiply,
  row,
  scaleColumns,
  toDouble,
} from "@fluxfloor/linalg";
import { INTENSITY_SCALE } from "../../instrument/optics.ts";
import { countingVariance, quantumOf } from "../../sources/camera.ts";
import { ofSums } from "./speckles.ts";
import type { VisitWeights } from "./types.ts";

/** One source's variance in a pixel of a frame is the product of the two. */
export interface Counting {
  name: string;
  overFrames: Float64Array;
  overPixels: Float64Array;
}

/** Scaled intensities, in each pixel or in each pattern. */
export interface Light {
  nominal: Float64Array;
  /** P of each part of the wavefront error. */
  halos: Float64Array[];
  /** An intensity of 1 in every pixel. */
  even: Float64Array;
  exozodi: Float64Array | null;
}

/** The variance that counting gives a unit of light in each frame. */
export function quantaOf(visit: Visit): Float64Array {
  return Float64Array.from(visit, ({ photons }) => (photons ? quantumOf(photons) : 0));
}

/** `meanSquares` has m of each part. */
export function countingSources(
  visit: Visit,
  meanSquares: Float64Array[],
  light: Light,
): Counting[] {
  const quanta = quantaOf(visit);
  const sky = quanta.map((quantum, t) => {
    const { photons, skyPerFrame = 0 } = visit[t];
    return photons ? (quantum * INTENSITY_SCALE * skyPerFrame) / photons.peakPerFrame : 0;
  });
  const camera = sky.map((own, t) => {
    const { photons } = visit[t];
    return photons ? Math.max(0, countingVariance(photons, 0) - own) : 0;
  });
  const onTarget = quanta.map((quantum, t) => (visit[t].star === "target" ? quantum : 0));
  return [
    { name: "starlight", overFrames: quanta, overPixels: light.nominal },
    ...light.halos.map((overPixels, i) => ({
      name: "starlight",
      overFrames: quanta.map((quantum, t) => quantum * meanSquares[i][t]),
      overPixels,
    })),
    { name: "sky", overFrames: sky, overPixels: light.even },
    ...(light.exozodi
      ? [{ name: "exozodi", overFrames: onTarget, overPixels: light.exozodi }]
      : []),
    { name: "camera", overFrames: camera, overPixels: light.even },
  ];
}

/** One cell's weights over pixels, with a row for each of the filter's sums over frames. */
export function imagesOfCell(
  { overFrames, overPixels }: VisitWeights,
  cell: number,
): Matrix<Float32Array> {
  return matrixOf(overFrames.rows, overPixels.cols / overFrames.rows, row(overPixels, cell));
}

/** Gives the variance of a cell's a from noise that is independent in each frame and pixel. */
export function independentVariance(
  weights: VisitWeights,
  overFrames: Float64Array,
): (cell: number, overPixels: Float64Array) => number {
  const between = ofSums(weights.overFrames, overFrames);
  return (cell, overPixels) => {
    const images = toDouble(imagesOfCell(weights, cell));
    return dot(scaleColumns(multiply(between, images), overPixels).data, images.data);
  };
}
