import type { AnalysisRequest } from "./analyses.ts";
import type { SubmissionKind } from "./submissions.ts";

interface OfSweep {
  sweepId: string;
  /** In a study, how many batches its earlier sweeps have. */
  ahead?: number;
}

export interface PrepareJob extends OfSweep {
  kind: "prepare";
}

export interface BatchJob extends OfSweep {
  kind: "batch";
  index: number;
}

/** Searches a stored observation's frames. */
export interface ObserveJob {
  kind: "observe";
  observationId: string;
  /** How many unfinished observations were submitted before it. */
  ahead?: number;
  /** It would keep other jobs waiting, so it has a queue of its own and runs beside them. */
  isLong?: boolean;
}

/** The jobs that make up a submission. The store knows which of them are still lacking. */
export type SubmissionJob = PrepareJob | BatchJob | ObserveJob;

export interface AnalysisJob {
  kind: "analysis";
  key: string;
  sweepId: string;
  request: AnalysisRequest;
}

/** Scores a user's frames, which wait in the blob `cubeKey`. */
export interface ScoringJob {
  kind: "scoring";
  key: string;
  sweepId: string;
  cubeKey: string;
  /** The sweep's datasets come from earlier numerical code. */
  isOutdated: boolean;
}

/** Draws an instrument's images, or exports it as a file. */
export interface InstrumentJob {
  kind: "instrument";
  key: string;
  digest: string;
  product: "image" | "npz" | "fits";
}

/** A job whose answer is the blob `key`, for which a request is waiting. */
export type BlobJob = AnalysisJob | ScoringJob | InstrumentJob;

export type Job = SubmissionJob | BlobJob;

/** The submission that a job works for. */
export function ownerOf(job: Exclude<Job, InstrumentJob>): { kind: SubmissionKind; id: string } {
  return job.kind === "observe"
    ? { kind: "observation", id: job.observationId }
    : { kind: "sweep", id: job.sweepId };
}

/** Equal for equal work, so that the queue holds it once. */
export function jobId(job: Job): string {
  if (job.kind === "prepare") return `prepare-${job.sweepId}`;
  if (job.kind === "batch") return `batch-${job.sweepId}-${job.index}`;
  if (job.kind === "observe") return `observe-${job.observationId}`;
  return `${job.kind}-${job.key}`;
}

/** The last that BullMQ takes. */
const LAST_PRIORITY = 2 ** 21 - 1;

/**
 * Lower goes first: early batches of any sweep before late ones, so no small sweep waits. A study's
 * batches are counted through all its sweeps, so it has the share of one, as has a backlog of
 * observations. Each of a study's later sweeps is prepared just before its first batch, which mostly
 * falls to the worker that has compiled it.
 */
export function jobPriority(job: Job): number {
  const ahead = ("ahead" in job && job.ahead) || 0;
  if (job.kind !== "batch" && ahead === 0) return 0;
  return Math.min(ahead + (job.kind === "batch" ? job.index : 0) + 1, LAST_PRIORITY);
}
