import type { PrepareJob, SubmissionJob } from "@fluxfloor/contracts/jobs";
import { artifactsOf, NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Attempt } from "../attempt.ts";
import { storedInputs } from "../inputs/stored-inputs.ts";
import { withFiles } from "../inputs/with-files.ts";

/** Builds the artifacts that the store lacks. Returns the sweep's first batches. */
export async function prepare(attempt: Attempt, { sweepId }: PrepareJob): Promise<SubmissionJob[]> {
  const { pool, results, persist } = attempt;
  const { plan } = await persist(() => results.getPlan("sweep", sweepId));
  const { blobs, built, reused } = await storedInputs(attempt, plan, artifactsOf(plan));
  const { preparation, shared } = await withFiles(attempt, blobs, (files, signal) =>
    pool.prepare(plan, files, signal),
  );
  if (shared && !pool.has(sweepId)) await pool.keep(sweepId, plan.spec, shared, attempt.signal);
  const record = { sweepId, numericalVersion: NUMERICAL_VERSION, preparation, built, reused };
  return persist(() => results.recordPreparation(record));
}
