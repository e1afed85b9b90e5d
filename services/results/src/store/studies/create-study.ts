import { randomUUID } from "node:crypto";
import { FluxfloorError } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Database, Queries } from "../../database/connect.ts";
import { holdVersions } from "../catalogue/hold-versions.ts";
import { beginSubmission, checkRoom } from "../sweeps/create-sweep.ts";
import { repeatedSubmission, storedKey } from "../sweeps/find-submission.ts";
import { UNFINISHED } from "../sweeps/find-sweep.ts";
import { planOf } from "./find-study.ts";

/** The study that an idempotency key already has. */
export async function findStudySubmission(
  db: Queries,
  idempotency: Wire.Idempotency,
): Promise<Wire.SweepReceipt> {
  const study = await db.study.findUnique({ where: { idempotencyKey: storedKey(idempotency) } });
  if (!study) throw new FluxfloorError("not-found", "The idempotency key is new.");
  return repeatedSubmission("study", study, idempotency);
}

/** Stores the study and its combinations. Its sweeps come as it advances. */
export function createStudy(
  db: Database,
  { planJson, version, numericalVersion, idempotency, uploads }: Wire.NewSweep,
  maxUnfinished: number,
): Promise<Wire.SweepReceipt> {
  const { spec, combinations, estimate } = planOf({ plan: planJson });
  const idempotencyKey = idempotency && storedKey(idempotency);
  return db.$transaction(async (tx) => {
    await beginSubmission(tx, numericalVersion);
    const earlier = idempotency && (await tx.study.findUnique({ where: { idempotencyKey } }));
    if (earlier) return repeatedSubmission("study", earlier, idempotency);
    const unfinished = await tx.study.count({ where: { status: { in: UNFINISHED } } });
    checkRoom("studies", unfinished, maxUnfinished);
    await holdVersions(tx, uploads);
    const receipt = { id: randomUUID(), status: "queued" };
    await tx.study.createMany({
      data: {
        ...receipt,
        name: spec.name,
        plan: planJson,
        version,
        numericalVersion,
        idempotencyKey,
        fingerprint: idempotency?.fingerprint,
        sweepsTotal: estimate.sweeps,
      },
    });
    await tx.$executeRaw`
      INSERT INTO combinations (study_id, index)
      SELECT ${receipt.id}::uuid, generate_series(0, ${combinations - 1}::int)`;
    return { ...receipt, created: true };
  });
}
