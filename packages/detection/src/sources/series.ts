// Wavefront error from an uploaded table: a dataset is a run of its rows.
import type { Noise, Series } from "@fluxfloor/contracts";
import { RandomStream } from "../math/random/stream.ts";
import { countRuns, findRuns, type Runs } from "./series-runs.ts";
import type { DrawKey, Draws, FrameSource, SeriesRms } from "./source.ts";

type SeriesNoise = Extract<Noise, { kind: "series" }>;
type Table = Series & Runs & { references: Int32Array };

/** Each mode's root mean square over the target's rows. */
export function seriesRms({ nollModes, coefficientsNm, isTarget }: Series): SeriesRms {
  const rows = isTarget.reduce((count, flag) => count + flag, 0);
  const rmsNm = nollModes.map((_, mode) => {
    const square = (row: number): number => coefficientsNm[row * nollModes.length + mode] ** 2;
    return Math.sqrt(isTarget.reduce((sum, flag, row) => sum + flag * square(row), 0) / rows);
  });
  return { nollModes, rmsNm };
}

/** The reference star's rows, by time. */
function referenceRows({ isTarget, times }: Series): Int32Array {
  const rows = Int32Array.from(isTarget, (_, row) => row).filter((row) => !isTarget[row]);
  return rows.sort((a, b) => times[a] - times[b] || a - b);
}

/** The `count` of some rows, sorted by time, that are nearest to a time. Ties go to the earlier. */
function nearestRows(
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

function copyRows(table: Series, rows: Iterable<number>, out: Draws): void {
  [...rows].forEach((row, t) => {
    const coefficients = table.coefficientsNm.subarray(row * out.cols, (row + 1) * out.cols);
    out.data.set(coefficients, t * out.stride);
  });
}

/** Which of so many runs a dataset is. They are in order of their first rows. */
export function runIndex(runs: number, { seed, dataset }: DrawKey): number {
  return Math.floor(new RandomStream(seed, dataset, "series-start").uniform() * runs);
}

function scaleOf({ scale, onlyModes }: SeriesNoise, nollIndex: number): number {
  return (onlyModes?.includes(nollIndex) ?? true) ? scale : 0;
}

export const series: FrameSource<SeriesNoise, Table> = {
  check(
    { series: name, onlyModes, timeUnit },
    { catalogue, instrument, modes, modeNames },
    report,
  ) {
    const summary = catalogue.series.get(name)?.summary;
    const last = Math.max(...(summary?.nollModes ?? []));
    if (timeUnit && summary?.timeUnit && timeUnit !== summary.timeUnit) {
      report(
        "timeUnit",
        `is ${timeUnit}, but the time column of "${name}" is headed as ${summary.timeUnit}.`,
      );
    }
    if (!summary) report("series", `there is no series "${name}". Upload it first.`);
    else if (modeNames) {
      report(
        "series",
        `"${name}" holds Zernike coefficients, but the modes of ${instrument} are not Zernikes.`,
      );
    } else if (last > modes) {
      report("series", `"${name}" goes up to Z${last}, but ${instrument} has only ${modes} modes.`);
    } else {
      const lacking = onlyModes?.find((j) => j <= modes && !summary.nollModes.includes(j));
      if (lacking) report("onlyModes", `lists Z${lacking}, which "${name}" has no column for.`);
    }
  },
  countRuns(noise, sweep, catalogue, report) {
    const summary = catalogue.series.get(noise.series)?.summary;
    return summary && countRuns(sweep, summary, report);
  },
  dependence: () => "a series",
  deviationsNm(noise, { modes, rmsOf }) {
    const rms = rmsOf(noise.series);
    return new Float64Array(modes).map(
      (_, i) => scaleOf(noise, i + 1) * (rms?.rmsNm[rms.nollModes.indexOf(i + 1)] ?? 0),
    );
  },
  compile(noise, { plan, load }) {
    const table = load.series(noise.series);
    const runs = findRuns(table, plan.spec.framesPerDataset, plan.rollPairs);
    return {
      aberrations: table.nollModes.map((j) => ({
        kind: "phase",
        mode: j - 1,
        size: scaleOf(noise, j),
      })),
      data: { ...table, ...runs, references: referenceRows(table) },
    };
  },
  draw(runs, key, [target, reference]) {
    const { times, references, frames, starts } = runs;
    const run = runIndex(starts[0].length, key);
    const rowOf = (t: number): number => starts[Math.floor(t / frames)][run] + (t % frames);
    const rows = Array.from({ length: target.rows }, (_, t) => rowOf(t));
    const middle = (times[rows[0]] + times[rows[rows.length - 1]]) / 2;
    copyRows(runs, rows, target);
    copyRows(runs, nearestRows(references, times, middle, reference.rows), reference);
  },
};
