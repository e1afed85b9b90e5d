import type { Schedule as Definition } from "@fluxfloor/contracts";
import { compareLimits, correctionsSince, drawsAsToday } from "@fluxfloor/detection";
import type { Queries } from "../../database/connect.ts";
import type { Prisma, Schedule, Sweep } from "../../generated/client.ts";
import { readLimitRows } from "../outcomes/read-limits.ts";
import { cellKey } from "../outcomes/write-limits.ts";
import { requireRow } from "../submissions/rows.ts";
import { describeSweep } from "../sweeps/describe-sweep.ts";
import { differences } from "./differences.ts";
import { lockSchedule } from "./lock-schedule.ts";

async function judge(
  tx: Queries,
  { name, definition, baselineSweepId }: Schedule,
  sweep: Sweep,
): Promise<Prisma.RunUpdateManyMutationInput> {
  if (sweep.status !== "completed") {
    return { verdict: "failed", error: sweep.errorMessage ?? "The sweep was cancelled." };
  }
  const { limits, best } = await readLimitRows(tx, sweep.id);
  if (!baselineSweepId) {
    await tx.schedule.update({ where: { name }, data: { baselineSweepId: sweep.id } });
    return { verdict: "baseline", best: JSON.stringify(best) };
  }
  const { tolerance, sweep: asked }: Definition = JSON.parse(definition);
  const baseline = describeSweep(await requireRow(tx, "sweep", baselineSweepId));
  const current = describeSweep(sweep);
  const earlier = (await readLimitRows(tx, baselineSweepId)).limits;
  const computed = { ...baseline.provenance, spec: baseline.spec, limits: earlier };
  const facts = {
    baselineSweepId,
    best: JSON.stringify(best),
    differences: JSON.stringify([
      ...correctionsSince(computed),
      ...differences(baseline, current, asked.seed === undefined),
    ]),
  };
  const earlierCells = new Set(earlier.map(cellKey));
  if (!limits.some((limit) => earlierCells.has(cellKey(limit)))) {
    const error = "The run has no cell in common with the baseline. Accept it as the new baseline.";
    return { ...facts, verdict: "failed", error };
  }
  const sameSeed = baseline.spec.seed === current.spec.seed && drawsAsToday(computed);
  const runs = [baseline, current].map(({ spec, progress }) => ({
    ...spec,
    datasets: progress.datasetsDone,
  }));
  const { test, moved } = compareLimits(earlier, limits, { sameSeed, tolerance, runs });
  const verdict = moved.length > 0 ? "drift" : "pass";
  return { ...facts, verdict, test, moved: JSON.stringify(moved) };
}

/** Gives the verdict on a sweep that has just ended, if a schedule ran it. */
export async function judgeRun(tx: Queries, sweep: Sweep): Promise<void> {
  const run = await tx.run.findUnique({ where: { sweepId: sweep.id } });
  const schedule = run && (await lockSchedule(tx, run.scheduleName));
  if (!schedule) return;
  const now = new Date();
  const data = { ...(await judge(tx, schedule, sweep)), judgedAt: now, notifyAt: now };
  await tx.run.updateMany({ where: { id: run.id }, data });
}
