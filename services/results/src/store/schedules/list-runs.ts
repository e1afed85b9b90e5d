import type { Page, Run, Verdict } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { withHeldOutInterval } from "@fluxfloor/detection";
import type { Queries } from "../../database/connect.ts";
import type { Run as RunRow } from "../../generated/client.ts";
import { numberCursor, pageOf, pageSize } from "../paging.ts";
import { readSchedule } from "./read-schedule.ts";

/** What a run was found to be when it ended, whether or not a person has accepted it since. */
export function judgedVerdict(row: RunRow): Verdict {
  if (row.verdict !== "baseline" || row.baselineSweepId === null) return row.verdict as Verdict;
  if (row.test === null) return "failed";
  return JSON.parse(row.moved).length > 0 ? "drift" : "pass";
}

export function runDocument(row: RunRow): Run {
  return {
    sweepId: row.sweepId,
    verdict: row.verdict as Verdict,
    createdAt: row.createdAt.toISOString(),
    trigger: row.trigger as Run["trigger"],
    baselineSweepId: row.baselineSweepId,
    test: row.test as Run["test"],
    moved: JSON.parse(row.moved),
    differences: JSON.parse(row.differences),
    // Version 0.1 stored them without the held-out interval.
    best: JSON.parse(row.best).map(withHeldOutInterval),
    error: row.verdict === "baseline" ? null : row.error,
  };
}

export async function listRuns(db: Queries, { name, page }: Wire.RunsQuery): Promise<Page<Run>> {
  await readSchedule(db, name);
  const size = pageSize(page);
  const rows = await db.run.findMany({
    where: { scheduleName: name, id: { lt: numberCursor(page) } },
    orderBy: { id: "desc" },
    take: size + 1,
  });
  const ids = rows.flatMap((row) => [row.sweepId ?? [], row.baselineSweepId ?? []].flat());
  const stored = await db.sweep.findMany({ where: { id: { in: ids } }, select: { id: true } });
  const isDeleted = (id: string | null): boolean =>
    id !== null && !stored.some((sweep) => sweep.id === id);
  const listed = (row: RunRow): Run => ({
    ...runDocument(row),
    ...(isDeleted(row.sweepId) && { sweepDeleted: true }),
    ...(isDeleted(row.baselineSweepId) && { baselineDeleted: true }),
  });
  return pageOf(rows, size, ({ id }) => id, listed);
}
