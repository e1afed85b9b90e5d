import type { BatchJob, SweepJob } from "@fluxfloor/contracts/jobs";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Attempt } from "../attempt.ts";
import { ensureProgram } from "../inputs/program.ts";

/** Simulates and stores one batch. Returns the batches that are to follow it. */
export async function batch(attempt: Attempt, { sweepId, index }: BatchJob): Promise<SweepJob[]> {
  const { pool, results, metrics, blas, compute, persist } = attempt;
  await ensureProgram(attempt, sweepId);
  const { terms, kernelSeconds } = await compute((signal) => pool.simulate(sweepId, index, signal));
  metrics.kernelSeconds.inc(kernelSeconds);
  const record = { sweepId, index, numericalVersion: NUMERICAL_VERSION, blas, terms };
  return persist(() => results.recordBatch(record));
}
