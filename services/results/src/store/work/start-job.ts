import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Database } from "../../database/connect.ts";
import type { Sweep } from "../../generated/client.ts";
import { countStart } from "./count-start.ts";
import { findOpenSweep } from "./find-open-sweep.ts";

async function isLacking(db: Database, sweep: Sweep, batch: number | undefined): Promise<boolean> {
  if (batch === undefined) return sweep.preparation === null;
  if (sweep.preparation === null || batch >= sweep.batchesTotal) return false;
  return (await db.batch.count({ where: { sweepId: sweep.id, index: batch } })) === 0;
}

/** Whether the job is to run. */
export async function startJob(
  db: Database,
  { job, numericalVersion, lastFailure }: Wire.JobStart,
  maxStarts: number,
): Promise<boolean> {
  const now = new Date();
  const sweep = job && (await findOpenSweep(db, job.sweepId, numericalVersion));
  if (!sweep || !(await isLacking(db, sweep, job.batch))) return false;
  const { id } = sweep;
  const name = job.batch === undefined ? "preparing" : `batch ${job.batch}`;
  if (!(await countStart(db, id, name, maxStarts, lastFailure))) return false;
  if (job.batch === undefined) {
    const data = { status: "preparing", prepareStartedAt: now };
    await db.sweep.updateMany({ where: { id, status: "queued" }, data });
  } else if (!sweep.simulateStartedAt) {
    const data = { simulateStartedAt: now };
    await db.sweep.updateMany({ where: { id, simulateStartedAt: null }, data });
  }
  return true;
}
