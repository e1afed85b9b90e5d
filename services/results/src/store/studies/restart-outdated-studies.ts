import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Database } from "../../database/connect.ts";
import { UNFINISHED } from "../submissions/rows.ts";

/** A study's rows must not mix numerical versions, so after an upgrade it starts from nothing. */
export async function restartOutdatedStudies(db: Database): Promise<string[]> {
  const outdated = { status: { in: UNFINISHED }, numericalVersion: { lt: NUMERICAL_VERSION } };
  const studies = await db.study.findMany({ where: outdated, select: { id: true } });
  for (const { id } of studies) {
    await db.$transaction(async (tx) => {
      const data = { numericalVersion: NUMERICAL_VERSION, combinationsDone: 0, sweepsDone: 0 };
      const { count } = await tx.study.updateMany({ where: { id, ...outdated }, data });
      if (count === 0) return;
      await tx.sweep.deleteMany({ where: { studyId: id } });
      await tx.combination.updateMany({
        where: { studyId: id },
        data: { isDone: false, results: "[]", warnings: "[]", failure: null },
      });
    });
  }
  return studies.map(({ id }) => id);
}
