import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Database } from "../../database/connect.ts";
import { lockAggregation } from "../outcomes/lock-aggregation.ts";
import { UNFINISHED } from "../submissions/rows.ts";
import { blobKeysOf } from "./kind.ts";

const AFRESH = {
  status: "queued",
  numericalVersion: NUMERICAL_VERSION,
  preparation: null,
  blas: [],
  batchesDone: 0,
  datasetsDone: 0,
  datasetsUnderWay: 0,
  datasetsInLimits: 0,
  prepareStartedAt: null,
  preparedAt: null,
  simulateStartedAt: null,
  lastBatchAt: null,
};

/**
 * After an upgrade no worker of an unfinished sweep's numerical version is left, and versions must
 * not mix. So such a sweep starts again from nothing. Gives their ids.
 */
export async function restartOutdatedSweeps(db: Database): Promise<string[]> {
  const outdated = { status: { in: UNFINISHED }, numericalVersion: { lt: NUMERICAL_VERSION } };
  const sweeps = await db.sweep.findMany({ where: outdated, select: { id: true, plan: true } });
  for (const { id, plan } of sweeps) {
    await db.$transaction(async (tx) => {
      await lockAggregation(tx, id);
      const data = { ...AFRESH, blobKeys: blobKeysOf(JSON.parse(plan)) };
      const { count } = await tx.sweep.updateMany({ where: { id, ...outdated }, data });
      if (count === 0) return;
      const own = { where: { sweepId: id } };
      await tx.jobStart.deleteMany(own);
      await tx.batch.deleteMany(own);
      await tx.termChunk.deleteMany(own);
      await tx.limit.deleteMany(own);
      await tx.cellRates.deleteMany(own);
    });
  }
  return sweeps.map(({ id }) => id);
}
