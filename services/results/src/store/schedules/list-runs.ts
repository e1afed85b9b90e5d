import type { Page, Run, Verdict } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { withHeldOutInterval } from "@fluxfloor/detection";
import type { Queries } from "../../database/connect.ts";
import type { Run as RunRow } from "../../generated/client.ts";
import { numberCursor, pageOf, pageSize } from "../paging.ts";
import { readSchedule } from "./read-schedule.ts";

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
    error: row.error,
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
  return pageOf(rows, size, ({ id }) => id, runDocument);
}
