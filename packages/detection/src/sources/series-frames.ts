// A drift series at its own times: what each frame of a visit takes from its rows.
import type { Series, TimeUnit, Visit } from "@fluxfloor/contracts";
import { type Matrix, row, zeros } from "@fluxfloor/linalg";
import { HOURS_IN } from "./timeline.ts";

/** In nm, with a row for each of the series' modes and a column for each frame. */
export interface SeriesFrames {
  means: Matrix;
  variances: Matrix;
}

/** A row holds from its own time to the next row's. The visit starts at the first row. */
export function seriesFrames(
  { times, coefficientsNm, nollModes }: Series,
  unit: TimeUnit,
  visit: Visit,
): SeriesFrames {
  const modes = nollModes.length;
  const hoursAt = (index: number): number =>
    index < times.length ? (times[index] - times[0]) * HOURS_IN[unit] : Infinity;
  const [means, variances] = [zeros(modes, visit.length), zeros(modes, visit.length)];
  let first = 0;
  visit.forEach(({ startHours, hours }, t) => {
    const start = startHours ?? 0;
    // The timeline is rounded, which must not give a frame a sliver of the row before its step.
    while (hoursAt(first + 1) <= start + 1e-6 * hours) first++;
    const shares: number[] = [];
    for (let i = first; hoursAt(i) < start + (1 - 1e-6) * hours; i++) {
      shares.push(Math.min(hoursAt(i + 1), start + hours) - Math.max(hoursAt(i), start));
    }
    const total = shares.reduce((a, b) => a + b);
    for (let j = 0; j < modes; j++) {
      const average = (of: (nm: number) => number): number =>
        shares.reduce(
          (sum, share, i) => sum + share * of(coefficientsNm[(first + i) * modes + j]),
          0,
        ) / total;
      const mean = average((nm) => nm);
      row(means, j)[t] = mean;
      row(variances, j)[t] = average((nm) => (nm - mean) ** 2);
    }
  });
  return { means, variances };
}
