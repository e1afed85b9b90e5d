// Modes too faint to matter in a filter's quadratic term need only their linear one.
import {
  columnRange,
  gemm,
  type Matrix,
  matrixOf,
  multiply,
  row,
  rowRange,
  toDouble,
  zeros,
  zerosSingle,
} from "@fluxfloor/linalg";
import { frameStatistics } from "../../sources/clocks.ts";
import { type Frames, makeFrames } from "../../sources/frames.ts";
import type { Scene } from "../../sources/scene.ts";
import { columnsOf, drawFlicker, drawVisit, type VisitNoise } from "../../sources/visit-noise.ts";
import type { Weights } from "./filter-photons.ts";

/** The share of a's variance that may be left out: on average over a filter's cells, and in any. */
const [MEAN_LOSS, LARGEST_LOSS] = [0.005, 0.02];
const TRIAL_DATASETS = 8;
const [FEWEST_MODES, GROWTH] = [4, 1.5];

/** A row for each of a cell's sums over frames, cell by cell. */
export function imagesOf({ overFrames, overPixels }: Weights): Frames {
  return matrixOf(
    overPixels.rows * overFrames.rows,
    overPixels.cols / overFrames.rows,
    overPixels.data,
  );
}

/** The exact variance of a's linear term: a row for each cell and a column for each aberration. */
export function linearVariances(
  weights: Weights,
  { visit }: Scene,
  noise: VisitNoise,
  response: Frames,
): Matrix {
  const [sums, cells] = [weights.overFrames.rows, weights.overPixels.rows];
  const slopes = toDouble(multiply(response, imagesOf(weights), { transposeB: true }));
  const bySum = matrixOf(response.rows * cells, sums, slopes.data);
  const overFrames = toDouble(weights.overFrames);
  const variances = zeros(cells, response.rows);
  for (const { clock, shares } of noise.parts) {
    if (!clock) continue;
    const { kernel } = frameStatistics(clock, visit);
    const turned = multiply(
      bySum,
      multiply(multiply(overFrames, kernel), overFrames, { transposeB: true }),
    ).data;
    for (const { column, size } of shares) {
      for (let cell = 0; cell < cells; cell++) {
        const start = (column * cells + cell) * sums;
        let variance = 0;
        for (let at = start; at < start + sums; at++) variance += turned[at] * slopes.data[at];
        variances.data[cell * variances.stride + column] += size ** 2 * Math.max(0, variance);
      }
    }
  }
  return variances;
}

/** Each filter's sums of |C·z|² and of the flicker in a few datasets, from the first `modes` alone. */
function quadraticTerms(
  filters: Weights[],
  { visit, model, noise: { seed } }: Scene,
  noise: VisitNoise,
  modes: number,
): Matrix[] {
  const field = new Float32Array(model.field.length);
  const [draws, changes] = [
    zerosSingle(visit.length, modes),
    zerosSingle(visit.length, field.length),
  ];
  const images = filters.map(({ overPixels }) => zerosSingle(TRIAL_DATASETS, overPixels.cols));
  const add = (dataset: number, own: Frames): void => {
    const sensitivity = rowRange(model.sensitivity, 0, own.cols);
    const frames = makeFrames({ ...model, field, sensitivity }, own, changes);
    filters.forEach(({ overFrames }, i) => {
      gemm(overFrames, frames, matrixOf(overFrames.rows, frames.cols, row(images[i], dataset)), {
        beta: 1,
      });
    });
  };
  for (let dataset = 0; dataset < TRIAL_DATASETS; dataset++) {
    drawVisit(noise, { seed, dataset }, draws);
    add(dataset, draws);
    for (const part of noise.parts.filter(({ flicker }) => flicker)) {
      const own = columnRange(draws, 0, Math.min(modes, columnsOf(part)));
      drawFlicker(part, { seed, dataset }, own);
      add(dataset, own);
    }
  }
  return filters.map(({ overPixels }, i) =>
    toDouble(multiply(overPixels, images[i], { transposeB: true })),
  );
}

function varianceOf(values: Float64Array): number {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
}

/**
 * How many of the first aberrations the quadratic term needs, found by trying it on a few datasets
 * with all of them and with fewer. `others` has each filter's and cell's variance without that term.
 */
export function chooseQuadraticModes(
  filters: Weights[],
  others: number[][],
  scene: Scene,
  noise: VisitNoise,
): number {
  const all = noise.aberrations.length;
  // A series is not Gaussian, so no normal draw stands for its linear term.
  const fewest = Math.max(
    FEWEST_MODES,
    ...noise.parts.map((part) => (part.clock ? 0 : columnsOf(part))),
  );
  if (filters.length === 0 || GROWTH * fewest >= all) return all;
  const whole = quadraticTerms(filters, scene, noise, all);
  for (let modes = fewest; modes < all; modes = Math.ceil(GROWTH * modes)) {
    const fits = quadraticTerms(filters, scene, noise, modes).every((part, i) => {
      const losses = others[i].map((variance, cell) => {
        const [exact, kept] = [row(whole[i], cell), row(part, cell)];
        return (
          varianceOf(exact.map((value, d) => value - kept[d])) / (variance + varianceOf(exact)) || 0
        );
      });
      return (
        losses.every((loss) => loss <= LARGEST_LOSS) &&
        losses.reduce((a, b) => a + b) <= MEAN_LOSS * losses.length
      );
    });
    if (fits) return modes;
  }
  return all;
}
