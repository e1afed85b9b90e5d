import { FluxfloorError, isFinished, type SweepStatus, toProblem } from "@fluxfloor/contracts";
import type { BlobJob, Job, SweepJob } from "@fluxfloor/contracts/jobs";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import { type Attempt, Interruption } from "../attempt.ts";
import { buildOnce } from "../inputs/build-once.ts";
import { analysis, instrument, observation } from "./answers.ts";
import { batch } from "./batch.ts";
import { runObservation } from "./observe.ts";
import { prepare } from "./prepare.ts";

const WATCH_MS = 2000;

/** The job's sweep was cancelled, has failed or is gone. */
class Unwanted extends Interruption {}

function isSweepJob(job: Job): job is SweepJob {
  return job.kind === "prepare" || job.kind === "batch";
}

/** Aborts the attempt once nobody wants its result. Returns a function that ends the watch. */
function watchSweep({ results, abort }: Attempt, job: Job): () => void {
  if (!("sweepId" in job)) return () => {};
  const check = (status: SweepStatus | undefined): void => {
    if (status && !(isSweepJob(job) && isFinished(status))) return;
    abort(new Unwanted(`The sweep is ${status ?? "deleted"}.`));
  };
  const timer = setInterval(() => results.getStatus(job.sweepId).then(check, () => {}), WATCH_MS);
  return () => clearInterval(timer);
}

async function advanceSweep(attempt: Attempt, job: SweepJob): Promise<void> {
  const next = await (job.kind === "prepare" ? prepare(attempt, job) : batch(attempt, job));
  await attempt.queue
    .enqueue(next)
    .catch((err) => attempt.log.warn({ err }, "the next batches are left to the reconciler"));
}

async function answer(attempt: Attempt, job: BlobJob): Promise<void> {
  const sweepId = "sweepId" in job ? job.sweepId : undefined;
  await buildOnce(attempt, { key: job.key, kind: "analysis", label: job.kind, sweepId }, () => {
    if (job.kind === "analysis") return analysis(attempt, job);
    return job.kind === "observation" ? observation(attempt, job) : instrument(attempt, job);
  });
}

/**
 * A coded error would only come again, so it ends the sweep. Anything else is thrown for the queue
 * to try again, until the store finds that the job has started too often.
 */
async function settleFailure(attempt: Attempt, job: Job, error: unknown): Promise<void> {
  const { results, log, metrics } = attempt;
  if (error instanceof Interruption) {
    log.info({ reason: error.message }, "job interrupted");
    if (error instanceof Unwanted) return;
    throw error;
  }
  const { code } = toProblem(error);
  metrics.failures.inc({ kind: job.kind, code });
  log.error({ err: error }, "job failed");
  // Whoever waits for an answer has had the error through its claim.
  if (!isSweepJob(job)) return;
  if (!(error instanceof FluxfloorError) || code === "internal") throw error;
  // A worker that was frozen past the time limit may find that another has done its job.
  if (code === "job-failed" && !(await results.startJob(job, NUMERICAL_VERSION))) return;
  await results.failSweep(job.sweepId, error);
}

export async function runJob(attempt: Attempt, job: Job, lastFailure?: string): Promise<void> {
  if (job.kind === "observe") return runObservation(attempt, job, lastFailure);
  const { results, log, metrics, persist } = attempt;
  const stopTimer = metrics.jobSeconds.startTimer({ kind: job.kind });
  if (isSweepJob(job)) {
    if (!(await persist(() => results.startJob(job, NUMERICAL_VERSION, lastFailure)))) return;
  }
  log.info("job started");
  const stopWatching = watchSweep(attempt, job);
  try {
    await (isSweepJob(job) ? advanceSweep(attempt, job) : answer(attempt, job));
    log.info({ seconds: stopTimer() }, "job finished");
  } catch (error) {
    await settleFailure(attempt, job, error);
  } finally {
    stopWatching();
  }
}
