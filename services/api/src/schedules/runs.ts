import {
  ERRORS,
  FluxfloorError,
  type Run,
  type ScheduleDocument,
  type Sweep,
} from "@fluxfloor/contracts";
import type { NewRun, ResultsClient } from "@fluxfloor/runtime";
import type { Context } from "../context.ts";
import { enqueueOrLeave, planSubmission } from "../submissions/submit.ts";
import { SWEEPS } from "../sweeps/kind.ts";
import { nextRunAfter } from "./cron.ts";

/** A sweep that no longer fits its instrument is a failed run, which people then hear of. */
async function planOrRefuse(context: Context, sweep: Sweep): Promise<NewRun["outcome"]> {
  try {
    return { sweep: await planSubmission(context, SWEEPS, { request: sweep, body: sweep }) };
  } catch (error) {
    if (!(error instanceof FluxfloorError) || ERRORS[error.code].status >= 500) throw error;
    return { refusal: error.message };
  }
}

/** Without a tick it is a run on request. Undefined where the tick is not this caller's to run. */
export async function startRun(
  context: Context,
  { name, sweep }: ScheduleDocument,
  tick?: NewRun["tick"],
): Promise<Run | undefined> {
  const outcome = await planOrRefuse(context, { name, ...sweep });
  const run = await context.results.startRun({ name, tick, outcome });
  if (run) context.log.info({ schedule: name, sweepId: run.sweepId }, "run started");
  if (run?.sweepId) await enqueueOrLeave(context, [{ kind: "prepare", sweepId: run.sweepId }]);
  return run;
}

/** The next time is counted from now, so however many were missed, one run makes up for them. */
export async function startIfDue(context: Context, schedule: ScheduleDocument): Promise<void> {
  const [now, dueAt] = [new Date(), schedule.nextRunAt];
  if (dueAt === null || new Date(dueAt) > now) return;
  await startRun(context, schedule, { dueAt, nextRunAt: nextRunAfter(schedule, now) });
}

export async function allSchedules(results: ResultsClient): Promise<ScheduleDocument[]> {
  const schedules: ScheduleDocument[] = [];
  let cursor: string | undefined;
  do {
    const page = await results.listSchedules({ cursor });
    schedules.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  return schedules;
}
