// A filter's sum over frames and pixels is a quadratic form in the frames' wavefront errors:
//   Σ_t w_t·(|E + C·z_t|² − |E|²) = Σ_i Σ_jk (Σ_t overFrames[i, t]·z_tj·z_tk)·form[i, j, k]
// where E stands as one more mode, whose z is 1. A dataset then costs nothing for each pixel.
import {
  columnRange,
  gemm,
  type Matrix,
  multiply,
  row,
  rowRange,
  toSingle,
  transpose,
  zerosSingle,
} from "@fluxfloor/linalg";
import type { Workspace } from "../../math/workspace.ts";
import type { FrameModel, Frames } from "../../sources/frames.ts";
import type { Draws } from "../../sources/source.ts";
import { imagesOf } from "./faint-modes.ts";
import type { Weights } from "./filter-photons.ts";

export interface Forms {
  /** A row for each frame, and a column for each sum over the frames. */
  byFrame: Matrix<Float32Array>;
  /** A row for each cell: the pairs of modes j ≤ k in the order of `pairIndex`, and each one's sums. */
  values: Matrix<Float32Array>;
}

export function pairIndex(j: number, k: number): number {
  return (k * (k + 1)) / 2 + j;
}

/** E's pair with itself is left out, since the still starlight cancels. */
export function pairCount(modes: number): number {
  return pairIndex(modes, modes);
}

/** Adds factor·Re(a*·b) of every channel. Each has its real parts first, then its imaginary ones. */
function addRealProducts(
  a: Float32Array,
  b: Float32Array,
  factor: number,
  out: Float32Array,
): void {
  const half = a.length / 2;
  for (let start = 0; start < half; start += out.length) {
    for (let p = 0, re = start, im = start + half; p < out.length; p++, re++, im++) {
      out[p] += factor * (a[re] * b[re] + a[im] * b[im]);
    }
  }
}

/** Row j is the light that modes j and k make together: 2·Re(C_j*·C_k), or |C_k|² where j is k. */
function pairImages(
  { field, sensitivity }: FrameModel,
  k: number,
  modes: number,
  out: Frames,
): Frames {
  const own = k < modes ? row(sensitivity, k) : field;
  const images = rowRange(out, 0, Math.min(k + 1, modes));
  for (let j = 0; j < images.rows; j++) {
    const factor = j === k ? 1 : 2;
    addRealProducts(own, row(sensitivity, j), factor, row(images, j).fill(0));
  }
  return images;
}

/** The forms of some filters in the model's first `modes` aberrations. */
export function formsOf(filters: Weights[], model: FrameModel, modes: number): Forms[] {
  const scratch = zerosSingle(modes, model.field.length / 2 / model.channels);
  const all = filters.map(({ overFrames, overPixels }) => ({
    byFrame: toSingle(transpose(overFrames)),
    values: zerosSingle(overPixels.rows, pairCount(modes) * overFrames.rows),
  }));
  for (let k = 0; k <= modes && filters.length > 0; k++) {
    const pairs = pairImages(model, k, modes, scratch);
    all.forEach(({ byFrame: { cols: sums }, values }, f) => {
      const { data, stride } = multiply(pairs, imagesOf(filters[f]), { transposeB: true });
      for (let j = 0; j < pairs.rows; j++) {
        for (let cell = 0; cell < values.rows; cell++) {
          const [from, to] = [
            j * stride + cell * sums,
            cell * values.stride + pairIndex(j, k) * sums,
          ];
          for (let i = 0; i < sums; i++) values.data[to + i] = data[from + i];
        }
      }
    });
  }
  return all;
}

/** Adds Σ_t overFrames[i, t]·z_tj·z_tk to row k, at column j·sums + i. */
function addProducts(
  { byFrame }: Forms,
  draws: Draws,
  modes: number,
  products: Frames,
  beta: number,
  workspace: Workspace,
): void {
  const { cols: sums, data: weights } = byFrame;
  const scaled = workspace.single("scaled draws", draws.rows, modes * sums);
  const [source, target] = [draws.data, scaled.data];
  for (let t = 0, at = 0; t < draws.rows; t++) {
    for (let j = 0; j < modes; j++) {
      const z = source[t * draws.stride + j];
      for (let i = t * sums, end = i + sums; i < end; i++) target[at++] = z * weights[i];
    }
  }
  gemm(draws, scaled, columnRange(rowRange(products, 0, draws.cols), 0, scaled.cols), {
    transposeA: true,
    beta,
  });
}

/**
 * What the forms multiply in one dataset. `means` has a row for each frame and a last column of 1s.
 * Each of `flickers` adds light that does not interfere with the rest.
 */
export function writeProducts(
  forms: Forms,
  means: Draws,
  flickers: Draws[],
  out: Float32Array,
  workspace: Workspace,
): void {
  const [modes, sums] = [means.cols - 1, forms.byFrame.cols];
  const products = workspace.single("mode products", modes + 1, modes * sums);
  addProducts(forms, means, modes, products, 0, workspace);
  for (const draws of flickers) addProducts(forms, draws, draws.cols, products, 1, workspace);
  for (let k = 0; k <= modes; k++) {
    const start = k * products.stride;
    out.set(
      products.data.subarray(start, start + Math.min(k + 1, modes) * sums),
      pairIndex(0, k) * sums,
    );
  }
}
