import { countAbove, largest } from "../math/select.ts";
import type { RankedLines } from "./ranked-lines.ts";
import type { Sample, Tally } from "./sample.ts";

type Lines = Omit<RankedLines, "rank">;

/** From every dataset's statistic, whatever the sample. */
export function plainTally(sample: Sample, allowedAlarms: number): Tally {
  return (c) => {
    const without = sample.withoutCompanion(c);
    const threshold = largest(without, allowedAlarms + 1);
    const falseAlarms = countAbove(without, threshold);
    return { threshold, falseAlarms, detections: countAbove(sample.withCompanion(c), threshold) };
  };
}

/** Writes the places of the lines that reach `floor` at c, and gives their number. */
function gather(
  { a, slopes, factor }: Lines,
  c: number,
  floor: number,
  places: Int32Array,
): number {
  const [step, size] = [factor * c, a.length];
  let count = 0;
  for (let i = 0; i < size; i++) if (2 * a[i] + step * slopes[i] >= floor) places[count++] = i;
  return count;
}

function countLinesAbove({ a, slopes, factor }: Lines, c: number, threshold: number): number {
  const [step, size] = [factor * c, a.length];
  let count = 0;
  // A branch here would often be mispredicted.
  for (let i = 0; i < size; i++) count += +(2 * a[i] + step * slopes[i] > threshold);
  return count;
}

/**
 * The same digits in two passes, for statistics that are lines in c. Those that led at the last
 * flux ratio give a floor for the threshold at the next, and few lines reach that.
 */
export function lineTally(
  without: RankedLines,
  withCompanion: Lines,
  scratch: Float64Array,
): Tally {
  const { a, slopes, factor, rank } = without;
  const places = new Int32Array(a.length);
  let leaders = 0;
  return (c) => {
    const at = (k: number): number => 2 * a[places[k]] + factor * c * slopes[places[k]];
    let floor = leaders === 0 ? -Infinity : Infinity;
    for (let k = 0; k < leaders; k++) floor = Math.min(floor, at(k));
    const count = gather(without, c, floor, places);
    for (let k = 0; k < count; k++) scratch[k] = at(k);
    const threshold = largest(scratch.subarray(0, count), rank);
    let falseAlarms = 0;
    leaders = 0;
    for (let k = 0; k < count; k++) {
      const value = at(k);
      if (value > threshold) falseAlarms++;
      if (value >= threshold) places[leaders++] = places[k];
    }
    return { threshold, falseAlarms, detections: countLinesAbove(withCompanion, c, threshold) };
  };
}
