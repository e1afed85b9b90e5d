import type { Page } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { LRUCache } from "lru-cache";
import type { Queries } from "../../database/connect.ts";
import { numberCursor, pageOf, pageSize } from "../paging.ts";
import type { SearchTerms, StoredKind } from "./kind.ts";
import { tableOf } from "./rows.ts";

/** A completed submission never changes, so a list that is polled reads only the others whole. */
const completed = new LRUCache<string, object>({
  maxSize: 2 ** 22,
  sizeCalculation: (item) => JSON.stringify(item).length,
});

function idsFrom(start: string): SearchTerms["id"] {
  const digits = start.replaceAll("-", "");
  if (!/^[0-9a-f]{0,32}$/i.test(digits)) return undefined;
  return { gte: digits.padEnd(32, "0"), lte: digits.padEnd(32, "f") };
}

function searchTerms(noun: string, typed = ""): SearchTerms {
  const search = typed.trim();
  if (!search) return {};
  const [first, ...rest] = search.toLowerCase().split(/\s+/);
  const titled = noun.startsWith(first) ? idsFrom(rest.join(" ")) : undefined;
  return {
    text: { contains: search.replace(/[\\%_]/g, "\\$&"), mode: "insensitive" },
    id: search.replaceAll("-", "").length >= 8 ? idsFrom(search) : undefined,
    untitled: titled && { name: null, id: titled },
  };
}

function byNameOrId({ text, id, untitled }: SearchTerms): object[] | undefined {
  return text && [{ name: text }, id && { id }, untitled].filter((term) => term !== undefined);
}

/** Newest first. */
export async function listSubmissions(
  db: Queries,
  kind: StoredKind,
  query: Wire.SubmissionsQuery,
): Promise<Page<object>> {
  const { status, page } = query;
  const [table, size, terms] = [
    tableOf(db, kind.name),
    pageSize(page),
    searchTerms(kind.name, query.search),
  ];
  const rows = await table.findMany({
    where: {
      status,
      serial: { lt: numberCursor(page) },
      OR: kind.matching?.(terms, query) ?? byNameOrId(terms),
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
    for (const row of await table.findMany({ where: { id: { in: unknown }, status } })) {
      const item = await kind.item(db, row);
      items.set(row.id, item);
      if (row.status === "completed") completed.set(row.id, item);
    }
  }
  return { items: [...items.values()].filter((item) => item !== undefined), nextCursor };
}
