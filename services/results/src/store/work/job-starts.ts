// A start is counted before the work begins, since a process that is killed reports nothing.
import type { Problem } from "@fluxfloor/contracts";
import {
  type BatchJob,
  ownerOf,
  type PrepareJob,
  type SubmissionJob,
} from "@fluxfloor/contracts/jobs";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Database } from "../../database/connect.ts";
import type { Sweep } from "../../generated/client.ts";
import { kindOf } from "../kinds.ts";
import { failSubmission } from "../submissions/finish.ts";
import { findRow, UNFINISHED } from "../submissions/rows.ts";
import { findOpenSweep } from "./find-open-sweep.ts";

type SweepJob = PrepareJob | BatchJob;

/** As people read it. */
function nameOf(job: SubmissionJob): string {
  if (job.kind === "batch") return `batch ${job.index}`;
  return job.kind === "prepare" ? "preparing" : "searching";
}

/** The job's sweep, if it still lacks the job. */
async function findLacking(db: Database, job: SweepJob, version: number): Promise<Sweep | false> {
  const sweep = await findOpenSweep(db, job.sweepId, version);
  if (!sweep) return false;
  if (job.kind === "prepare") return sweep.preparation === null && sweep;
  if (sweep.preparation === null || job.index >= sweep.batchesTotal) return false;
  return (await db.batch.count({ where: { sweepId: sweep.id, index: job.index } })) === 0 && sweep;
}

/** Which start of a sweep's job this is, or 0 where the sweep is gone. */
export async function countStart(db: Database, sweepId: string, job: string): Promise<number> {
  const [counted] = await db.$queryRaw<{ starts: number }[]>`
    INSERT INTO job_starts SELECT id, ${job}, 1 FROM sweeps WHERE id = ${sweepId}::uuid FOR KEY SHARE
    ON CONFLICT (sweep_id, job) DO UPDATE SET starts = job_starts.starts + 1
    RETURNING starts`;
  return counted?.starts ?? 0;
}

export function tooManyStarts(
  job: string,
  maxStarts: number,
  lastFailure: string = "The process that ran it died or fell silent, perhaps for lack of memory.",
): Pick<Problem, "code" | "detail"> {
  const detail = `The job "${job}" started ${maxStarts} times (FLUXFLOOR_MAX_JOB_STARTS) and never finished. ${lastFailure}`;
  return { code: "job-failed", detail };
}

async function startSweepJob(db: Database, job: SweepJob, version: number): Promise<number> {
  const [now, id] = [new Date(), job.sweepId];
  const sweep = await findLacking(db, job, version);
  if (!sweep) return 0;
  if (job.kind === "prepare") {
    const data = { status: "preparing", prepareStartedAt: now };
    await db.sweep.updateMany({ where: { id, status: "queued" }, data });
  } else if (!sweep.simulateStartedAt) {
    const data = { simulateStartedAt: now };
    await db.sweep.updateMany({ where: { id, simulateStartedAt: null }, data });
  }
  return countStart(db, id, nameOf(job));
}

async function startSearch(db: Database, id: string): Promise<number> {
  const [started] = await db.observation.updateManyAndReturn({
    where: { id, status: { in: UNFINISHED } },
    data: { status: "running", starts: { increment: 1 }, startedAt: new Date(), fractionDone: 0 },
  });
  return started?.starts ?? 0;
}

/** Which start this is, or 0 where the job is not to run. Too many starts fail its submission. */
export async function startJob(
  db: Database,
  { jobJson, numericalVersion, lastFailure }: Wire.JobStart,
  maxStarts: number,
): Promise<number> {
  const job: SubmissionJob = JSON.parse(jobJson);
  const owner = ownerOf(job);
  const start = await (job.kind === "observe"
    ? startSearch(db, owner.id)
    : startSweepJob(db, job, numericalVersion));
  if (start <= maxStarts) return start;
  const problem = tooManyStarts(nameOf(job), maxStarts, lastFailure);
  await failSubmission(db, kindOf(owner), owner.id, problem);
  return 0;
}

async function latestStart(db: Database, job: SubmissionJob): Promise<number | undefined> {
  if (job.kind === "observe") return (await findRow(db, "observation", job.observationId))?.starts;
  if (!(await findLacking(db, job, NUMERICAL_VERSION))) return undefined;
  const where = { sweepId: job.sweepId, job: nameOf(job) };
  return (await db.jobStart.findFirst({ where }))?.starts;
}

/**
 * A worker that was frozen past its time limit may wake after another has taken or done its job. So
 * only the latest start of a job that is still lacking fails the submission.
 */
export async function failJob(db: Database, failure: Wire.JobFailure): Promise<boolean> {
  const job: SubmissionJob = JSON.parse(failure.jobJson);
  if ((await latestStart(db, job)) !== failure.start) return false;
  const owner = ownerOf(job);
  return failSubmission(db, kindOf(owner), owner.id, JSON.parse(failure.problemJson));
}
