import { createHash } from "node:crypto";
import { type ObservationDocument, type ObservationRequest, uploadsIn } from "@fluxfloor/contracts";
import { planObservation, referencesOf } from "@fluxfloor/detection";
import type { ResultsClient } from "@fluxfloor/runtime";
import { uploadsOf } from "../catalogue.ts";
import type { Context } from "../context.ts";
import { readCatalogue } from "../sweeps/plan.ts";

const BY = " × ";

/** A blob of frames is labelled with its shape, so that planning need not fetch it. */
export async function storeFrames(
  results: ResultsClient,
  shape: number[],
  bundle: Uint8Array,
): Promise<string> {
  return (await results.putBlob({ kind: "frames", label: shape.join(BY) }, bundle)).key;
}

async function shapesOf(results: ResultsClient, digests: string[]): Promise<Map<string, number[]>> {
  const shapes = new Map<string, number[]>();
  for (const digest of digests) {
    const blob = /^[0-9a-f]{64}$/.test(digest) ? await results.statBlob(digest) : undefined;
    if (blob?.kind !== "frames") break;
    shapes.set(digest, blob.label.split(BY).map(Number));
  }
  return shapes;
}

function enqueue({ queue }: Context, ids: string[]): Promise<void> {
  return queue.enqueue(ids.map((observationId) => ({ kind: "observe", observationId })));
}

export async function submitObservation(
  context: Context,
  request: ObservationRequest,
  key: string | undefined,
): Promise<Pick<ObservationDocument, "id" | "status">> {
  const { results, settings, log } = context;
  const [catalogue, shapes] = await Promise.all([
    readCatalogue(results, referencesOf(request)),
    shapesOf(results, uploadsIn(request)),
  ]);
  const plan = planObservation(request, { ...catalogue, shapes }, settings);
  const fingerprint = createHash("sha256").update(JSON.stringify(request)).digest("hex");
  const { id, status, created } = await results.createObservation(plan, {
    idempotency: key === undefined ? undefined : { key, fingerprint },
    uploads: uploadsOf(plan.pins),
  });
  log.info({ observationId: id, created }, "observation accepted");
  // It is stored by now, so a queue that is down only delays it.
  await enqueue(context, created ? [id] : []).catch((err) =>
    log.warn({ err, observationId: id }, "the observation is left to the reconciler"),
  );
  return { id, status };
}

/** The queue ignores the jobs that it still holds. */
export async function reconcileObservations(context: Context): Promise<void> {
  const ids = await context.results.listUnfinishedObservations();
  if (ids.length > 0) await enqueue(context, ids);
}
