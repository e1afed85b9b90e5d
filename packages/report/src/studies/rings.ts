import type { StudyRow } from "@fluxfloor/contracts";
import type { LinePoint } from "../drawing/lines.ts";
import { formatNumber } from "../numbers.ts";
import { answerOf } from "./words.ts";

/** Null where half of them are, or lie beyond an open end. */
function median(values: number[]): number | null {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  return middle > 0 && middle < Infinity ? middle : null;
}

/** The median of one separation's answers. A missing one ranks beyond all others, on its own side. */
export function ringPoint(
  ring: StudyRow[],
  format: (value: number) => string,
  ofTolerances = false,
): LinePoint {
  const beyond = (row: StudyRow): number =>
    (row.reason === "always-reached") === ofTolerances ? Infinity : 0;
  const over = (value: (row: StudyRow) => number | null): number | null =>
    median(ring.map((row) => (answerOf(row) === null ? beyond(row) : (value(row) ?? 0))));
  const [{ separation: x }, y] = [ring[0], over(answerOf)];
  return {
    ...{ x, y, low: over(({ low }) => low), high: over(({ high }) => high ?? Infinity) },
    tip: `${format(y ?? 0)} at ${formatNumber(x)} λ/D`,
  };
}
