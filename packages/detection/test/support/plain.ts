// The method as it is defined, slowly, in double precision and with none of the product's algebra.
import { zerosSingle } from "@fluxfloor/linalg";
import { Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { expect } from "vitest";
import { drawDataset } from "../../src/sources/draws.ts";

export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const mean = (values) => sum([...values]) / values.length;
export const variance = (values) => {
  const middle = mean(values);
  return mean([...values].map((value) => (value - middle) ** 2));
};
export const inner = (u, v) => sum(u.map((value, i) => value * v[i]));
export const minus = (u, v, factor = 1) => u.map((value, i) => value - factor * v[i]);
export const meanImage = (images) => images[0].map((_, p) => mean(images.map((image) => image[p])));

export const allPixels = (instrument) => range(instrument.darkHole.length);
export const darkPixels = (instrument) =>
  allPixels(instrument).filter((p) => instrument.darkHole[p]);
export const psf = (instrument, index) =>
  darkPixels(instrument).map((p) => instrument.psfs[index * instrument.darkHole.length + p]);

/** One channel of a band, as an instrument of its own. */
export function channelOf({ band, ...instrument }, k) {
  const share = (all) => all.length / band.weights.length;
  const own = ({ re, im }) => ({
    re: re.slice(k * share(re), (k + 1) * share(re)),
    im: im.slice(k * share(im), (k + 1) * share(im)),
  });
  const [field, sensitivity] = [instrument.field, instrument.sensitivity].map(own);
  return { ...instrument, wavelengthNm: band.wavelengthsNm[k], field, sensitivity };
}

/** An intensity, or lists of them, defined for one wavelength: in a band, the weighted sum. */
export function overBand(intensity) {
  return (instrument, ...rest) => {
    if (!instrument.band) return intensity(instrument, ...rest);
    const { weights } = instrument.band;
    const add = (each) =>
      Array.isArray(each[0])
        ? each[0].map((_, i) => add(each.map((list) => list[i])))
        : inner(weights, each);
    return add(weights.map((_, k) => intensity(channelOf(instrument, k), ...rest)));
  };
}

export const nominal = overBand((instrument) =>
  darkPixels(instrument).map((p) => instrument.field.re[p] ** 2 + instrument.field.im[p] ** 2),
);

/** A column of C as [re, im] pairs. */
export function column(instrument, pixels, { kind = "phase", mode, size = 1 }) {
  const { re, im } = instrument.sensitivity;
  const factor = instrument.wavelengthNm / (2 * Math.PI);
  return pixels.map((p) => {
    const at = mode * instrument.darkHole.length + p;
    const [x, y] = [size * re[at], size * im[at]];
    return kind === "phase" ? [x, y] : [y * factor, -x * factor];
  });
}

/** |E + C·z|² − |E|² on the dark hole. */
export const frame = overBand((instrument, aberrations, draws) => {
  const pixels = darkPixels(instrument);
  const columns = aberrations.map((each) => column(instrument, pixels, each));
  return pixels.map((p, i) => {
    const [re, im] = [instrument.field.re[p], instrument.field.im[p]];
    const [x, y] = [0, 1].map((part) => sum(columns.map((c, j) => c[i][part] * draws[j])));
    return (re + x) ** 2 + (im + y) ** 2 - re ** 2 - im ** 2;
  });
});

export function drawsOf({ noise, framesPerDataset, referenceFrames }, dataset) {
  const modes = noise.aberrations.length;
  const [science, references] = [framesPerDataset, referenceFrames].map((n) =>
    zerosSingle(n, modes),
  );
  drawDataset(noise, dataset, science, references);
  const rows = ({ rows, data }) =>
    range(rows).map((t) => [...data.subarray(t * modes, (t + 1) * modes)]);
  return { science: rows(science), references: rows(references) };
}

export function framesOf(instrument, program, dataset) {
  const { science, references } = drawsOf(program, dataset);
  const expose = (draws) => frame(instrument, program.noise.aberrations, draws);
  return { frames: science.map(expose), references: references.map(expose) };
}

const twiceReal = (u, v) => u.map(([a, b], p) => 2 * (a * v[p][0] + b * v[p][1]));

/** The columns of a response matrix, every pair of modes included. */
export const response = overBand((instrument, pixels, kind, aberrations) => {
  const columns = aberrations.map((each) => column(instrument, pixels, each));
  const field = pixels.map((p) => [instrument.field.re[p], instrument.field.im[p]]);
  if (kind === "linear") return columns.map((c) => twiceReal(field, c));
  if (kind === "quadratic-diagonal") return columns.map((c) => c.map(([a, b]) => a * a + b * b));
  return columns.flatMap((c, i) => columns.slice(i).map((d) => twiceReal(c, d)));
});

export function leftSingular(columns) {
  const svd = new SingularValueDecomposition(new Matrix(columns).transpose(), {
    autoTranspose: true,
  });
  const values = svd.diagonal.filter((value) => value > 1e-6 * svd.diagonal[0]);
  return { values, vectors: values.map((_, i) => svd.leftSingularVectors.getColumn(i)) };
}

/** The columns of the square Q of a Householder QR. */
export function completed(vectors) {
  const reflect = (x, v) => minus(x, v, (2 * inner(v, x)) / inner(v, v));
  const reflectors = [];
  vectors.forEach((vector, k) => {
    const v = reflectors.reduce(reflect, vector).map((value, i) => (i < k ? 0 : value));
    v[k] += Math.sign(v[k]) * Math.sqrt(inner(v, v));
    reflectors.push(v);
  });
  const size = vectors[0].length;
  return range(size).map((i) =>
    reflectors.reduceRight(
      reflect,
      range(size).map((j) => Number(i === j)),
    ),
  );
}

/** The rows of K at cutoff 0. */
export function projection(instrument, detector) {
  const { modes = instrument.modes, amplitudeModes = 0 } = detector;
  const pixels = detector.region === "frame" ? allPixels(instrument) : darkPixels(instrument);
  const aberrations = [
    ...range(modes).map((mode) => ({ mode })),
    ...range(amplitudeModes).map((mode) => ({ kind: "amplitude", mode })),
  ];
  const size = instrument.darkHole.length;
  const columns =
    detector.response === "measured"
      ? range(modes).map((k) => pixels.map((p) => instrument.measuredResponse[k * size + p]))
      : response(instrument, pixels, detector.response, aberrations);
  const { values, vectors } = leftSingular(columns);
  const rows = completed(vectors).map((u) => u.filter((_, i) => instrument.darkHole[pixels[i]]));
  return { rows, singularValues: values, vectors };
}

export const apply = (rows, image) => rows.map((row) => inner(row, image));

function scatter(observables, pooled) {
  const own = observables[0].map((_, k) => variance(observables.map((o) => o[k])));
  return pooled ? own.map(() => mean(own)) : own;
}

export function terms(observables, x, pooled, injected = x) {
  const variances = scatter(observables, pooled);
  const weighted = x.map((value, k) => (variances[k] > 0 ? value / variances[k] : 0));
  return [meanImage(observables), x, injected].map((other) => inner(weighted, other));
}

/** The paper's Δχ²r. */
export function deltaChiSquare(observables, x, fluxRatio, pooled) {
  const [y, variances] = [meanImage(observables), scatter(observables, pooled)];
  const chiSquare = (residual) => sum(residual.map((value, k) => value ** 2 / variances[k]));
  return (chiSquare(y) - chiSquare(minus(y, x, fluxRatio))) / (x.length - 3);
}

/** The standard deviation of each uncorrelated term of the intensity in unit normal draws. */
const independentTerms = overBand((instrument, aberrations) => {
  const pixels = darkPixels(instrument);
  const columns = aberrations.map((each) => column(instrument, pixels, each));
  return [
    ...response(instrument, pixels, "linear", aberrations),
    ...response(instrument, pixels, "quadratic-diagonal", aberrations).map((d) =>
      d.map((v) => v * Math.SQRT2),
    ),
    ...columns.flatMap((c, i) => columns.slice(i + 1).map((d) => twiceReal(c, d))),
  ];
});

export function covariance(instrument, aberrations) {
  const parts = new Matrix(independentTerms(instrument, aberrations));
  return parts.transpose().mmul(parts);
}

export function weights(instrument, aberrations, x, extraVariance = () => 0) {
  const matrix = covariance(instrument, aberrations);
  const floor = 0.001 * mean(matrix.diag());
  const diagonal = Matrix.diag(x.map((_, p) => floor + extraVariance(p)));
  return solve(matrix.add(diagonal), Matrix.columnVector(x)).getColumn(0);
}

/** The tolerance of the reference terms: a within 0.001·√b, b within 0.1%. */
export function expectTerms(found, [a, b, bTrue]) {
  expect(Math.abs(found[0] - a) / Math.sqrt(b)).toBeLessThan(1e-3);
  expect(Math.abs(found[1] / b - 1)).toBeLessThan(1e-3);
  if (found.length > 2) expect(Math.abs(found[2] - bTrue) / b).toBeLessThan(1e-3);
}
