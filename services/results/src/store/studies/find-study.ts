import { FluxfloorError } from "@fluxfloor/contracts";
import type { StudyPlan } from "@fluxfloor/detection/studies";
import type { Queries } from "../../database/connect.ts";
import type { Study } from "../../generated/client.ts";
import { isSweepId, UNFINISHED } from "../sweeps/find-sweep.ts";

export async function requireStudy(db: Queries, id: string): Promise<Study> {
  const study = isSweepId(id) && (await db.study.findUnique({ where: { id } }));
  if (!study) throw new FluxfloorError("not-found", `There is no study ${id}.`);
  return study;
}

/**
 * The study, if it is unfinished, which no other transaction then changes. The lock is one that its
 * sweeps' foreign keys do not wait for.
 */
export async function lockOpenStudy(tx: Queries, id: string): Promise<Study | null> {
  await tx.$executeRaw`SELECT FROM studies WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  return tx.study.findFirst({ where: { id, status: { in: UNFINISHED } } });
}

export function planOf(study: Pick<Study, "plan">): StudyPlan {
  return JSON.parse(study.plan);
}
