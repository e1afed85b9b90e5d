import type { BatchJob, ObserveJob } from "@fluxfloor/contracts/jobs";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";

/** Notes how far a submission's only job has come, which would otherwise show nothing until it ends. */
export function recordProgress(db: Queries, { jobJson, done }: Wire.Progress): Promise<unknown> {
  const job: BatchJob | ObserveJob = JSON.parse(jobJson);
  if (job.kind === "observe") {
    return db.observation.updateMany({
      where: { id: job.observationId, status: "running", fractionDone: { lt: done } },
      data: { fractionDone: done, progressedAt: new Date() },
    });
  }
  const isOnlyBatch = { batchesTotal: 1, batchesDone: 0 };
  return db.sweep.updateMany({
    where: { id: job.sweepId, status: "running", ...isOnlyBatch, datasetsUnderWay: { lt: done } },
    data: { datasetsUnderWay: done, lastBatchAt: new Date() },
  });
}
