import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";

/** Uses this close together are recorded once, so that reading seldom writes. */
const USE_RESOLUTION_MS = 1000;

/** Finding a blob counts as using it, which puts off its eviction. */
export async function findBlob(
  db: Queries,
  key: string,
): Promise<{ id: string; info: Wire.BlobInfo } | undefined> {
  const blob = await db.blob.findUnique({ where: { key } });
  if (!blob) return undefined;
  const { id, kind, label, sha256, size, sweepId, summary, usedAt } = blob;
  if (Date.now() - usedAt.getTime() > USE_RESOLUTION_MS) {
    const { count } = await db.blob.updateMany({ where: { id }, data: { usedAt: new Date() } });
    if (count === 0) return undefined;
  }
  const optional = { sweepId: sweepId ?? undefined, summaryJson: summary ?? undefined };
  return { id, info: { key, kind, label, sha256, size: Number(size), ...optional } };
}
