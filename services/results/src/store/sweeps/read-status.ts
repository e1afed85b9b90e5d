import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { isSweepId, noSuchSweep } from "./find-sweep.ts";

export async function readStatus(db: Queries, id: string): Promise<Wire.SweepState> {
  const state =
    isSweepId(id) && (await db.sweep.findUnique({ where: { id }, select: { status: true } }));
  if (!state) throw noSuchSweep(id);
  return state;
}
