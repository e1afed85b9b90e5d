import type { Preparation, Terms } from "@fluxfloor/contracts";
import type { SweepJob } from "@fluxfloor/contracts/jobs";
import { chunksOf, fromWireJob, toWireJob, type Wire } from "@fluxfloor/contracts/rpc";
import type { Channel } from "./channel.ts";

export interface PreparationRecord {
  sweepId: string;
  numericalVersion: number;
  preparation: Preparation;
  /** The labels of the artifacts. */
  built: string[];
  reused: string[];
}

export interface BatchRecord {
  sweepId: string;
  index: number;
  numericalVersion: number;
  /** The library and kernel that computed it. */
  blas: string;
  terms: Terms;
}

/**
 * Each call can be repeated. Work for a sweep that is finished or gone, or that has another
 * numerical version, is dropped without an error.
 */
export interface WorkCalls {
  /** False where the job need not run. A job that has started too often fails its sweep here. */
  startJob(job: SweepJob, numericalVersion: number, lastFailure?: string): Promise<boolean>;
  /** Answers with the jobs to enqueue. */
  recordPreparation(record: PreparationRecord): Promise<SweepJob[]>;
  /** Answers with the jobs to enqueue. */
  recordBatch(record: BatchRecord): Promise<SweepJob[]>;
  /** How far a sweep's only batch has come. */
  recordProgress(sweepId: string, datasets: number): Promise<unknown>;
  /** The next jobs of every unfinished sweep, whether the queue still holds them or not. */
  listLackingJobs(numericalVersion: number): Promise<SweepJob[]>;
}

function* partsOf({ terms, ...rest }: BatchRecord): Generator<Wire.BatchPart> {
  let header: Wire.BatchHeader | undefined = { ...rest, shape: terms };
  for (const data of chunksOf(terms.values)) {
    yield { header, data };
    header = undefined;
  }
}

function jobsOf({ jobs }: Wire.Jobs): SweepJob[] {
  return jobs.map(fromWireJob);
}

export function workCalls(channel: Channel): WorkCalls {
  return {
    async startJob(job, numericalVersion, lastFailure) {
      const start = { job: toWireJob(job), numericalVersion, lastFailure };
      return (await channel.call("startJob", start)).proceed;
    },
    recordPreparation: ({ preparation, ...rest }) =>
      channel
        .call("recordPreparation", { ...rest, preparationJson: JSON.stringify(preparation) })
        .then(jobsOf),
    recordBatch: (record) => channel.upload("recordBatch", partsOf(record)).then(jobsOf),
    recordProgress: (sweepId, datasets) => channel.call("recordProgress", { sweepId, datasets }),
    listLackingJobs: (numericalVersion) =>
      channel.call("listLackingJobs", { numericalVersion }).then(jobsOf),
  };
}
