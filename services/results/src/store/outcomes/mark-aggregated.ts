import type { Queries } from "../../database/connect.ts";

/** Records how many datasets the limits rest on. False where the sweep no longer runs. */
export async function markAggregated(tx: Queries, id: string, datasets: number): Promise<boolean> {
  const { count } = await tx.sweep.updateMany({
    where: { id, status: "running" },
    data: { datasetsInLimits: datasets },
  });
  return count > 0;
}
