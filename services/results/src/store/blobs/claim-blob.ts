import type { ClaimState, Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { findBlob } from "./find-blob.ts";

/** Takes or renews the lease to build a blob, unless another builder holds it. */
export async function claimBlob(
  db: Queries,
  { key, owner }: Wire.BlobClaim,
  leaseSeconds: number,
): Promise<ClaimState> {
  if (await findBlob(db, key)) return "stored";
  const taken = await db.$executeRaw`
    INSERT INTO blob_claims AS claim (key, owner, expires_at)
    VALUES (${key}, ${owner}, now() + make_interval(secs => ${leaseSeconds}))
    ON CONFLICT (key) DO UPDATE
    SET owner = excluded.owner, expires_at = excluded.expires_at, problem = NULL
    WHERE claim.owner = excluded.owner OR claim.expires_at < now() OR claim.problem IS NOT NULL`;
  if (taken === 0) return "busy";
  // The lease may have been free because its holder has just finished.
  return (await findBlob(db, key)) ? "stored" : "claimed";
}
