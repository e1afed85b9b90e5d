import { FluxfloorError, type ScheduleDocument } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";
import type { Schedule } from "../../generated/client.ts";

export const WITH_LAST_VERDICT = {
  runs: { select: { verdict: true }, orderBy: { id: "desc" }, take: 1 },
} as const;

export function noSuchSchedule(name: string): FluxfloorError {
  return new FluxfloorError("not-found", `There is no schedule named ${name}.`);
}

export function scheduleDocument(
  row: Schedule & { runs: { verdict: string }[] },
): ScheduleDocument {
  return {
    ...JSON.parse(row.definition),
    name: row.name,
    nextRunAt: row.nextRunAt?.toISOString() ?? null,
    baselineSweepId: row.baselineSweepId,
    lastVerdict: row.runs[0]?.verdict ?? null,
  };
}

export async function readSchedule(db: Queries, name: string): Promise<ScheduleDocument> {
  const row = await db.schedule.findUnique({ where: { name }, include: WITH_LAST_VERDICT });
  if (!row) throw noSuchSchedule(name);
  return scheduleDocument(row);
}
