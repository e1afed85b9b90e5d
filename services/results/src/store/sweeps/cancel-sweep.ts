import { FluxfloorError, type SweepDocument } from "@fluxfloor/contracts";
import type { Database } from "../../database/connect.ts";
import { describeSweep } from "./describe-sweep.ts";
import { requireSweep } from "./find-sweep.ts";
import { finishSweep } from "./finish-sweep.ts";
import { readStatus } from "./read-status.ts";

export async function cancelSweep(db: Database, id: string): Promise<SweepDocument> {
  await readStatus(db, id);
  await db.$transaction((tx) => finishSweep(tx, id, { status: "cancelled" }));
  const sweep = await requireSweep(db, id);
  if (sweep.status === "cancelled") return describeSweep(sweep);
  throw new FluxfloorError(
    "conflict",
    `Sweep ${id} has ${sweep.status}: nothing is left to cancel.`,
  );
}
