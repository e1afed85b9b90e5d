import { createHash, randomUUID } from "node:crypto";
import {
  COLLECTIONS,
  FluxfloorError,
  type SubmissionKind,
  type SweepStatus,
} from "@fluxfloor/contracts";
import type { Receipt, Wire } from "@fluxfloor/contracts/rpc";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Queries } from "../../database/connect.ts";
import { holdVersions } from "../catalogue/hold-versions.ts";
import type { StoredKind } from "./kind.ts";
import { tableOf, UNFINISHED } from "./rows.ts";

/** Keys are stored as hashes, so that one of any length fits the index. */
function storedKey({ key }: Wire.Idempotency): string {
  return createHash("sha256").update(key).digest("hex");
}

/** The first answer to an idempotency key again, unless the key now comes with another request. */
export async function findByKey(
  db: Queries,
  kind: SubmissionKind,
  idempotency: Wire.Idempotency | undefined,
): Promise<Receipt | null> {
  if (!idempotency) return null;
  const where = { idempotencyKey: storedKey(idempotency) };
  const earlier = await tableOf(db, kind).findUnique({ where });
  if (!earlier) return null;
  const { id, status, fingerprint } = earlier;
  if (fingerprint === idempotency.fingerprint) {
    return { id, status: status as SweepStatus, created: false, jobs: [] };
  }
  const detail = `This Idempotency-Key made ${kind} ${id}, from another request. Use a new key.`;
  throw new FluxfloorError("idempotency-conflict", detail);
}

/** Submissions take turns until the transaction ends, so that a key and a limit both hold. */
export async function lockSubmissions(tx: Queries): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('fluxfloor submissions'))`;
}

/** Runs in the caller's transaction. */
export async function createSubmission(
  tx: Queries,
  kind: StoredKind,
  { planJson, requestJson, version, numericalVersion, idempotency, uploads }: Wire.NewSubmission,
  maxUnfinished: number,
): Promise<Receipt> {
  if (numericalVersion !== NUMERICAL_VERSION) {
    const detail = `The API has numerical version ${numericalVersion} and the results service ${NUMERICAL_VERSION}. Finish the upgrade.`;
    throw new FluxfloorError("unavailable", detail);
  }
  await lockSubmissions(tx);
  const earlier = await findByKey(tx, kind.name, idempotency);
  if (earlier) return earlier;
  const where = { status: { in: UNFINISHED }, ...kind.counted };
  if ((await tableOf(tx, kind.name).count({ where })) >= maxUnfinished) {
    const detail = `${maxUnfinished} ${COLLECTIONS[kind.name]} are unfinished, the most that FLUXFLOOR_MAX_UNFINISHED_SWEEPS allows. Wait, or cancel some.`;
    throw new FluxfloorError("too-many-sweeps", detail);
  }
  await holdVersions(tx, uploads);
  const receipt = { id: randomUUID(), status: "queued" } as const;
  const row = {
    ...receipt,
    plan: planJson,
    request: requestJson,
    idempotencyKey: idempotency && storedKey(idempotency),
    fingerprint: idempotency?.fingerprint,
  };
  return { ...receipt, created: true, jobs: await kind.insert(tx, row, version) };
}
