import type { Spec } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";

export function totalsOf(
  { batchSize }: Spec,
  datasets: number,
): { batchesTotal: number; datasetsTotal: number } {
  return { batchesTotal: Math.ceil(datasets / batchSize), datasetsTotal: datasets };
}

/** Gives a sweep with a precision its next round, which ends with an aggregation of its own. */
export async function extendSweep(
  tx: Queries,
  id: string,
  spec: Spec,
  datasets: number,
): Promise<void> {
  await tx.sweep.updateMany({ where: { id }, data: totalsOf(spec, datasets) });
  await tx.jobStart.deleteMany({ where: { sweepId: id, job: "aggregating" } });
}
