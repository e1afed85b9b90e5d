import type { Queries } from "../../database/connect.ts";
import type { Sweep } from "../../generated/client.ts";
import { findSweep, isUnfinished } from "../sweeps/find-sweep.ts";

/** The sweep, if it still takes work, and takes it from a worker of this numerical version. */
export async function findOpenSweep(
  db: Queries,
  id: string,
  numericalVersion: number,
): Promise<Sweep | undefined> {
  const sweep = await findSweep(db, id);
  return sweep?.numericalVersion === numericalVersion && isUnfinished(sweep) ? sweep : undefined;
}
