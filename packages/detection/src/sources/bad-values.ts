// Values that are NaN or flagged in a user's frames (observations.md, "The method", step 1).
import type { Floats, Matrix } from "@fluxfloor/linalg";
import { median } from "../math/select.ts";

export interface Mended {
  /** How many values took a median. */
  filled: number;
  /** The columns that are bad in most frames. They are left as they were. */
  dropped: number[];
}

/**
 * Gives each value that is not finite the median of its pixel's other frames, in place. `frames`
 * are those of one roll, or the references: a row for each frame, a column for each pixel.
 */
export function fillBadValues({ rows, cols, stride, data }: Matrix<Floats>): Mended {
  const bad = new Int32Array(cols);
  for (let t = 0; t < rows; t++) {
    for (let p = 0; p < cols; p++) if (!Number.isFinite(data[t * stride + p])) bad[p]++;
  }
  const mended: Mended = { filled: 0, dropped: [] };
  bad.forEach((count, p) => {
    if (2 * count > rows) mended.dropped.push(p);
    if (2 * count > rows || count === 0) return;
    const values = new Float64Array(rows).map((_, t) => data[t * stride + p]);
    const typical = median(values.filter(Number.isFinite));
    values.forEach((value, t) => {
      if (!Number.isFinite(value)) data[t * stride + p] = typical;
    });
    mended.filled += count;
  });
  return mended;
}
