import {
  type Findings,
  type Preparation,
  type Provenance,
  type Terms,
  toProblem,
} from "@fluxfloor/contracts";
import type { BatchJob, ObserveJob, SubmissionJob } from "@fluxfloor/contracts/jobs";
import { chunksOf, type Wire } from "@fluxfloor/contracts/rpc";
import { type Channel, callJson } from "./channel.ts";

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

interface FindingsRecord {
  findings: Findings;
  /** The blob that holds its maps. */
  mapsKey: string;
  provenance: Provenance;
}

/**
 * Each call can be repeated. Work for a submission that is finished or gone, or for a sweep of
 * another numerical version, is dropped without an error. Jobs in an answer are to be enqueued.
 */
export interface WorkCalls {
  /** Which start this is, or 0 where the job need not run. Too many fail its submission here. */
  startJob(job: SubmissionJob, numericalVersion: number, lastFailure?: string): Promise<number>;
  /** Fails the job's submission, unless the job is done or `start` is no longer its latest. */
  failJob(job: SubmissionJob, start: number, error: unknown): Promise<unknown>;
  /** The datasets that a sweep's only batch has done, or the share of an observation's search. */
  recordProgress(job: BatchJob | ObserveJob, done: number): Promise<unknown>;
  recordPreparation(record: PreparationRecord): Promise<SubmissionJob[]>;
  recordBatch(record: BatchRecord): Promise<SubmissionJob[]>;
  recordFindings(observationId: string, record: FindingsRecord): Promise<unknown>;
  /** The next jobs of every unfinished submission, whether the queue still holds them or not. */
  listLackingJobs(numericalVersion: number): Promise<SubmissionJob[]>;
  /** Makes the sweeps that studies need next. `askSoon` holds while any study is unfinished. */
  advanceStudies(): Promise<{ jobs: SubmissionJob[]; askSoon: boolean }>;
}

function* partsOf({ terms, ...rest }: BatchRecord): Generator<Wire.BatchPart> {
  let header: Wire.BatchHeader | undefined = { ...rest, shape: terms };
  for (const data of chunksOf(terms.values)) {
    yield { header, data };
    header = undefined;
  }
}

export function workCalls(channel: Channel): WorkCalls {
  const json = JSON.stringify;
  return {
    async startJob(job, numericalVersion, lastFailure) {
      const request = { jobJson: json(job), numericalVersion, lastFailure };
      return (await channel.call("startJob", request)).start;
    },
    failJob: (job, start, error) =>
      channel.call("failJob", { jobJson: json(job), start, problemJson: json(toProblem(error)) }),
    recordProgress: (job, done) => channel.call("recordProgress", { jobJson: json(job), done }),
    recordPreparation: ({ preparation, ...rest }) =>
      callJson(channel, "recordPreparation", { ...rest, preparationJson: json(preparation) }),
    recordBatch: async (record) =>
      JSON.parse((await channel.upload("recordBatch", partsOf(record))).json),
    recordFindings: (id, { findings, mapsKey, provenance }) =>
      channel.call("recordFindings", {
        id,
        mapsKey,
        findingsJson: json(findings),
        provenanceJson: json(provenance),
      }),
    listLackingJobs: (numericalVersion) =>
      callJson(channel, "listLackingJobs", { numericalVersion }),
    advanceStudies: () => callJson(channel, "advanceStudies", {}),
  };
}
