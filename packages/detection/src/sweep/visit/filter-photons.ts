// The photon noise of a fixed filter's sum a = Σ w·frames, with and without a companion.
import { rollsOf } from "@fluxfloor/contracts";
import { dot, gemm, type Matrix, matrixOf, row, zerosSingle } from "@fluxfloor/linalg";
import { cameraLevels, quantumOf } from "../../sources/camera.ts";
import type { Frames } from "../../sources/frames.ts";
import type { Scene } from "../../sources/scene.ts";

/** A cell weighs pixel p of frame t by Σ_i overFrames[i, t]·overPixels[cell, i·pixels + p]. */
export interface Weights {
  overFrames: Matrix<Float32Array>;
  overPixels: Matrix<Float32Array>;
}

/** The cumulants of one cell's a, on average over datasets. */
export interface CellPhotons {
  /** The variance from the light in the frames, and from the sky and the camera. */
  light: number;
  background: number;
  third: number;
  fourth: number;
  /** The first three that a companion adds, for each unit of its flux ratio. */
  companion: [mean: number, variance: number, third: number];
}

export interface FilterPhotons {
  cells: CellPhotons[];
  /**
   * A filter whose sum is a dataset's `light` over the average one. It takes the squared weights
   * for one product over frames and pixels, so only the variation about 1 is approximate.
   */
  brightness: Weights;
}

/** Each frame's mean intensity, with any exozodi. */
export function meanLight({ visit, nominal, exozodi }: Scene, speckles: Frames): Frames {
  visit.forEach(({ star }, t) => {
    const frame = row(speckles, t);
    for (let p = 0; p < frame.length; p++)
      frame[p] += nominal[p] + (star === "target" ? exozodi[p] : 0);
  });
  return speckles;
}

/** The sums of w, w², w³ and w⁴, each times a value plus the offset. */
function powerSums(weights: Float32Array, values: ArrayLike<number>, offset: number): number[] {
  let [first, second, third, fourth] = [0, 0, 0, 0];
  for (let p = 0; p < weights.length; p++) {
    const w = weights[p];
    const term = w * (values[p] + offset);
    first += term;
    second += term * w;
    third += term * w * w;
    fourth += term * w * w * w;
  }
  return [first, second, third, fourth];
}

/** Adds factor·w² to `sums`, and gives Σ w². */
function addSquares(weights: Float32Array, factor: number, sums: Float64Array): number {
  let total = 0;
  for (let p = 0; p < weights.length; p++) {
    const square = weights[p] * weights[p];
    sums[p] += factor * square;
    total += square;
  }
  return total;
}

export function filterPhotons(
  { overFrames, overPixels }: Weights,
  scene: Scene,
  light: Frames,
): FilterPhotons {
  const { visit, rollPsfs, psfIndices } = scene;
  const [pixels, rolls] = [light.cols, rollsOf(visit)];
  const weights = zerosSingle(visit.length, pixels);
  const byFrame = new Float64Array(visit.length);
  const byPixel = Array.from({ length: overPixels.rows }, () => new Float64Array(pixels));
  const cells = byPixel.map((squares, cell): CellPhotons => {
    gemm(overFrames, matrixOf(overFrames.rows, pixels, row(overPixels, cell)), weights, {
      transposeA: true,
    });
    const companion = Math.floor((cell * psfIndices.length) / overPixels.rows);
    const sums: CellPhotons = {
      light: 0,
      background: 0,
      third: 0,
      fourth: 0,
      companion: [0, 0, 0],
    };
    const own = visit.map(({ star, rollDeg, photons }, t) => {
      if (!photons) return 0;
      const [w, quantum, { background, read }] = [
        row(weights, t),
        quantumOf(photons),
        cameraLevels(photons),
      ];
      const total = addSquares(w, quantum, squares);
      const [, second, third, fourth] = powerSums(w, row(light, t), background);
      sums.light += quantum * (second - background * total);
      sums.background += total * (quantum * background + read ** 2);
      sums.third += quantum ** 2 * third;
      sums.fourth += quantum ** 3 * fourth;
      if (star === "target") {
        const added = powerSums(w, row(rollPsfs[rolls.indexOf(rollDeg)], companion), 0);
        for (const order of [0, 1, 2]) sums.companion[order] += quantum ** order * added[order];
      }
      return quantum * total;
    });
    const total = own.reduce((a, b) => a + b) || 1;
    for (const [t, square] of own.entries()) byFrame[t] += square / total / overPixels.rows;
    return sums;
  });

  const frameShares = matrixOf(1, visit.length, Float32Array.from(byFrame));
  const usual = gemm(frameShares, light, zerosSingle(1, pixels)).data;
  const pixelShares = zerosSingle(overPixels.rows, pixels);
  byPixel.forEach((squares, cell) => {
    const mean = dot(squares, usual) || 1;
    row(pixelShares, cell).set(squares.map((square) => square / mean));
  });
  return { cells, brightness: { overFrames: frameShares, overPixels: pixelShares } };
}
