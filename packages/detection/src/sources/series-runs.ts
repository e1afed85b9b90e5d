// Which rows of a drift series make a dataset, at one roll or at two.
import type { Series, SeriesSummary, Sweep } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";

/** A dataset takes `frames` rows from one of `starts`, then at two rolls as many from `resumes`. */
export interface Runs {
  frames: number;
  starts: Int32Array;
  resumes: Int32Array;
}

/** The first of each two successive target stretches at different rolls. None is in two pairs. */
function pairStretches(
  { targetSegments }: SeriesSummary,
  rolls: number[],
  frames: number,
): number[] {
  const pairs: number[] = [];
  for (let i = 0; i + 1 < targetSegments.length; i++) {
    const rows = Math.min(targetSegments[i], targetSegments[i + 1]);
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
  const pairs = pairStretches(summary, targetRolls, frames);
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

/** How many datasets a series holds, and how many of them share no row. */
export function countRuns(
  { framesPerDataset, rollDeg }: Sweep,
  summary: SeriesSummary,
  report: Report,
): { distinctRuns: number; independentRuns: number; rollPairs?: number[] } {
  const { targetSegments } = summary;
  const frames = rollDeg === undefined ? framesPerDataset : Math.ceil(framesPerDataset / 2);
  const rollPairs = rollDeg === undefined ? undefined : checkPairs(frames, summary, report);
  const lengths =
    rollPairs?.map((i) => Math.min(targetSegments[i], targetSegments[i + 1])) ?? targetSegments;
  const distinctRuns = lengths.reduce((sum, rows) => sum + Math.max(0, rows - frames + 1), 0);
  if (distinctRuns === 0 && !rollPairs) {
    const longest = lengths.reduce((a, b) => Math.max(a, b), 0);
    report(
      "framesPerDataset",
      `is ${frames}, but the series' longest stretch on the target at one roll has ${longest} rows.`,
    );
  }
  const independentRuns = lengths.reduce((sum, rows) => sum + Math.floor(rows / frames), 0);
  return { distinctRuns, independentRuns, rollPairs };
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
  const stretches = targetStretches(table);
  const frames = rollPairs ? framesPerDataset / 2 : framesPerDataset;
  const pairs = rollPairs?.map((i) => stretches.slice(i, i + 2)) ?? stretches.map((s) => [s, s]);
  const runs = pairs.flatMap(([first, second]) => {
    const rows = Math.min(first.rows, second.rows);
    return Array.from({ length: rows - frames + 1 }, (_, offset) => [
      first.start + first.rows - rows + offset,
      second.start + offset,
    ]);
  });
  const [starts, resumes] = [0, 1].map((half) => Int32Array.from(runs, (run) => run[half]));
  return { frames, starts, resumes };
}
