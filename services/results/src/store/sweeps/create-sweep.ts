import { randomUUID } from "node:crypto";
import { FluxfloorError, type Plan } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { artifactsOf, firstRound, NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Queries } from "../../database/connect.ts";
import type { Prisma } from "../../generated/client.ts";
import { holdVersions } from "../catalogue/hold-versions.ts";
import { totalsOf } from "../work/extend-sweep.ts";
import { findSubmission, storedKey } from "./find-submission.ts";
import { UNFINISHED } from "./find-sweep.ts";

export function blobKeysOf(plan: Plan): string[] {
  const { instruments, series } = plan.pins;
  const artifacts = artifactsOf(plan).map(({ key }) => key);
  return [...Object.values(instruments), ...Object.values(series), ...artifacts];
}

/** Submissions take turns until the transaction ends, so a key and a bound both hold. */
export async function beginSubmission(tx: Queries, numericalVersion: number): Promise<void> {
  if (numericalVersion !== NUMERICAL_VERSION) {
    throw new FluxfloorError(
      "unavailable",
      `The API has numerical version ${numericalVersion} and the results service ${NUMERICAL_VERSION}. Finish the upgrade.`,
    );
  }
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('fluxfloor submissions'))`;
}

export function checkRoom(
  what: "sweeps" | "studies" | "observations",
  unfinished: number,
  most: number,
): void {
  if (unfinished < most) return;
  throw new FluxfloorError(
    "too-many-sweeps",
    `${most} ${what} are unfinished, the most that FLUXFLOOR_MAX_UNFINISHED_SWEEPS allows. Wait, or cancel some.`,
  );
}

export async function insertSweep(
  tx: Queries,
  planJson: string,
  origin: Partial<Prisma.SweepCreateManyInput> & { version: string },
): Promise<Wire.SweepReceipt> {
  const plan: Plan = JSON.parse(planJson);
  const { name, instrument } = plan.spec;
  const receipt = { id: randomUUID(), status: "queued" };
  await tx.sweep.createMany({
    data: {
      ...origin,
      ...receipt,
      name,
      instrument,
      plan: planJson,
      numericalVersion: NUMERICAL_VERSION,
      blobKeys: blobKeysOf(plan),
      ...totalsOf(plan.spec, firstRound(plan)),
    },
  });
  return { ...receipt, created: true };
}

/** Runs in the caller's transaction. Studies' sweeps take no room from others. */
export async function createSweep(
  tx: Queries,
  { planJson, version, numericalVersion, idempotency, uploads }: Wire.NewSweep,
  maxUnfinished: number,
): Promise<Wire.SweepReceipt> {
  await beginSubmission(tx, numericalVersion);
  const earlier = idempotency && (await findSubmission(tx, idempotency));
  if (earlier) return earlier;
  const where = { status: { in: UNFINISHED }, studyId: null };
  checkRoom("sweeps", await tx.sweep.count({ where }), maxUnfinished);
  await holdVersions(tx, uploads);
  return insertSweep(tx, planJson, {
    version,
    idempotencyKey: idempotency && storedKey(idempotency),
    fingerprint: idempotency?.fingerprint,
  });
}
