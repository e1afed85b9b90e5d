import { FluxfloorError, isFinished, type SweepStatus, toProblem } from "@fluxfloor/contracts";
import { type BlobJob, type Job, ownerOf, type SubmissionJob } from "@fluxfloor/contracts/jobs";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import { type Attempt, Interruption } from "../attempt.ts";
import { buildOnce } from "../inputs/build-once.ts";
import { analysis, instrument, scoring } from "./answers.ts";
import { batch } from "./batch.ts";
import { observe } from "./observe.ts";
import { prepare } from "./prepare.ts";

const WATCH_MS = 2000;

/** Each does part of a submission, and gives the jobs that follow. */
const STEPS = { prepare, batch, observe };
/** Each makes the bytes of an answer for which a request is waiting. */
const ANSWERS = { analysis, scoring, instrument };

/** The job's submission was cancelled, has failed or is gone. */
class Unwanted extends Interruption {}

function isStep(job: Job): job is SubmissionJob {
  return job.kind in STEPS;
}

/** Aborts the attempt once nobody wants its result. Returns a function that ends the watch. */
function watchSubmission({ results, abort }: Attempt, job: Job): () => void {
  if (job.kind === "instrument") return () => {};
  const { kind, id } = ownerOf(job);
  const check = (status: SweepStatus | null): void => {
    if (status && !(isStep(job) && isFinished(status))) return;
    abort(new Unwanted(`The ${kind} is ${status ?? "deleted"}.`));
  };
  const timer = setInterval(() => results.getStatus(kind, id).then(check, () => {}), WATCH_MS);
  return () => clearInterval(timer);
}

async function step(attempt: Attempt, job: SubmissionJob): Promise<void> {
  await attempt.queue
    .enqueue(await STEPS[job.kind](attempt, job as never))
    .catch((err) => attempt.log.warn({ err }, "the next batches are left to the reconciler"));
}

async function answer(attempt: Attempt, job: BlobJob): Promise<void> {
  const sweepId = "sweepId" in job ? job.sweepId : undefined;
  await buildOnce(attempt, { key: job.key, kind: "analysis", label: job.kind, sweepId }, () =>
    ANSWERS[job.kind](attempt, job as never),
  );
}

/**
 * A coded error would only come again, so it ends the submission. Anything else is thrown for the
 * queue to try again, until the store finds that the job has started too often.
 */
async function settleFailure(
  attempt: Attempt,
  job: Job,
  start: number,
  error: unknown,
): Promise<void> {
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
  if (!isStep(job)) return;
  if (!(error instanceof FluxfloorError) || code === "internal") throw error;
  await results.failJob(job, start, error);
}

export async function runJob(attempt: Attempt, job: Job, lastFailure?: string): Promise<void> {
  const { results, log, metrics, persist } = attempt;
  const stopTimer = metrics.jobSeconds.startTimer({ kind: job.kind });
  const start = isStep(job)
    ? await persist(() => results.startJob(job, NUMERICAL_VERSION, lastFailure))
    : 1;
  if (start === 0) return;
  log.info("job started");
  const stopWatching = watchSubmission(attempt, job);
  try {
    await (isStep(job) ? step(attempt, job) : answer(attempt, job));
    log.info({ seconds: stopTimer() }, "job finished");
  } catch (error) {
    await settleFailure(attempt, job, start, error);
  } finally {
    stopWatching();
  }
}
