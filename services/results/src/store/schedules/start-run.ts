import { FluxfloorError, type Run } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Database } from "../../database/connect.ts";
import { createSubmission } from "../submissions/create.ts";
import { SWEEPS } from "../sweeps/kind.ts";
import { runDocument } from "./list-runs.ts";
import { lockSchedule } from "./lock-schedule.ts";
import { noSuchSchedule } from "./read-schedule.ts";

/**
 * Of the callers that read one `nextRunAt`, the first gets the run and the others null. While a run
 * is pending, the clock's next one stays due, and so starts once that one has ended.
 */
export function startRun(
  db: Database,
  { name, tick, sweep, refusal }: Wire.NewRun,
  maxUnfinished: number,
): Promise<Run | null> {
  return db.$transaction(async (tx) => {
    const schedule = await lockSchedule(tx, name);
    if (tick && schedule?.nextRunAt?.getTime() !== Date.parse(tick.dueAt)) return null;
    if (!schedule) throw noSuchSchedule(name);
    const pending = await tx.run.findFirst({ where: { scheduleName: name, verdict: "pending" } });
    if (pending && tick) return null;
    if (pending) {
      const advice = `Wait for its sweep, ${pending.sweepId}, or cancel that.`;
      throw new FluxfloorError("conflict", `A run of ${name} is in progress. ${advice}`);
    }
    if (tick) {
      await tx.schedule.update({ where: { name }, data: { nextRunAt: tick.nextRunAt ?? null } });
    }
    const now = new Date();
    const outcome = sweep
      ? {
          verdict: "pending",
          sweepId: (await createSubmission(tx, SWEEPS, sweep, maxUnfinished)).id,
        }
      : { verdict: "failed", error: refusal, judgedAt: now, notifyAt: now };
    const trigger = tick ? "clock" : "request";
    return runDocument(await tx.run.create({ data: { scheduleName: name, trigger, ...outcome } }));
  });
}
