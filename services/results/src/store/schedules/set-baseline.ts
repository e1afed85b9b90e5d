import { FluxfloorError, type ScheduleDocument } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Database } from "../../database/connect.ts";
import { requireRow } from "../submissions/rows.ts";
import { judgedVerdict } from "./list-runs.ts";
import { lockSchedule } from "./lock-schedule.ts";
import { noSuchSchedule, readSchedule } from "./read-schedule.ts";

/**
 * The accepted run's verdict becomes `baseline`, which ends its alarm. A run that was accepted
 * earlier gets back the verdict that it was given when it ended.
 */
export function setBaseline(
  db: Database,
  { name, sweepId }: Wire.Baseline,
): Promise<ScheduleDocument> {
  return db.$transaction(async (tx) => {
    if (!(await lockSchedule(tx, name))) throw noSuchSchedule(name);
    const { status } = await requireRow(tx, "sweep", sweepId);
    for (const run of await tx.run.findMany({
      where: { scheduleName: name, verdict: "baseline" },
    })) {
      await tx.run.update({ where: { id: run.id }, data: { verdict: judgedVerdict(run) } });
    }
    const { count } = await tx.run.updateMany({
      where: { scheduleName: name, sweepId },
      data: { verdict: "baseline" },
    });
    if (count === 0 || status !== "completed") {
      const cause = count === 0 ? `is not a run of ${name}` : `is ${status}`;
      const advice = "A baseline is a completed run of its schedule.";
      throw new FluxfloorError("conflict", `Sweep ${sweepId} ${cause}. ${advice}`);
    }
    await tx.schedule.update({ where: { name }, data: { baselineSweepId: sweepId } });
    return readSchedule(tx, name);
  });
}
