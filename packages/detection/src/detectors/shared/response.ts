import type { Instrument, ProjectionDetector } from "@fluxfloor/contracts";
import {
  addGram,
  columnRange,
  copyInto,
  gemm,
  leadingEigen,
  type Matrix,
  matrixOf,
  rowRange,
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

/** Each item with itself and with each earlier one. */
export function pairsOf<T>(items: T[]): [T, T][] {
  return items.flatMap((p, i) => items.slice(0, i + 1).map((q): [T, T] => [p, q]));
}

/**
 * Gives Re(G_p∘G_q* + G̃_p∘G̃_q*) for `pairsOf` the parts, where G = C_k·C_lᴴ and G̃ = C_k·C_lᵀ, summed
 * over all pairs of channels. That is twice the sum of the products of P·Qᵀ, where P and Q are each
 * the real or the imaginary part of any channel. Each call has a strip of rows, up to the diagonal.
 */
export function forPairStrips(
  parts: Optics[],
  use: (strips: Matrix[], start: number) => void,
): void {
  const components = parts.map(sensitivityParts);
  const pixels = components[0][0].cols;
  // Many parts have very many pairs.
  const height = Math.min(STRIP, Math.ceil((8 * STRIP) / pairsOf(parts).length));
  const [scratch, totals] = [parts, pairsOf(parts)].map((each) =>
    each.map(() => new Float64Array(height * pixels)),
  );
  for (let start = 0; start < pixels; start += height) {
    const end = Math.min(pixels, start + height);
    const strips = totals.map((data) => matrixOf(end - start, end, data.fill(0)));
    for (const left of components[0].keys()) {
      for (const right of components[0].keys()) {
        const products = components.map((own, i) => {
          const [rows, columns] = [
            columnRange(own[left], start, end),
            columnRange(own[right], 0, end),
          ];
          return gemm(rows, columns, matrixOf(end - start, end, scratch[i]), { transposeA: true });
        });
        for (const [pair, [p, q]] of pairsOf(products).entries()) addTwice(p, q, totals[pair]);
      }
    }
    use(strips, start);
  }
}

function addTwice({ rows, cols, data }: Matrix, other: Matrix, target: Float64Array): void {
  const [size, factors] = [rows * cols, other.data];
  for (let i = 0; i < size; i++) target[i] += 2 * (data[i] * factors[i]);
}

/** The lower triangle of |G|² + |G̃|², squared element by element. */
export function pairGram(optics: Optics): Matrix {
  const pixels = optics[0].field.re.cols;
  const gram = zeros(pixels, pixels);
  forPairStrips([optics], ([strip], start) => {
    copyInto(strip, columnRange(rowRange(gram, start, strip.cols), 0, strip.cols));
  });
  return gram;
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
