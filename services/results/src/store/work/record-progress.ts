import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";

/** Notes how far a sweep's only batch has come, which would otherwise show nothing until it ends. */
export async function recordProgress(
  db: Queries,
  { sweepId, datasets }: Wire.Progress,
): Promise<void> {
  await db.sweep.updateMany({
    where: {
      id: sweepId,
      status: "running",
      batchesTotal: 1,
      batchesDone: 0,
      datasetsUnderWay: { lt: datasets },
    },
    data: { datasetsUnderWay: datasets, lastBatchAt: new Date() },
  });
}
