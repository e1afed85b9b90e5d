import type { Best, Limit, LimitsDocument } from "@fluxfloor/contracts";
import { observerTerms } from "@fluxfloor/detection";
import type { Database, Queries } from "../../database/connect.ts";
import { describeSweep } from "../sweeps/describe-sweep.ts";
import { requireSweep } from "../sweeps/find-sweep.ts";

export async function readLimitRows(
  db: Queries,
  sweepId: string,
): Promise<Pick<LimitsDocument, "limits" | "best">> {
  const rows = await db.limit.findMany({
    where: { sweepId },
    omit: { sweepId: true, cell: true },
    orderBy: { cell: "asc" },
  });
  const best: Best[] = [];
  const limits = rows.map(({ isBest, heldOutFluxRatio, heldOutLow, heldOutHigh, ...fields }) => {
    const limit = fields as Limit;
    if (isBest) best.push({ ...limit, heldOutFluxRatio, heldOutLow, heldOutHigh });
    return limit;
  });
  return { limits, best };
}

/** From one snapshot, so that `datasets` and `final` speak of these very limits. */
export function readLimits(db: Database, sweepId: string): Promise<LimitsDocument> {
  return db.$transaction(
    async (tx) => {
      const sweep = await requireSweep(tx, sweepId);
      const { datasetsInLimits: datasets, status, plan } = sweep;
      const { limits, best } = await readLimitRows(tx, sweepId);
      const complete = observerTerms(JSON.parse(plan));
      const final = status === "completed";
      const { warnings } = describeSweep(sweep);
      return { datasets, final, limits: limits.map(complete), best: best.map(complete), warnings };
    },
    { isolationLevel: "RepeatableRead" },
  );
}
