import { largest } from "../math/select.ts";
import { combine } from "./sample.ts";

/** The `rank`-th largest of the lines 2·a + factor·c·slope, as a function of c. */
export interface RankedLines {
  a: Float64Array;
  slopes: Float64Array;
  factor: number;
  rank: number;
}

export function valueAt(lines: RankedLines, c: number, scratch: Float64Array): number {
  const values = scratch.subarray(0, lines.a.length);
  return largest(combine(lines.a, lines.slopes, lines.factor * c, values), lines.rank);
}

/**
 * The same function between `low` and `high`, where it is known to stay within `bounds`, from
 * the few lines that enter those bounds. This makes the later steps of a bisection nearly free.
 */
export function narrow(
  lines: RankedLines,
  [low, high]: [number, number],
  bounds: [number, number],
): RankedLines {
  const { a, slopes, factor } = lines;
  const [floor, ceiling] = [Math.min(...bounds), Math.max(...bounds)];
  const kept: number[] = [];
  let above = 0;
  for (let i = 0; i < a.length; i++) {
    const start = 2 * a[i] + factor * low * slopes[i];
    const end = 2 * a[i] + factor * high * slopes[i];
    if (start > ceiling && end > ceiling) above++;
    else if (start >= floor || end >= floor) kept.push(i);
  }
  const narrowed = { a: new Float64Array(kept.length), slopes: new Float64Array(kept.length) };
  for (let k = 0; k < kept.length; k++) {
    narrowed.a[k] = a[kept[k]];
    narrowed.slopes[k] = slopes[kept[k]];
  }
  return { a: narrowed.a, slopes: narrowed.slopes, factor, rank: lines.rank - above };
}
