import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";

/** The jobs, with how many batches of its study go before each one's sweep. */
export async function placeJobs(db: Queries, jobs: Wire.SweepJob[]): Promise<Wire.Jobs> {
  if (jobs.length === 0) return { jobs };
  const ids = [...new Set(jobs.map(({ sweepId }) => sweepId))];
  const behind = await db.$queryRaw<{ id: string; ahead: number }[]>`
    SELECT id, batches_ahead AS ahead FROM sweeps
    WHERE id = ANY(${ids}::uuid[]) AND batches_ahead > 0`;
  const places = new Map(behind.map(({ id, ahead }) => [id, ahead]));
  return { jobs: jobs.map((job) => ({ ...job, ahead: places.get(job.sweepId) })) };
}
