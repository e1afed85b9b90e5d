import type { ObservationDocument, Page } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { numberCursor, pageOf, pageSize } from "../paging.ts";
import { searchTerms } from "../search-terms.ts";
import { describeObservation } from "./find-observation.ts";

/** Newest first. */
export async function listObservations(
  db: Queries,
  { search, status, page }: Wire.SweepsQuery,
): Promise<Page<ObservationDocument>> {
  const size = pageSize(page);
  const { text, id } = searchTerms(search ?? "");
  const rows = await db.observation.findMany({
    where: {
      status,
      serial: { lt: numberCursor(page) },
      OR: search ? [{ name: text }, ...(id ? [{ id }] : [])] : undefined,
    },
    omit: { findings: true },
    orderBy: { serial: "desc" },
    take: size + 1,
  });
  return pageOf(rows, size, ({ serial }) => serial, describeObservation);
}
