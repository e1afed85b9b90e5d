import { isFinished, type SweepDocument } from "@fluxfloor/contracts";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Context } from "../context.ts";

/** The sweep is stored by now, so a queue that is down only delays it. */
export async function enqueueSweep({ queue, log }: Context, sweepId: string): Promise<void> {
  await queue
    .enqueue([{ kind: "prepare", sweepId }])
    .catch((err) => log.warn({ err, sweepId }, "the sweep is left to the reconciler"));
}

/** Every replica tries to enqueue what unfinished sweeps lack, so each knows if that fails. */
export function withQueueWarning({ queue }: Context, sweep: SweepDocument): SweepDocument {
  const { reason } = queue.failures();
  if (reason === undefined || isFinished(sweep.status)) return sweep;
  const message = `${reason.replace(/\.?$/, ".")} The sweep is stored, and goes on once that is mended.`;
  return { ...sweep, warnings: [...sweep.warnings, { code: "not-enqueued", message }] };
}

/** Small enough for the queue to take within its deadline. */
const JOBS_AT_ONCE = 500;

/** Enqueues whatever unfinished sweeps lack. The queue ignores the jobs that it still holds. */
export async function reconcileSweeps({ queue, results, draining }: Context): Promise<void> {
  const jobs = await results.listLackingJobs(NUMERICAL_VERSION);
  for (let first = 0; first < jobs.length && !draining.aborted; first += JOBS_AT_ONCE) {
    await queue.enqueue(jobs.slice(first, first + JOBS_AT_ONCE));
  }
}
