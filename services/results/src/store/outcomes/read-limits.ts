import type { Best, Limit, LimitsDocument } from "@fluxfloor/contracts";
import { observerTerms } from "@fluxfloor/detection";
import type { Database, Queries } from "../../database/connect.ts";
import type { Limit as Row } from "../../generated/client.ts";
import { requireRow } from "../submissions/rows.ts";
import { describeSweep } from "../sweeps/describe-sweep.ts";

/** Prisma converts a query's rows all at once, and meanwhile no other call is served. */
const ROWS_A_QUERY = 1000;

async function readRows(db: Queries, sweepId: string): Promise<Omit<Row, "sweepId" | "cell">[]> {
  const pages = [];
  for (let first = 0; ; first += ROWS_A_QUERY) {
    const page = await db.limit.findMany({
      where: { sweepId, cell: { gte: first, lt: first + ROWS_A_QUERY } },
      omit: { sweepId: true, cell: true },
      orderBy: { cell: "asc" },
    });
    pages.push(page);
    if (page.length < ROWS_A_QUERY) return pages.flat();
  }
}

export async function readLimitRows(
  db: Queries,
  sweepId: string,
): Promise<Pick<LimitsDocument, "limits" | "best">> {
  const rows = await readRows(db, sweepId);
  const best: Best[] = [];
  const limits = rows.map(({ isBest, heldOutFluxRatio, heldOutLow, heldOutHigh, ...fields }) => {
    const limit = fields as Limit;
    if (isBest) best.push({ ...limit, heldOutFluxRatio, heldOutLow, heldOutHigh });
    return limit;
  });
  return { limits, best };
}

/** The lowest limit of all a sweep's detectors and positions. */
export async function readBestLimit(
  db: Queries,
  { id, plan }: { id: string; plan: string },
): Promise<Best | undefined> {
  const row = await db.limit.findFirst({
    where: { sweepId: id, isBest: true, fluxRatio: { not: null } },
    omit: { sweepId: true, cell: true, isBest: true },
    orderBy: [{ fluxRatio: "asc" }, { cell: "asc" }],
  });
  return row ? observerTerms(JSON.parse(plan))(row as Best) : undefined;
}

/** From one snapshot, so that `datasets` and `final` speak of these very limits. */
export function readLimits(db: Database, sweepId: string): Promise<LimitsDocument> {
  return db.$transaction(
    async (tx) => {
      const sweep = await requireRow(tx, "sweep", sweepId);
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
