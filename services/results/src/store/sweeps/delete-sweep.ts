import { FluxfloorError } from "@fluxfloor/contracts";
import type { Database } from "../../database/connect.ts";
import { violatesForeignKey } from "../../database/errors.ts";
import { requireSweep } from "./find-sweep.ts";
import { finishSweep } from "./finish-sweep.ts";

/** Its terms, limits, rates and analyses go with it. */
export async function deleteSweep(db: Database, id: string): Promise<void> {
  const { studyId } = await requireSweep(db, id);
  if (studyId) {
    const cause = `Sweep ${id} belongs to study ${studyId}. Delete the study, which takes its sweeps along.`;
    throw new FluxfloorError("conflict", cause);
  }
  // Cancelling first gives a pending run its verdict, and makes an aggregation let go of the row.
  await db.$transaction((tx) => finishSweep(tx, id, { status: "cancelled" }));
  try {
    await db.sweep.deleteMany({ where: { id } });
  } catch (error) {
    if (!violatesForeignKey(error)) throw error;
    const schedule = await db.schedule.findFirst({ where: { baselineSweepId: id } });
    throw new FluxfloorError(
      "conflict",
      `Sweep ${id} is the baseline of the schedule ${schedule?.name}. Accept another baseline, or delete the schedule, first.`,
    );
  }
}
