import {
  FluxfloorError,
  type ObservationDocument,
  type ObservationPlan,
} from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";
import type { Observation } from "../../generated/client.ts";
import { isSweepId } from "../sweeps/find-sweep.ts";

export async function requireObservation(db: Queries, id: string): Promise<Observation> {
  const found = isSweepId(id) && (await db.observation.findUnique({ where: { id } }));
  if (!found) throw new FluxfloorError("not-found", `There is no observation ${id}.`);
  return found;
}

export function describeObservation(row: Omit<Observation, "findings">): ObservationDocument {
  const plan: ObservationPlan = JSON.parse(row.plan);
  return {
    id: row.id,
    name: row.name,
    status: row.status as ObservationDocument["status"],
    createdAt: row.createdAt.toISOString(),
    finishedAt: row.finishedAt?.toISOString() ?? null,
    ...plan,
    best: JSON.parse(row.best ?? "null"),
    error: JSON.parse(row.error ?? "null"),
    provenance: JSON.parse(row.provenance ?? "null"),
  };
}

/** Submissions and deletions take turns, so that none loses a file that another is about to name. */
export async function lockObservations(tx: Queries): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('fluxfloor observations'))`;
}
