import type { Page, Rate } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { numberCursor, pageOf, pageSize } from "../paging.ts";
import { readStatus } from "../sweeps/read-status.ts";

const MOST_RATES = 100_000;

export async function listRates(db: Queries, query: Wire.RatesQuery): Promise<Page<Rate>> {
  const { sweepId, page, ...cell } = query;
  await readStatus(db, sweepId);
  if ((cell.cutoff ?? 0) >= 2 ** 31) return { items: [], nextCursor: null };
  const size = pageSize(page, MOST_RATES, MOST_RATES);
  const rows = await db.rate.findMany({
    where: { sweepId, ...cell, position: { gt: numberCursor(page) } },
    omit: { sweepId: true },
    orderBy: { position: "asc" },
    take: size + 1,
  });
  return pageOf(
    rows,
    size,
    ({ position }) => position,
    ({ position, ...rate }) => rate,
  );
}
