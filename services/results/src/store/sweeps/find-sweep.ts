import { type Experiment, FluxfloorError, type SweepStatus } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";
import type { Sweep } from "../../generated/client.ts";

export const UNFINISHED: SweepStatus[] = ["queued", "preparing", "running"];

export function isSweepId(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}

export function noSuchSweep(id: string): FluxfloorError {
  return new FluxfloorError("not-found", `There is no sweep ${id}.`);
}

export async function findSweep(db: Queries, id: string): Promise<Sweep | null> {
  return isSweepId(id) ? db.sweep.findUnique({ where: { id } }) : null;
}

export async function requireSweep(db: Queries, id: string): Promise<Sweep> {
  const sweep = await findSweep(db, id);
  if (!sweep) throw noSuchSweep(id);
  return sweep;
}

export function isUnfinished(sweep: Sweep): boolean {
  return UNFINISHED.includes(sweep.status as SweepStatus);
}

export function experimentOf({ id, plan, preparation }: Sweep): Experiment {
  if (!preparation) throw new FluxfloorError("conflict", `Sweep ${id} has not been prepared.`);
  return { plan: JSON.parse(plan), preparation: JSON.parse(preparation) };
}
