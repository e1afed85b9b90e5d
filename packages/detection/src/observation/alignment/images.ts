// Moves and averages images that may hold NaN.
import { type Matrix, matrixOf, tabulate } from "@fluxfloor/linalg";

/** In pixels. At 2 pixels to λ/D, this Lanczos kernel moves speckles to about 1%. */
const REACH = 5;

/** NaN outside the image. */
export function valueAt({ rows, cols, data }: Matrix, y: number, x: number): number {
  return y >= 0 && y < rows && x >= 0 && x < cols ? data[y * cols + x] : Number.NaN;
}

/** The finite values of the eight pixels round one. */
export function neighbours(image: Matrix, y: number, x: number): Float64Array {
  const found = [];
  for (let i = 0; i < 9; i++) {
    const value = valueAt(image, y + Math.floor(i / 3) - 1, x + (i % 3) - 1);
    if (i !== 4 && Number.isFinite(value)) found.push(value);
  }
  return Float64Array.from(found);
}

/** Each NaN takes the mean of its neighbours, layer by layer, as far as the kernel reaches. */
export function filled(image: Matrix): Matrix {
  const out = matrixOf(image.rows, image.cols, image.data.slice());
  let bad = [...out.data.keys()].filter((p) => !Number.isFinite(out.data[p]));
  for (let layer = 0; layer < REACH && bad.length > 0; layer++) {
    const means = bad.map((p) => {
      const near = neighbours(out, Math.floor(p / out.cols), p % out.cols);
      return near.reduce((a, b) => a + b, 0) / near.length;
    });
    for (const [i, p] of bad.entries()) out.data[p] = means[i];
    bad = bad.filter((_, i) => Number.isNaN(means[i]));
  }
  for (const p of bad) out.data[p] = 0;
  return out;
}

/** Moves each of `lines` lines of `length` values, `step` apart. The edge's value goes on past it. */
function shiftLines(
  data: Float64Array,
  [lines, gap, length, step]: number[],
  by: number,
): Float64Array {
  const whole = Math.round(by);
  const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
  const kernel = Float64Array.from({ length: 2 * REACH + 1 }, (_, k) => {
    const x = k - REACH + by - whole;
    return Math.abs(x) < REACH ? sinc(x) * sinc(x / REACH) : 0;
  });
  const total = kernel.reduce((a, b) => a + b);
  const out = new Float64Array(data.length);
  const padded = new Float64Array(length + 2 * REACH);
  for (let line = 0; line < lines; line++) {
    for (let i = 0; i < padded.length; i++) {
      padded[i] = data[line * gap + step * Math.min(length - 1, Math.max(0, i - REACH - whole))];
    }
    for (let i = 0; i < length; i++) {
      let sum = 0;
      for (let k = 0; k < kernel.length; k++) sum += kernel[k] * padded[i + k];
      out[line * gap + step * i] = sum / total;
    }
  }
  return out;
}

/** An image moved by some rows and columns. Its NaNs move by the nearest whole pixels. */
export function shifted(image: Matrix, [down, right]: number[], mended?: Matrix): Matrix {
  const { rows, cols } = image;
  const [y, x] = [Math.round(down), Math.round(right)];
  const moved = tabulate(rows, cols, (i, j) => valueAt(image, i - y, j - x));
  if (down === y && right === x) return moved;
  const across = shiftLines((mended ?? filled(image)).data, [rows, cols, cols, 1], right);
  const values = shiftLines(across, [cols, 1, rows, cols], down);
  for (let p = 0; p < values.length; p++)
    if (Number.isFinite(moved.data[p])) moved.data[p] = values[p];
  return moved;
}

/** The mean of each pixel's finite values. */
export function meanImage(images: Matrix[]): Matrix {
  const { rows, cols } = images[0];
  const [sums, counts] = [0, 1].map(() => new Float64Array(rows * cols));
  for (const { data } of images) {
    for (let p = 0; p < sums.length; p++) {
      if (!Number.isFinite(data[p])) continue;
      sums[p] += data[p];
      counts[p]++;
    }
  }
  return matrixOf(
    rows,
    cols,
    sums.map((sum, p) => sum / counts[p]),
  );
}
