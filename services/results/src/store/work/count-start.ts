import type { Database } from "../../database/connect.ts";
import { failSweep } from "../sweeps/fail-sweep.ts";

/**
 * Counts a start before the work begins, since a process that is killed reports nothing.
 * False where the job has started too often, which fails its sweep, or the sweep is gone.
 */
export async function countStart(
  db: Database,
  sweepId: string,
  job: string,
  maxStarts: number,
  lastFailure: string = "The process that ran it died or fell silent, perhaps for lack of memory.",
): Promise<boolean> {
  const [counted] = await db.$queryRaw<{ starts: number }[]>`
    INSERT INTO job_starts SELECT id, ${job}, 1 FROM sweeps WHERE id = ${sweepId}::uuid FOR KEY SHARE
    ON CONFLICT (sweep_id, job) DO UPDATE SET starts = job_starts.starts + 1
    RETURNING starts`;
  if (!counted) return false;
  if (counted.starts <= maxStarts) return true;
  const detail = `The job "${job}" started ${maxStarts} times (FLUXFLOOR_MAX_JOB_STARTS) and never finished. ${lastFailure}`;
  await failSweep(db, sweepId, { code: "job-failed", detail });
  return false;
}
