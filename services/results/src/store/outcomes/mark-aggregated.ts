import type { Warning } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";

/** Records how many datasets the limits rest on, and their warnings. False where the sweep no longer runs. */
export async function markAggregated(
  tx: Queries,
  id: string,
  datasets: number,
  warnings: Warning[],
): Promise<boolean> {
  const { count } = await tx.sweep.updateMany({
    where: { id, status: "running" },
    data: { datasetsInLimits: datasets, limitWarnings: JSON.stringify(warnings) },
  });
  return count > 0;
}
