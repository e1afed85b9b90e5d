import { FluxfloorError, type StudyDocument } from "@fluxfloor/contracts";
import type { Database } from "../../database/connect.ts";
import { UNFINISHED } from "../sweeps/find-sweep.ts";
import { finishSweep } from "../sweeps/finish-sweep.ts";
import { lockOpenStudy, requireStudy } from "./find-study.ts";
import { readStudy } from "./read-study.ts";

async function stop(db: Database, id: string): Promise<void> {
  await requireStudy(db, id);
  await db.$transaction(async (tx) => {
    if (!(await lockOpenStudy(tx, id))) return;
    await tx.study.update({ where: { id }, data: { status: "cancelled", finishedAt: new Date() } });
    const where = { studyId: id, status: { in: UNFINISHED } };
    for (const sweep of await tx.sweep.findMany({ where, select: { id: true } })) {
      await finishSweep(tx, sweep.id, { status: "cancelled" });
    }
  });
}

/** Its unfinished sweeps are cancelled too. The rows so far stay. */
export async function cancelStudy(db: Database, id: string): Promise<StudyDocument> {
  await stop(db, id);
  const study = await readStudy(db, id);
  if (study.status === "cancelled") return study;
  const cause = `Study ${id} has ${study.status}: nothing is left to cancel.`;
  throw new FluxfloorError("conflict", cause);
}

/** Its sweeps go with it. Cancelling first makes their aggregations let go. */
export async function deleteStudy(db: Database, id: string): Promise<void> {
  await stop(db, id);
  await db.study.deleteMany({ where: { id } });
}
