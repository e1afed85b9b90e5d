import type { BatchJob, PrepareJob } from "@fluxfloor/contracts/jobs";
import type { Queries } from "../../database/connect.ts";
import { UNFINISHED } from "../submissions/rows.ts";

/** How many of a sweep's batches are in the queue at once. Each one stored lets in another. */
export const BATCH_WINDOW = 256;

/** About how many jobs one answer holds, when many sweeps share it. */
const MOST_JOBS = 2048;

/** The first jobs that each unfinished sweep lacks, oldest sweep first. */
export async function listLackingJobs(
  db: Queries,
  numericalVersion: number,
): Promise<(PrepareJob | BatchJob)[]> {
  const sweeps = await db.sweep.count({ where: { status: { in: UNFINISHED }, numericalVersion } });
  if (sweeps === 0) return [];
  const each = Math.min(BATCH_WINDOW, Math.ceil(MOST_JOBS / sweeps));
  const rows = await db.$queryRaw<{ sweepId: string; batch: number | null; ahead: number }[]>`
    SELECT id AS "sweepId", batch, batches_ahead AS ahead FROM sweeps
    LEFT JOIN LATERAL (
      SELECT batch FROM generate_series(0, least(batches_total, batches_done + ${each}) - 1) batch
      WHERE status = 'running'
        AND NOT EXISTS (SELECT FROM batches WHERE sweep_id = sweeps.id AND index = batch)
    ) lacking ON true
    WHERE status = ANY(${UNFINISHED}) AND numerical_version = ${numericalVersion}
      AND (status <> 'running' OR batch IS NOT NULL)
    ORDER BY serial, batch`;
  return rows.map(({ batch, ...job }) =>
    batch === null ? { kind: "prepare", ...job } : { kind: "batch", ...job, index: batch },
  );
}
