import type { Series } from "@fluxfloor/contracts";
import type { SeriesRms } from "./noise.ts";

/** Each mode's root mean square over the target's rows. */
export function seriesRms({ nollModes, coefficientsNm, isTarget }: Series): SeriesRms {
  const rows = isTarget.reduce((count, flag) => count + flag, 0);
  const rmsNm = nollModes.map((_, mode) => {
    const square = (row: number): number => coefficientsNm[row * nollModes.length + mode] ** 2;
    return Math.sqrt(isTarget.reduce((sum, flag, row) => sum + flag * square(row), 0) / rows);
  });
  return { nollModes, rmsNm };
}

/** The rows at which a run of target frames can start, with no change of star or roll in it. */
export function runStarts({ isTarget, segments }: Series, frames: number): Int32Array {
  const rows = Int32Array.from(segments, (_, row) => row);
  return rows.filter((row) => isTarget[row] && segments[row + frames - 1] === segments[row]);
}

/** The reference star's rows, by time. */
export function referenceRows({ isTarget, times }: Series): Int32Array {
  const rows = Int32Array.from(isTarget, (_, row) => row).filter((row) => !isTarget[row]);
  return rows.sort((a, b) => times[a] - times[b] || a - b);
}

/** The `count` of some rows, sorted by time, that are nearest to a time. Ties go to the earlier. */
export function nearestRows(
  rows: Int32Array,
  times: Float64Array,
  time: number,
  count: number,
): Int32Array {
  let [low, high] = [0, rows.length - count];
  while (low < high) {
    const start = (low + high) >>> 1;
    if (time - times[rows[start]] > times[rows[start + count]] - time) low = start + 1;
    else high = start;
  }
  return rows.subarray(low, low + count);
}
