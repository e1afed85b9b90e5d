import {
  gemm,
  type Matrix,
  matrixOf,
  multiply,
  row,
  rowRange,
  symmetricEigen,
  tabulate,
  zeros,
} from "@fluxfloor/linalg";
import { type Optics, sensitivityParts } from "../../instrument/optics.ts";
import { chiSquareSampler } from "../../math/random/chi-square.ts";
import type { RandomStream } from "../../math/random/stream.ts";
import { linearResponse } from "./response.ts";

/** For each companion, w·frame as Σ h_i·v_i + λ_i·v_i² in independent unit normals v. */
export interface QuadraticForms {
  /** h: a row for each companion. */
  linear: Matrix;
  /** λ: likewise. */
  quadratic: Matrix;
}

/** Diagonalises Σ Re(C_kᴴ·diag(w)·C_k) = V·Λ·Vᵀ for each row w, and turns A_lᵀ·w with it. */
export function quadraticForms(truth: Optics, weights: Matrix): QuadraticForms {
  const slopes = multiply(weights, linearResponse(truth), { transposeB: true });
  const modes = slopes.cols;
  const forms = { linear: zeros(weights.rows, modes), quadratic: zeros(weights.rows, modes) };
  for (let c = 0; c < weights.rows; c++) {
    const w = row(weights, c);
    const form = zeros(modes, modes);
    for (const part of sensitivityParts(truth)) {
      const weighted = tabulate(modes, w.length, (j, p) => part.data[j * w.length + p] * w[p]);
      gemm(weighted, part, form, { transposeB: true, beta: 1 });
    }
    const { values, vectors } = symmetricEigen(form);
    row(forms.quadratic, c).set(values);
    const turned = matrixOf(1, modes, row(forms.linear, c));
    gemm(rowRange(slopes, c, c + 1), vectors, turned, { transposeB: true });
  }
  return forms;
}

/** Draws a = w·y, for the mean y of F frames: Σ h_i·u_i + λ_i·(u_i² + χ²_{F−1}/F), u_i ~ N(0, 1/F). */
export function directSampler(
  frames: number,
): (linear: Float64Array, quadratic: Float64Array, stream: RandomStream) => number {
  const chiSquare = chiSquareSampler(frames - 1);
  return (linear, quadratic, stream) => {
    let first = 0;
    let second = 0;
    for (let i = 0; i < linear.length; i++) {
      const v = stream.normal();
      first += linear[i] * v;
      second += quadratic[i] * (v * v + chiSquare(stream));
    }
    return first / Math.sqrt(frames) + second / frames;
  };
}
