import type { Notice } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { judgedVerdict, runDocument } from "./list-runs.ts";

/** The unsent verdicts of the last day. Each is offered again after a pause that grows with age. */
export async function claimNotices(db: Queries, leaseSeconds: number): Promise<Notice[]> {
  const claimed = await db.$queryRaw<{ id: number }[]>`
    UPDATE runs
    SET notify_at = now() + greatest(make_interval(secs => ${leaseSeconds}), (now() - judged_at) / 4)
    WHERE id IN (
      SELECT id FROM runs WHERE notify_at <= now() AND judged_at > now() - interval '1 day'
      ORDER BY id LIMIT 10 FOR UPDATE SKIP LOCKED)
    RETURNING id`;
  if (claimed.length === 0) return [];
  const runs = await db.run.findMany({
    where: { id: { in: claimed.map(({ id }) => id) } },
    orderBy: { id: "asc" },
  });
  return runs.map((run) => ({
    id: run.id,
    schedule: run.scheduleName,
    // A run that is accepted before its notice is sent still tells what it found.
    run: runDocument({ ...run, verdict: judgedVerdict(run) }),
  }));
}
