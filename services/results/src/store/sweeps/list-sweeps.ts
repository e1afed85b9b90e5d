import type { Page, SweepItem } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { LRUCache } from "lru-cache";
import type { Queries } from "../../database/connect.ts";
import type { Prisma } from "../../generated/client.ts";
import { readBestLimit } from "../outcomes/read-limits.ts";
import { numberCursor, pageOf, pageSize } from "../paging.ts";
import { searchTerms } from "../search-terms.ts";
import { sweepItem } from "./describe-sweep.ts";
import { isSweepId } from "./find-sweep.ts";

/** By part of the name or the instrument. A study's sweeps are folded under it, unless sought by id. */
function matching(search = "", study?: string): Prisma.SweepWhereInput[] {
  if (study !== undefined && !isSweepId(study)) return [];
  const { text, id } = searchTerms(search);
  const named = search ? [{ name: text }, { instrument: text }] : undefined;
  return [{ studyId: study ?? null, OR: named }, ...(id ? [{ id, studyId: study }] : [])];
}

/** A completed sweep never changes, so a list that is polled reads only the others whole. */
export type CompletedItems = LRUCache<string, SweepItem>;

export function createCompletedItems(): CompletedItems {
  return new LRUCache({ maxSize: 2 ** 22, sizeCalculation: (item) => JSON.stringify(item).length });
}

export async function listSweeps(
  db: Queries,
  completed: CompletedItems,
  { search, status, study, page }: Wire.SweepsQuery,
): Promise<Page<SweepItem>> {
  const size = pageSize(page);
  const rows = await db.sweep.findMany({
    where: {
      status,
      serial: { lt: numberCursor(page) },
      OR: matching(search, study),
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
