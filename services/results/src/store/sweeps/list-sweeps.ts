import type { Page, SweepItem } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import type { Prisma } from "../../generated/client.ts";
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

export async function listSweeps(
  db: Queries,
  { search, status, page }: Wire.SweepsQuery,
): Promise<Page<SweepItem>> {
  const size = pageSize(page);
  const rows = await db.sweep.findMany({
    where: {
      status,
      serial: { lt: numberCursor(page) },
      OR: search ? matching(search) : undefined,
    },
    orderBy: { serial: "desc" },
    take: size + 1,
  });
  return pageOf(rows, size, ({ serial }) => serial, sweepItem);
}
