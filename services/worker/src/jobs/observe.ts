import { uploadsIn } from "@fluxfloor/contracts";
import type { ObserveJob, SubmissionJob } from "@fluxfloor/contracts/jobs";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import { version } from "../../../../package.json";
import type { Attempt } from "../attempt.ts";
import { storedInputs, storedVersion } from "../inputs/stored-inputs.ts";
import { withFiles } from "../inputs/with-files.ts";

/** Searches an observation's frames, and stores what it finds. No job follows it. */
export async function observe(attempt: Attempt, job: ObserveJob): Promise<SubmissionJob[]> {
  const { child, results, persist, blas } = attempt;
  const id = job.observationId;
  child.warm();
  const { plan } = await persist(() => results.getPlan("observation", id));
  const { blobs } = await storedInputs(attempt, plan, []);
  for (const digest of uploadsIn(plan.spec)) blobs.push(await storedVersion(attempt, digest));
  const report = (done: number): unknown => results.recordProgress(job, done).catch(() => {});
  const { findings, maps } = await withFiles(attempt, blobs, (files, signal) =>
    child.call("observation", { plan, files }, signal, report),
  );
  const { key } = await persist(() =>
    results.putBlob({ kind: "maps", label: `maps of ${id}` }, maps),
  );
  const provenance = { version, numericalVersion: NUMERICAL_VERSION, blas: [blas] };
  await persist(() => results.recordFindings(id, { findings, mapsKey: key, provenance }));
  return [];
}
