// Which rows of a drift series make a dataset, at one roll or at two.
import type { Series, SeriesSummary, Warning } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import type { RunCounts } from "./source.ts";
import { type PlannedSweep, rollAngles } from "./visit.ts";

/** For each roll, the row at which each run starts there. A run takes `frames` rows a roll. */
export interface Runs {
  frames: number;
  starts: Int32Array[];
}

/** The first of each two successive target stretches at different rolls. None is in two pairs. */
function pairStretches(lengths: number[], rolls: number[], frames: number): number[] {
  const pairs: number[] = [];
  for (let i = 0; i + 1 < lengths.length; i++) {
    const rows = Math.min(lengths[i], lengths[i + 1]);
    if (pairs.at(-1) !== i - 1 && rolls[i] !== rolls[i + 1] && rows >= frames) pairs.push(i);
  }
  return pairs;
}

function checkPairs(frames: number, summary: SeriesSummary, report: Report): number[] {
  const { targetRolls } = summary;
  if (!targetRolls) {
    report("rollDeg", "needs the series' rolls, which version 0.1 did not keep. Upload it again.");
    return [];
  }
  const pairs = pairStretches(summary.targetSegments, targetRolls, frames);
  if (new Set(targetRolls).size < 2) {
    report("rollDeg", "needs a series whose target rolls. Give the table a Roll column.");
  } else if (pairs.length === 0) {
    report(
      "framesPerDataset",
      `takes ${frames} rows at each roll, but no two successive stretches on the target have so many.`,
    );
  }
  return pairs;
}

/** The stretches that a dataset takes its rows from, one for each roll. */
function groupsOf<Stretch>(stretches: Stretch[], rollPairs?: number[]): Stretch[][] {
  return rollPairs?.map((i) => stretches.slice(i, i + 2)) ?? stretches.map((each) => [each]);
}

/** How many datasets a series holds, and how many of them share no row. */
export function countRuns(sweep: PlannedSweep, summary: SeriesSummary, report: Report): RunCounts {
  const { framesPerDataset, rollDeg, referenceFrames = 0, datasets = 1000 } = sweep;
  const { targetSegments, referenceRows } = summary;
  const frames = Math.ceil(framesPerDataset / rollAngles(sweep).length);
  const rollPairs = rollDeg === undefined ? undefined : checkPairs(frames, summary, report);
  const lengths = groupsOf(targetSegments, rollPairs).map((rows) => Math.min(...rows));
  const distinctRuns = lengths.reduce((sum, rows) => sum + Math.max(0, rows - frames + 1), 0);
  if (distinctRuns === 0 && !rollPairs) {
    const longest = lengths.reduce((a, b) => Math.max(a, b), 0);
    report(
      "framesPerDataset",
      `is ${frames}, but the series' longest stretch on the target at one roll has ${longest} rows.`,
    );
  }
  if (referenceFrames > referenceRows) {
    report(
      "referenceFrames",
      `is ${referenceFrames}, but the series has ${referenceRows} rows of a reference star.`,
    );
  }
  const apart = lengths.reduce((sum, rows) => sum + Math.floor(rows / frames), 0);
  const message = `The series holds ${apart} runs of ${framesPerDataset} frames that share no row, fewer than the ${datasets} datasets. They limit the statistics: intervals are those of ${apart} datasets, and choosing a cutoff for a held-out limit takes ${Math.ceil(6 / sweep.target.fpr)}.`;
  const warnings: Warning[] = apart < datasets ? [{ code: "few-distinct-runs", message }] : [];
  return { distinctRuns, independentRuns: apart, rollPairs, warnings };
}

/** The rows of each stretch on the target, in which neither the star nor the roll changes. */
function targetStretches({ isTarget, segments }: Series): { start: number; rows: number }[] {
  const stretches = [];
  for (let start = 0, end = 0; start < segments.length; start = end) {
    while (segments[end] === segments[start]) end++;
    if (isTarget[start]) stretches.push({ start, rows: end - start });
  }
  return stretches;
}

/**
 * In order of their rows. The halves of a run lie equally far into their stretches, the longer of
 * which is cut at its end away from the roll.
 */
export function findRuns(table: Series, framesPerDataset: number, rollPairs?: number[]): Runs {
  const groups = groupsOf(targetStretches(table), rollPairs);
  const frames = framesPerDataset / groups[0].length;
  const runs = groups.flatMap(([first, ...later]) => {
    const rows = Math.min(first.rows, ...later.map((each) => each.rows));
    const earliest = [first.start + first.rows - rows, ...later.map(({ start }) => start)];
    return Array.from({ length: rows - frames + 1 }, (_, i) => earliest.map((start) => start + i));
  });
  return { frames, starts: groups[0].map((_, roll) => Int32Array.from(runs, (run) => run[roll])) };
}
