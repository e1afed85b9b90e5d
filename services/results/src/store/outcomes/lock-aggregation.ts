import type { Queries } from "../../database/connect.ts";

/** Waits until no other transaction, of any replica, writes this sweep's limits. */
export async function lockAggregation(tx: Queries, sweepId: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${sweepId}, 0))`;
}
