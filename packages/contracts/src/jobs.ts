import type { AnalysisRequest } from "./analyses.ts";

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

/** The jobs that make up a sweep. The store knows which of them are still lacking. */
export type SweepJob = PrepareJob | BatchJob;

export interface AnalysisJob {
  kind: "analysis";
  key: string;
  sweepId: string;
  request: AnalysisRequest;
}

/** Scores a user's frames, which wait in the blob `cubeKey`. */
export interface ObservationJob {
  kind: "observation";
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
export type BlobJob = AnalysisJob | ObservationJob | InstrumentJob;

/** Searches a stored observation's frames. */
export interface ObserveJob {
  kind: "observe";
  observationId: string;
}

export type Job = SweepJob | BlobJob | ObserveJob;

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
 * batches are counted through all its sweeps, so it has the share of one. Each of its later sweeps is
 * prepared just before its first batch, which mostly falls to the worker that has compiled it.
 */
export function jobPriority(job: Job): number {
  const ahead = ("ahead" in job && job.ahead) || 0;
  if (job.kind !== "batch" && ahead === 0) return 0;
  return Math.min(ahead + (job.kind === "batch" ? job.index : 0) + 1, LAST_PRIORITY);
}
