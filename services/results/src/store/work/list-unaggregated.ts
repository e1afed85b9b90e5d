import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Queries } from "../../database/connect.ts";

/** The running sweeps that have batches which their limits do not rest on yet. */
export async function listUnaggregated(db: Queries): Promise<{ id: string; isWhole: boolean }[]> {
  return db.$queryRaw`
    SELECT id, datasets_done = datasets_total AS "isWhole" FROM sweeps
    WHERE status = 'running' AND datasets_done > datasets_in_limits
      AND numerical_version = ${NUMERICAL_VERSION}
    ORDER BY serial`;
}
