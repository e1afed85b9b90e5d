import { randomUUID } from "node:crypto";
import { FluxfloorError, type Plan } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { artifactsOf, firstRound, NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Queries } from "../../database/connect.ts";
import { holdVersions } from "../catalogue/hold-versions.ts";
import { totalsOf } from "../work/extend-sweep.ts";
import { findSubmission, storedKey } from "./find-submission.ts";
import { UNFINISHED } from "./find-sweep.ts";

export function blobKeysOf(plan: Plan): string[] {
  const { instruments, series } = plan.pins;
  const artifacts = artifactsOf(plan).map(({ key }) => key);
  return [...Object.values(instruments), ...Object.values(series), ...artifacts];
}

/** Runs in the caller's transaction. Submissions take turns, so the key and the bound both hold. */
export async function createSweep(
  tx: Queries,
  { planJson, version, numericalVersion, idempotency, uploads }: Wire.NewSweep,
  maxUnfinished: number,
): Promise<Wire.SweepReceipt> {
  if (numericalVersion !== NUMERICAL_VERSION) {
    throw new FluxfloorError(
      "unavailable",
      `The API has numerical version ${numericalVersion} and the results service ${NUMERICAL_VERSION}. Finish the upgrade.`,
    );
  }
  const plan: Plan = JSON.parse(planJson);
  const { name, instrument } = plan.spec;
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('fluxfloor submissions'))`;
  const earlier = idempotency && (await findSubmission(tx, idempotency));
  if (earlier) return earlier;
  if ((await tx.sweep.count({ where: { status: { in: UNFINISHED } } })) >= maxUnfinished) {
    throw new FluxfloorError(
      "too-many-sweeps",
      `${maxUnfinished} sweeps are unfinished, the most that FLUXFLOOR_MAX_UNFINISHED_SWEEPS allows. Wait, or cancel some.`,
    );
  }
  await holdVersions(tx, uploads);
  const receipt = { id: randomUUID(), status: "queued" };
  await tx.sweep.createMany({
    data: {
      ...receipt,
      name,
      instrument,
      plan: planJson,
      version,
      numericalVersion,
      idempotencyKey: idempotency && storedKey(idempotency),
      fingerprint: idempotency?.fingerprint,
      blobKeys: blobKeysOf(plan),
      ...totalsOf(plan.spec, firstRound(plan)),
    },
  });
  return { ...receipt, created: true };
}
