import type { BatchJob } from "@fluxfloor/contracts/jobs";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { findOpenSweep } from "./find-open-sweep.ts";
import { BATCH_WINDOW } from "./list-lacking-jobs.ts";

/** The first preparation stays, so every batch rests on the same. Gives the first batches. */
export async function recordPreparation(
  db: Queries,
  { sweepId, numericalVersion, preparationJson, built, reused }: Wire.PreparationRecord,
): Promise<BatchJob[]> {
  const sweep = await findOpenSweep(db, sweepId, numericalVersion);
  if (!sweep) return [];
  await db.sweep.updateMany({
    where: { id: sweepId, numericalVersion, status: { in: ["queued", "preparing"] } },
    data: {
      status: "running",
      preparation: preparationJson,
      artifactsBuilt: built,
      artifactsReused: reused,
      preparedAt: new Date(),
    },
  });
  const length = Math.min(sweep.batchesTotal, BATCH_WINDOW);
  const ahead = sweep.batchesAhead;
  return Array.from({ length }, (_, index) => ({ kind: "batch", sweepId, index, ahead }));
}
