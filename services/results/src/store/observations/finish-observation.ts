// The three ways in which an observation ends. The first to arrive stays.
import {
  type Findings,
  FluxfloorError,
  type ObservationDocument,
  type Problem,
} from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import type { Prisma } from "../../generated/client.ts";
import { UNFINISHED } from "../sweeps/find-sweep.ts";
import { describeObservation, requireObservation } from "./find-observation.ts";

async function finish(
  db: Queries,
  id: string,
  data: Prisma.ObservationUpdateManyMutationInput,
): Promise<void> {
  await db.observation.updateMany({
    where: { id, status: { in: UNFINISHED } },
    data: { ...data, finishedAt: new Date() },
  });
}

export function completeObservation(db: Queries, outcome: Wire.ObservationOutcome): Promise<void> {
  const { id, findingsJson: findings, provenanceJson: provenance, mapsKey } = outcome;
  const best = JSON.stringify((JSON.parse(findings) as Findings).candidates[0] ?? null);
  const blobKeys = { push: mapsKey };
  return finish(db, id, { status: "completed", findings, best, provenance, mapsKey, blobKeys });
}

export function failObservation(
  db: Queries,
  id: string,
  { code, detail }: Pick<Problem, "code" | "detail">,
): Promise<void> {
  return finish(db, id, { status: "failed", error: JSON.stringify({ code, message: detail }) });
}

export async function cancelObservation(db: Queries, id: string): Promise<ObservationDocument> {
  await requireObservation(db, id);
  await finish(db, id, { status: "cancelled" });
  const document = describeObservation(await requireObservation(db, id));
  if (document.status === "cancelled") return document;
  throw new FluxfloorError("conflict", `Observation ${id} has already ${document.status}.`);
}
