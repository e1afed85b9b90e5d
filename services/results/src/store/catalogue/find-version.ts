import { type InstrumentDocument, parseReference, type SeriesDocument } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import type { Version } from "../../generated/client.ts";

export type VersionDocument = InstrumentDocument | SeriesDocument;
export type VersionRow = Pick<Version, "name" | "digest" | "createdAt" | "summary">;

export function versionDocument({ name, digest, createdAt, summary }: VersionRow): VersionDocument {
  return { name, digest, createdAt: createdAt.toISOString(), ...JSON.parse(summary) };
}

export async function findVersion(
  db: Queries,
  { kind, reference }: Wire.VersionQuery,
): Promise<VersionDocument | null> {
  const version = await db.version.findFirst({
    where: { kind, ...parseReference(reference) },
    orderBy: { serial: "desc" },
  });
  return version && versionDocument(version);
}
