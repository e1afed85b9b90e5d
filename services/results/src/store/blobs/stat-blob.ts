import { fromProblem } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { findBlob } from "./find-blob.ts";

/** Throws the builder's error where building has just failed. */
export async function statBlob(db: Queries, key: string): Promise<Wire.BlobInfo | undefined> {
  const blob = await findBlob(db, key);
  if (blob) return blob.info;
  const [failure] = await db.$queryRaw<{ problem: string }[]>`
    SELECT problem FROM blob_claims
    WHERE key = ${key} AND problem IS NOT NULL AND expires_at > now()`;
  if (failure) throw fromProblem(JSON.parse(failure.problem));
  return undefined;
}
