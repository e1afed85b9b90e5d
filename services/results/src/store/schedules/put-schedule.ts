import type { ScheduleDocument } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Database } from "../../database/connect.ts";
import { lockSchedule } from "./lock-schedule.ts";
import { readSchedule } from "./read-schedule.ts";

function timingOf(definition: string): string {
  const { cron, timezone } = JSON.parse(definition);
  return `${cron} in ${timezone}`;
}

/** Runs and the baseline stay. So does a run that is due, unless the times change. */
export function putSchedule(
  db: Database,
  { name, scheduleJson: definition, nextRunAt }: Wire.NewSchedule,
): Promise<ScheduleDocument> {
  return db.$transaction(async (tx) => {
    const earlier = await lockSchedule(tx, name);
    const sameTimes = earlier && timingOf(earlier.definition) === timingOf(definition);
    const update = { definition, nextRunAt: sameTimes ? earlier.nextRunAt : (nextRunAt ?? null) };
    await tx.schedule.upsert({ where: { name }, create: { name, ...update }, update });
    return readSchedule(tx, name);
  });
}
