import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";

/** Ends a lease. A problem stays for long enough that those who wait for the blob see it. */
export async function releaseBlob(
  db: Queries,
  { key, owner, problemJson }: Wire.BlobClaim,
): Promise<void> {
  if (problemJson === undefined) {
    await db.blobClaim.deleteMany({ where: { key, owner, problem: null } });
    return;
  }
  await db.$executeRaw`
    INSERT INTO blob_claims AS claim (key, owner, expires_at, problem)
    VALUES (${key}, ${owner}, now() + interval '5 seconds', ${problemJson})
    ON CONFLICT (key) DO UPDATE SET expires_at = excluded.expires_at, problem = excluded.problem
    WHERE claim.owner = excluded.owner OR claim.expires_at < now()`;
}
