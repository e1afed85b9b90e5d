import type { Queries } from "../../database/connect.ts";
import type { Sweep } from "../../generated/client.ts";
import { UNFINISHED } from "../submissions/rows.ts";

/** The sweep, if it still takes work, and takes it from a worker of this numerical version. */
export function findOpenSweep(
  db: Queries,
  id: string,
  numericalVersion: number,
): Promise<Sweep | null> {
  return db.sweep.findUnique({ where: { id, numericalVersion, status: { in: UNFINISHED } } });
}
