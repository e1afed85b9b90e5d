import { FluxfloorError } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { violatesForeignKey } from "../../database/errors.ts";
import { type VersionDocument, type VersionRow, versionDocument } from "./find-version.ts";

/** Content that the name has had before becomes its newest version again, with this summary. */
export async function addVersion(
  db: Queries,
  { kind, name, digest, summaryJson }: Wire.NewVersion,
): Promise<VersionDocument> {
  const [version] = await db.$queryRaw<VersionRow[]>`
    INSERT INTO versions (kind, name, digest, summary)
    VALUES (${kind}, ${name}, ${digest}, ${summaryJson})
    ON CONFLICT (kind, name, digest) DO UPDATE SET serial = excluded.serial, summary = excluded.summary
    RETURNING name, digest, summary, created_at AS "createdAt"`.catch((error) => {
    if (!violatesForeignKey(error)) throw error;
    throw new FluxfloorError("conflict", `"${name}" was deleted as it was added. Add it again.`);
  });
  return versionDocument(version);
}
