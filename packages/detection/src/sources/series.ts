// Wavefront error from an uploaded table: a dataset is a run of its rows.
import type { Noise, Series, SeriesSummary, Sweep } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import { RandomStream } from "../math/random/stream.ts";
import { countRuns, findRuns, type Runs } from "./series-runs.ts";
import {
  type DrawKey,
  type Draws,
  ENDLESS,
  type FrameSource,
  type SeriesRms,
  type Supply,
} from "./source.ts";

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

/** The rows of a dataset's first frames. */
function rowsOf({ frames, starts, resumes }: Runs, key: DrawKey, count: number): number[] {
  const run = runIndex(starts.length, key);
  return Array.from({ length: count }, (_, t) =>
    t < frames ? starts[run] + t : resumes[run] + t - frames,
  );
}

function supplyOf(sweep: Sweep, summary: SeriesSummary, report: Report): Supply {
  const { framesPerDataset: frames, referenceFrames = 0, datasets = 1000 } = sweep;
  const counts = countRuns(sweep, summary, report);
  if (referenceFrames > summary.referenceRows) {
    report(
      "referenceFrames",
      `is ${referenceFrames}, but the series has ${summary.referenceRows} rows of a reference star.`,
    );
  }
  const apart = counts.independentRuns;
  if (apart >= datasets) return { ...counts, warnings: [] };
  const message = `The series holds ${apart} runs of ${frames} frames that share no row, fewer than the ${datasets} datasets. They limit the statistics: intervals are those of ${apart} datasets, and choosing a cutoff for a held-out limit takes ${Math.ceil(6 / sweep.target.fpr)}.`;
  return { ...counts, warnings: [{ code: "few-distinct-runs", message }] };
}

function scaleOf({ scale, onlyModes }: SeriesNoise, nollIndex: number): number {
  return (onlyModes?.includes(nollIndex) ?? true) ? scale : 0;
}

export const series: FrameSource<SeriesNoise, Table> = {
  check({ series: name, onlyModes }, { catalogue, instrument, modes }, report) {
    const summary = catalogue.series.get(name)?.summary;
    const last = Math.max(...(summary?.nollModes ?? []));
    if (!summary) report("series", `there is no series "${name}". Upload it first.`);
    else if (last > modes) {
      report("series", `"${name}" goes up to Z${last}, but ${instrument} has only ${modes} modes.`);
    } else {
      const lacking = onlyModes?.find((j) => j <= modes && !summary.nollModes.includes(j));
      if (lacking) report("onlyModes", `lists Z${lacking}, which "${name}" has no column for.`);
    }
  },
  supply(noise, sweep, catalogue, report) {
    const summary = catalogue.series.get(noise.series)?.summary;
    return summary ? supplyOf(sweep, summary, report) : ENDLESS;
  },
  dependence: () => "a series",
  deviationsNm(noise, { modes, rmsOf }) {
    const rms = rmsOf(noise.series);
    return new Float64Array(modes).map(
      (_, i) => scaleOf(noise, i + 1) * (rms?.rmsNm[rms.nollModes.indexOf(i + 1)] ?? 0),
    );
  },
  compile(noise, { sweep, load }) {
    const table = load.series(noise.series);
    const runs = findRuns(table, sweep.framesPerDataset, sweep.rollPairs);
    return {
      aberrations: table.nollModes.map((j) => ({
        kind: "phase",
        mode: j - 1,
        size: scaleOf(noise, j),
      })),
      data: { ...table, ...runs, references: referenceRows(table) },
    };
  },
  draw(runs, key, out) {
    copyRows(runs, rowsOf(runs, key, out.rows), out);
  },
  drawReferences(runs, key, science, out) {
    const { times, references } = runs;
    const rows = rowsOf(runs, key, science.rows);
    const middle = (times[rows[0]] + times[rows[rows.length - 1]]) / 2;
    copyRows(runs, nearestRows(references, times, middle, out.rows), out);
  },
};
