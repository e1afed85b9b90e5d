import { pause } from "@fluxfloor/client";
import { FluxfloorError, hasCode, type Run } from "@fluxfloor/contracts";
import { formatChange } from "@fluxfloor/report/numbers";
import { type ServerFlags, type Session, withSession } from "../session.ts";
import { CELL_COLUMNS, fluxText } from "../terminal/cells.ts";
import { EXIT_FINDING } from "../terminal/failure.ts";
import { formatTable, print } from "../terminal/table.ts";
import { watch } from "./life.ts";
import { SWEEP } from "./sweep.ts";

const POLL_MS = 250;
const ABSENT = "not in the sweep";

/** Runs never overlap, so one that is under way is waited for. */
async function startRun({ client, signal }: Session, name: string): Promise<Run> {
  for (let tries = 0; ; tries++) {
    try {
      return await client.runSchedule(name);
    } catch (error) {
      if (!hasCode(error, "conflict")) throw error;
      if (tries === 0) console.error(`Waiting for the run of ${name} that is under way.`);
      await pause(4 * POLL_MS, signal);
    }
  }
}

async function awaitVerdict({ client, signal }: Session, name: string, run: Run): Promise<Run> {
  const { sweepId } = run;
  if (sweepId === null) return run;
  await watch(SWEEP, client, sweepId);
  for (;;) {
    const latest = (await client.listRuns(name)).items.find((item) => item.sweepId === sweepId);
    if (!latest) throw new FluxfloorError("not-found", `The run of sweep ${sweepId} was deleted.`);
    if (latest.verdict !== "pending") return latest;
    await pause(POLL_MS, signal);
  }
}

function verdictText(name: string, run: Run): string {
  const { verdict, sweepId, baselineSweepId, test, moved, differences } = run;
  const lines = [`${name}: ${verdict}`];
  if (verdict === "baseline") lines.push(`Later runs are compared with sweep ${sweepId}.`);
  if (test) lines.push(`Sweep ${sweepId} against ${baselineSweepId}, by the ${test} test.`);
  for (const { what, baseline, current } of differences) {
    lines.push(`The ${what} differs: ${baseline} then, ${current} now.`);
  }
  if (moved.length > 0) {
    const table = formatTable(moved, [
      ...CELL_COLUMNS,
      {
        title: "baseline",
        text: (cell) =>
          cell.absentFrom === "baseline"
            ? ABSENT
            : (cell.baselineReason ?? fluxText(cell.baseline)),
        align: "right",
      },
      {
        title: "now",
        text: (cell) =>
          cell.absentFrom === "current" ? ABSENT : (cell.currentReason ?? fluxText(cell.current)),
        align: "right",
      },
      { title: "change", text: ({ change }) => formatChange(change), align: "right" },
    ]);
    lines.push("", table, "", `To accept it, run: fluxfloor schedule accept NAME ${sweepId}`);
  }
  return lines.join("\n");
}

export function regress(name: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async (session) => {
    const run = await awaitVerdict(session, name, await startRun(session, name));
    print(run, flags, () => verdictText(name, run));
    if (run.verdict === "failed") throw new FluxfloorError("job-failed", `${name}: ${run.error}`);
    if (run.verdict === "drift") process.exitCode = EXIT_FINDING;
  });
}
