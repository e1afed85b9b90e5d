import { createHash } from "node:crypto";
import { FluxfloorError } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";

/** Keys are stored as hashes, so that one of any length fits the index. */
export function storedKey({ key }: Wire.Idempotency): string {
  return createHash("sha256").update(key).digest("hex");
}

/** The sweep that an idempotency key already has. */
export async function findSubmission(
  db: Queries,
  idempotency: Wire.Idempotency,
): Promise<Wire.SweepReceipt | undefined> {
  const sweep = await db.sweep.findUnique({
    where: { idempotencyKey: storedKey(idempotency) },
    select: { id: true, status: true, fingerprint: true },
  });
  return sweep ? repeatedSubmission("sweep", sweep, idempotency) : undefined;
}

/** The first answer again, unless the key now comes with another request. */
export function repeatedSubmission(
  what: "sweep" | "study",
  { id, status, fingerprint }: { id: string; status: string; fingerprint: string | null },
  idempotency: Wire.Idempotency,
): Wire.SweepReceipt {
  if (fingerprint === idempotency.fingerprint) return { id, status, created: false };
  throw new FluxfloorError(
    "idempotency-conflict",
    `This Idempotency-Key made ${what} ${id}, from another request. Use a new key.`,
  );
}
