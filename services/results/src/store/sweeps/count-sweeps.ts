import { sweepStatusSchema } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";

/** How many sweeps have each status. */
export async function countSweeps(db: Queries): Promise<[status: string, count: number][]> {
  const groups = await db.sweep.groupBy({ by: ["status"], _count: true });
  return sweepStatusSchema.options.map((status) => [
    status,
    groups.find((group) => group.status === status)?._count ?? 0,
  ]);
}
