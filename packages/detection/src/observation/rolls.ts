// Which frames share a roll (observations.md, "The method", step 1).
import type { ObservedFrame } from "@fluxfloor/contracts";
import { copyInto, gemm, type Matrix, row, rowRange, tabulate, zeros } from "@fluxfloor/linalg";
import { turnDeg } from "../instrument/positions.ts";

export interface Roll {
  /** The mean of its frames'. */
  rollDeg: number;
  /** Its part of the time on the target. */
  share: number;
  /** Its rows of the table. */
  frames: number[];
}

/** In λ/D: how far a companion at the outer edge may move between the frames of one roll. */
const SAME_ROLL = 0.1;

export function indicesOf(table: ObservedFrame[], star: ObservedFrame["star"]): number[] {
  return [...table.keys()].filter((t) => table[t].star === star);
}

/**
 * The rolls, in the order of their first frames. Two that `rollDeg` states are never merged, and
 * weigh the same unless their frames have lengths.
 */
export function groupRolls(
  table: ObservedFrame[],
  outerLambdaD: number,
  isStated: boolean,
): Roll[] {
  const toleranceDeg = isStated ? 0 : ((SAME_ROLL / outerLambdaD) * 180) / Math.PI;
  const science = indicesOf(table, "target");
  const groups: number[][] = [];
  for (const t of science.toSorted((a, b) => table[a].rollDeg - table[b].rollDeg)) {
    const last = groups.at(-1);
    if (last && turnDeg(table[last[0]].rollDeg, table[t].rollDeg) <= toleranceDeg) last.push(t);
    else groups.push([t]);
  }
  const hoursOf = (frames: number[]): number => frames.reduce((sum, t) => sum + table[t].hours, 0);
  const isEven = isStated && science.every((t) => table[t].seconds === null);
  return groups
    .map((frames) => {
      const { rollDeg: least } = table[frames[0]];
      const turns = frames.map((t) => table[t].hours * turnDeg(table[t].rollDeg, least));
      return {
        rollDeg: least + turns.reduce((a, b) => a + b) / hoursOf(frames),
        share: isEven ? 1 / groups.length : hoursOf(frames) / hoursOf(science),
        frames: frames.sort((a, b) => a - b),
      };
    })
    .sort((a, b) => a.frames[0] - b.frames[0]);
}

/** Some rows of a matrix: a view where they are consecutive, and otherwise a copy. */
export function rowsAt(values: Matrix, rows: number[]): Matrix {
  if (rows.length > 0 && rows.every((t, i) => t === rows[0] + i)) {
    return rowRange(values, rows[0], rows[0] + rows.length);
  }
  const chosen = zeros(rows.length, values.cols);
  rows.forEach((t, i) => {
    copyInto(rowRange(values, t, t + 1), rowRange(chosen, i, i + 1));
  });
  return chosen;
}

/** The mean of each group of frames, weighted by their lengths. */
export function meansOf(table: ObservedFrame[], values: Matrix, groups: number[][]): Matrix {
  const means = zeros(groups.length, values.cols);
  groups.forEach((frames, g) => {
    const hours = frames.reduce((sum, t) => sum + table[t].hours, 0);
    const weights = tabulate(1, frames.length, (_, i) => table[frames[i]].hours / hours);
    gemm(weights, rowsAt(values, frames), rowRange(means, g, g + 1));
  });
  return means;
}

/** `images` plus `factor` times `more`, as a new matrix. */
export function plus(images: Matrix, factor: number, more: Matrix): Matrix {
  const sum = zeros(images.rows, images.cols);
  for (let i = 0; i < sum.rows; i++) {
    const [own, other, out] = [row(images, i), row(more, i), row(sum, i)];
    for (let p = 0; p < out.length; p++) out[p] = own[p] + factor * other[p];
  }
  return sum;
}
