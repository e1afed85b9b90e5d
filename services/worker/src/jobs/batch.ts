import type { BatchJob, SubmissionJob } from "@fluxfloor/contracts/jobs";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Attempt } from "../attempt.ts";
import { ensureProgram } from "../inputs/program.ts";

const PROGRESS_MS = 1000;

/** Simulates and stores one batch. Returns the batches that are to follow it. */
export async function batch(attempt: Attempt, job: BatchJob): Promise<SubmissionJob[]> {
  const { sweepId, index } = job;
  const { pool, results, metrics, blas, compute, persist } = attempt;
  await ensureProgram(attempt, sweepId);
  const report = (): unknown => results.recordProgress(job, pool.datasetsDone()).catch(() => {});
  const reporting = index === 0 ? setInterval(report, PROGRESS_MS) : undefined;
  const { terms, kernelSeconds } = await compute((signal) =>
    pool.simulate(sweepId, index, signal),
  ).finally(() => clearInterval(reporting));
  metrics.kernelSeconds.inc(kernelSeconds);
  const record = { sweepId, index, numericalVersion: NUMERICAL_VERSION, blas, terms };
  return persist(() => results.recordBatch(record));
}
