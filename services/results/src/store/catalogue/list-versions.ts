import type { Page } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { pageOf, pageSize, textCursor } from "../paging.ts";
import { type VersionDocument, type VersionRow, versionDocument } from "./find-version.ts";

/** Each name's newest version, by name. */
export async function listVersions(
  db: Queries,
  { kind, page }: Wire.VersionsQuery,
): Promise<Page<VersionDocument>> {
  const size = pageSize(page);
  const rows = await db.$queryRaw<VersionRow[]>`
    SELECT DISTINCT ON (name) name, digest, summary, created_at AS "createdAt"
    FROM versions WHERE kind = ${kind} AND name > ${textCursor(page) ?? ""}
    ORDER BY name, serial DESC LIMIT ${size + 1}`;
  return pageOf(rows, size, ({ name }) => name, versionDocument);
}
