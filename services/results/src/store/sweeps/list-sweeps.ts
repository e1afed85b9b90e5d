import type { Page, SweepItem } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { LRUCache } from "lru-cache";
import type { Queries } from "../../database/connect.ts";
import type { Prisma } from "../../generated/client.ts";
import { readBestLimit } from "../outcomes/read-limits.ts";
import { numberCursor, pageOf, pageSize } from "../paging.ts";
import { sweepItem } from "./describe-sweep.ts";

/** Part of the name or the instrument, or the start of the id. */
function matching(search: string): Prisma.SweepWhereInput[] {
  const text = { contains: search.replace(/[\\%_]/g, "\\$&"), mode: "insensitive" } as const;
  const digits = search.replaceAll("-", "");
  const isIdStart = /^[0-9a-f]{8,32}$/i.test(digits);
  const id = { gte: digits.padEnd(32, "0"), lte: digits.padEnd(32, "f") };
  return [{ name: text }, { instrument: text }, ...(isIdStart ? [{ id }] : [])];
}

/** A completed sweep never changes, so a list that is polled reads only the others whole. */
export type CompletedItems = LRUCache<string, SweepItem>;

export function createCompletedItems(): CompletedItems {
  return new LRUCache({ maxSize: 2 ** 22, sizeCalculation: (item) => JSON.stringify(item).length });
}

export async function listSweeps(
  db: Queries,
  completed: CompletedItems,
  { search, status, page }: Wire.SweepsQuery,
): Promise<Page<SweepItem>> {
  const size = pageSize(page);
  const rows = await db.sweep.findMany({
    where: {
      status,
      serial: { lt: numberCursor(page) },
      OR: search ? matching(search) : undefined,
    },
    select: { id: true, serial: true },
    orderBy: { serial: "desc" },
    take: size + 1,
  });
  const { items: ids, nextCursor } = pageOf(
    rows,
    size,
    ({ serial }) => serial,
    ({ id }) => id,
  );
  const items = new Map(ids.map((id) => [id, completed.get(id)]));
  const unknown = ids.filter((id) => !items.get(id));
  if (unknown.length > 0) {
    for (const sweep of await db.sweep.findMany({ where: { id: { in: unknown }, status } })) {
      const item = sweepItem(sweep);
      items.set(item.id, item);
      if (item.status !== "completed") continue;
      item.bestLimit = await readBestLimit(db, sweep);
      completed.set(item.id, item);
    }
  }
  return { items: [...items.values()].filter((item) => item !== undefined), nextCursor };
}
