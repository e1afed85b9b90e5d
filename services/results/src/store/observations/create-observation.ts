import { randomUUID } from "node:crypto";
import { FluxfloorError, type ObservationPlan, uploadsIn } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Database, Queries } from "../../database/connect.ts";
import { holdVersions } from "../catalogue/hold-versions.ts";
import { checkRoom } from "../sweeps/create-sweep.ts";
import { storedKey } from "../sweeps/find-submission.ts";
import { UNFINISHED } from "../sweeps/find-sweep.ts";
import { lockObservations } from "./find-observation.ts";

async function findEarlier(tx: Queries, key: Wire.Idempotency): Promise<Wire.SweepReceipt | null> {
  const earlier = await tx.observation.findUnique({ where: { idempotencyKey: storedKey(key) } });
  if (!earlier) return null;
  const { id, status, fingerprint } = earlier;
  if (fingerprint === key.fingerprint) return { id, status, created: false };
  const detail = `This Idempotency-Key made observation ${id}, from another request. Use a new key.`;
  throw new FluxfloorError("idempotency-conflict", detail);
}

export function createObservation(
  db: Database,
  { planJson, idempotency, uploads }: Wire.NewObservation,
  maxUnfinished: number,
): Promise<Wire.SweepReceipt> {
  const { spec, pins }: ObservationPlan = JSON.parse(planJson);
  const files = uploadsIn(spec);
  return db.$transaction(async (tx) => {
    await lockObservations(tx);
    const earlier = idempotency && (await findEarlier(tx, idempotency));
    if (earlier) return earlier;
    const where = { status: { in: UNFINISHED } };
    checkRoom("observations", await tx.observation.count({ where }), maxUnfinished);
    if ((await tx.blob.count({ where: { key: { in: files } } })) < files.length) {
      throw new FluxfloorError("conflict", "Its frames have just been deleted. Send them again.");
    }
    await holdVersions(tx, uploads);
    const receipt = { id: randomUUID(), status: "queued" };
    await tx.observation.createMany({
      data: {
        ...receipt,
        name: spec.name,
        plan: planJson,
        idempotencyKey: idempotency && storedKey(idempotency),
        fingerprint: idempotency?.fingerprint,
        blobKeys: [...files, ...[pins.instruments, pins.series].flatMap(Object.values)],
      },
    });
    return { ...receipt, created: true };
  });
}
