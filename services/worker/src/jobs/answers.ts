// The jobs for which a request is waiting. Each makes the bytes of its answer.
import type { Scoring } from "@fluxfloor/contracts";
import type { AnalysisJob, InstrumentJob, ScoringJob } from "@fluxfloor/contracts/jobs";
import { artifactsOfAnalysis } from "@fluxfloor/detection";
import type { Attempt } from "../attempt.ts";
import { ensureProgram } from "../inputs/program.ts";
import { storedInputs, storedVersion } from "../inputs/stored-inputs.ts";
import { withFiles } from "../inputs/with-files.ts";

export async function analysis(attempt: Attempt, job: AnalysisJob): Promise<Uint8Array> {
  const { child, results, persist } = attempt;
  const { sweepId, request } = job;
  child.warm();
  const { plan } = await persist(() => results.getPlan("sweep", sweepId));
  const { blobs } = await storedInputs(attempt, plan, artifactsOfAnalysis(plan, request));
  return withFiles(attempt, blobs, (files, signal) =>
    child.call("analysis", { plan, request, files }, signal),
  );
}

export async function scoring(attempt: Attempt, job: ScoringJob): Promise<Uint8Array> {
  const { pool, results, compute, persist } = attempt;
  await ensureProgram(attempt, job.sweepId);
  const cube = await persist(() => results.getBlob(job.cubeKey));
  const { terms, fit, warnings } = await compute((signal) => pool.score(job, cube.bytes, signal));
  const scored = await persist(() => results.scoreTerms(job.sweepId, terms));
  const answer: Scoring = { fit, ...scored, warnings: [...warnings, ...scored.warnings] };
  return Buffer.from(JSON.stringify(answer));
}

export async function instrument(attempt: Attempt, job: InstrumentJob): Promise<Uint8Array> {
  attempt.child.warm();
  const blob = await storedVersion(attempt, job.digest);
  return withFiles(attempt, [blob], (files, signal) =>
    attempt.child.call("instrument", { job, files }, signal),
  );
}
