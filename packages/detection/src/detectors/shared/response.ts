import type { Instrument, ProjectionDetector } from "@fluxfloor/contracts";
import {
  addGram,
  columnRange,
  gemm,
  leadingEigen,
  type Matrix,
  matrixOf,
  rowSpace,
  type Spectrum,
  transpose,
  zeros,
} from "@fluxfloor/linalg";
import {
  aberrationsOf,
  gatherImages,
  INTENSITY_SCALE,
  type Optics,
  opticsOf,
  pixelsOf,
  sensitivityParts,
  squaredSensitivity,
} from "../../instrument/optics.ts";
import { RandomStream } from "../../math/random/stream.ts";

/** All that a response depends on, beside the instrument. */
export interface ResponseRecipe extends Pick<ProjectionDetector, "response" | "modes" | "region"> {
  amplitudeModes: number;
  /** Of the random control; otherwise null. */
  seed: number | null;
}

/** A_lᵀ: 2·Re(E* ∘ C_j) in row j (Xin et al. 2024, §2.2), summed over the channels. */
export function linearResponse(optics: Optics): Matrix {
  const { rows, cols } = optics[0].sensitivity.re;
  const response = zeros(rows, cols);
  for (const { field, sensitivity } of optics) {
    const { re, im } = sensitivity;
    for (let start = 0; start < response.data.length; start += cols) {
      for (let p = 0; p < cols; p++) {
        const product =
          field.re.data[p] * re.data[start + p] + field.im.data[p] * im.data[start + p];
        response.data[start + p] += 2 * product;
      }
    }
  }
  return response;
}

const STRIP = 256;

/**
 * The lower triangle of |C_k·C_lᴴ|² + |C_k·C_lᵀ|², squared element by element and summed over all
 * pairs of channels. That is twice the sum of the squares of P·Qᵀ, where P and Q are each the real
 * or the imaginary part of any channel. They are formed a strip of rows at a time.
 */
export function pairGram(optics: Optics): Matrix {
  const parts = sensitivityParts(optics);
  const pixels = parts[0].cols;
  const gram = zeros(pixels, pixels);
  const scratch = new Float64Array(STRIP * pixels);
  for (let start = 0; start < pixels; start += STRIP) {
    const end = Math.min(pixels, start + STRIP);
    const product = matrixOf(end - start, end, scratch);
    for (const left of parts) {
      for (const right of parts) {
        gemm(columnRange(left, start, end), columnRange(right, 0, end), product, {
          transposeA: true,
        });
        addTwiceSquares(product, gram.data.subarray(start * pixels), pixels);
      }
    }
  }
  return gram;
}

function addTwiceSquares({ rows, cols, data }: Matrix, target: Float64Array, stride: number): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) target[i * stride + j] += 2 * data[i * cols + j] ** 2;
  }
}

/**
 * The left singular vectors of the quadratic response (Xin et al. 2024, §2.3), from A·Aᵀ and
 * without A, which has a column for each pair of modes.
 */
function quadraticSpectrum(optics: Optics): Spectrum {
  const gram = addGram(transpose(squaredSensitivity(optics)), pairGram(optics), 2);
  const { values, vectors } = leadingEigen(gram);
  return { values: values.map((value) => Math.sqrt(Math.max(0, value))), vectors };
}

function randomResponse(rows: number, pixels: number, seed: number): Matrix {
  const stream = new RandomStream(seed, 0, "random-response");
  const entries = new Float64Array(rows * pixels);
  return matrixOf(
    rows,
    pixels,
    entries.map(() => INTENSITY_SCALE * (2 * stream.uniform() - 1)),
  );
}

/** A response's singular values, scaled like intensities, and its left singular vectors. */
export function responseSpectrum(instrument: Instrument, recipe: ResponseRecipe): Spectrum {
  const { response, modes, amplitudeModes, region, seed } = recipe;
  const pixels = pixelsOf(instrument, region);
  if (response === "random") {
    return rowSpace(randomResponse(modes + amplitudeModes, pixels.length, seed ?? 0));
  }
  if (response === "measured") {
    const stack = instrument.measuredResponse;
    const picks = Array.from({ length: modes }, (_, image) => ({
      stack,
      image,
      factor: INTENSITY_SCALE,
    }));
    return rowSpace(gatherImages(instrument, pixels, picks));
  }
  const optics = opticsOf(instrument, pixels, [
    ...aberrationsOf("phase", Array(modes).fill(1)),
    ...aberrationsOf("amplitude", Array(amplitudeModes).fill(1)),
  ]);
  if (response === "quadratic") return quadraticSpectrum(optics);
  return rowSpace(response === "linear" ? linearResponse(optics) : squaredSensitivity(optics));
}
