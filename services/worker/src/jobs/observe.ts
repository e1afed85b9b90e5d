import {
  FluxfloorError,
  hasCode,
  isFinished,
  type ObservationPlan,
  toProblem,
  uploadsIn,
} from "@fluxfloor/contracts";
import type { ObserveJob } from "@fluxfloor/contracts/jobs";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import { version } from "../../../../package.json";
import { type Attempt, Interruption } from "../attempt.ts";
import { storedInputs, storedVersion } from "../inputs/stored-inputs.ts";
import { withFiles } from "../inputs/with-files.ts";

const WATCH_MS = 2000;

async function search(attempt: Attempt, id: string, plan: ObservationPlan): Promise<void> {
  const { child, results, persist, blas } = attempt;
  child.warm();
  const { blobs } = await storedInputs(attempt, plan, []);
  for (const digest of uploadsIn(plan.spec)) blobs.push(await storedVersion(attempt, digest));
  const { findings, maps } = await withFiles(attempt, blobs, (files, signal) =>
    child.call("observation", { plan, files }, signal),
  );
  const { key } = await persist(() =>
    results.putBlob({ kind: "maps", label: `maps of ${id}` }, maps),
  );
  const provenance = { version, numericalVersion: NUMERICAL_VERSION, blas: [blas] };
  await persist(() => results.completeObservation(id, { findings, mapsKey: key, provenance }));
}

/** A coded error ends the observation. Any other is thrown, for the queue to try again. */
export async function runObservation(
  attempt: Attempt,
  { observationId: id }: ObserveJob,
  lastFailure?: string,
): Promise<void> {
  const { results, log, metrics, persist } = attempt;
  const plan = await persist(() => results.startObservation(id, lastFailure));
  if (!plan) return;
  log.info({ observationId: id }, "job started");
  const stopTimer = metrics.jobSeconds.startTimer({ kind: "observe" });
  const unwanted = new Interruption("The observation is finished or deleted.");
  const watch = setInterval(async () => {
    const isOver = await results.getObservation(id).then(
      ({ status }) => isFinished(status),
      (error) => hasCode(error, "not-found"),
    );
    if (isOver) attempt.abort(unwanted);
  }, WATCH_MS);
  try {
    await search(attempt, id, plan);
    log.info({ observationId: id, seconds: stopTimer() }, "job finished");
  } catch (error) {
    if (error === unwanted) return;
    if (error instanceof Interruption) throw error;
    const { code } = toProblem(error);
    metrics.failures.inc({ kind: "observe", code });
    log.error({ observationId: id, err: error }, "job failed");
    if (!(error instanceof FluxfloorError) || code === "internal") throw error;
    await persist(() => results.failObservation(id, error));
  } finally {
    clearInterval(watch);
  }
}
