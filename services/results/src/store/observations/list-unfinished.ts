import type { Queries } from "../../database/connect.ts";
import { UNFINISHED } from "../sweeps/find-sweep.ts";

/** The observations that need a job, oldest first. */
export async function listUnfinishedObservations(db: Queries): Promise<string[]> {
  const rows = await db.observation.findMany({
    where: { status: { in: UNFINISHED } },
    select: { id: true },
    orderBy: { serial: "asc" },
  });
  return rows.map(({ id }) => id);
}
