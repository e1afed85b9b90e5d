import type { AnalysisRequest } from "./analyses.ts";

export interface PrepareJob {
  kind: "prepare";
  sweepId: string;
}

export interface BatchJob {
  kind: "batch";
  sweepId: string;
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

export type Job = SweepJob | BlobJob;

/** Equal for equal work, so that the queue holds it once. */
export function jobId(job: Job): string {
  if (job.kind === "prepare") return `prepare-${job.sweepId}`;
  if (job.kind === "batch") return `batch-${job.sweepId}-${job.index}`;
  return `${job.kind}-${job.key}`;
}

/** Lower goes first: early batches of any sweep before late ones, so no small sweep waits. */
export function jobPriority(job: Job): number {
  return job.kind === "batch" ? job.index + 1 : 0;
}
