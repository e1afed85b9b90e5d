import type { StudyDocument, StudyItem, StudyResults, Warning } from "@fluxfloor/contracts";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import { CURVE, type StudyPlan, studyWarnings } from "@fluxfloor/detection/studies";
import type { Queries } from "../../database/connect.ts";
import type { Study } from "../../generated/client.ts";
import { finishSubmission } from "../submissions/finish.ts";
import type { StoredKind } from "../submissions/kind.ts";
import { describeRow, requireRow, UNFINISHED } from "../submissions/rows.ts";
import { SWEEPS } from "../sweeps/kind.ts";

export function planOf(study: Pick<Study, "plan">): StudyPlan {
  return JSON.parse(study.plan);
}

function etaSeconds({ status, createdAt, advancedAt, ...study }: Study): number | null {
  if (status === "completed") return 0;
  if (status !== "running" || !advancedAt || study.sweepsDone === 0) return null;
  const spent = (advancedAt.getTime() - createdAt.getTime()) / 1000;
  return Math.round(spent * (study.sweepsTotal / study.sweepsDone - 1));
}

function studyItem(study: Study): StudyItem {
  const { spec, combinations: combinationsTotal, estimate } = planOf(study);
  const { combinationsDone, sweepsDone, sweepsTotal } = study;
  const counts = { combinationsDone, combinationsTotal, sweepsDone, sweepsTotal };
  const progress = { ...counts, etaSeconds: etaSeconds(study) };
  return { ...describeRow(study), progress, spec, estimate };
}

async function describeStudy(db: Queries, study: Study): Promise<StudyDocument> {
  const { id, version, numericalVersion } = study;
  const plan = planOf(study);
  const warned = await db.combination.findMany({
    where: { studyId: id, warnings: { not: "[]" } },
    select: { index: true, warnings: true },
    orderBy: { index: "asc" },
  });
  const libraries = await db.$queryRaw<{ blas: string }[]>`
    SELECT DISTINCT unnest(blas) AS blas FROM sweeps WHERE study_id = ${id}::uuid ORDER BY 1`;
  return {
    ...studyItem(study),
    request: JSON.parse(study.request ?? "null"),
    warnings: studyWarnings(
      plan,
      warned.map(({ index, warnings }): [number, Warning[]] => [index, JSON.parse(warnings)]),
    ),
    pins: plan.pins,
    provenance: { version, numericalVersion, blas: libraries.map(({ blas }) => blas) },
  };
}

/** The status is read first, so rows that are called final are. */
async function readStudyResults(db: Queries, id: string): Promise<StudyResults> {
  const { status } = await requireRow(db, "study", id);
  const combinations = await db.combination.findMany({
    where: { studyId: id },
    select: { index: true, results: true },
    orderBy: { index: "asc" },
  });
  const rowsOf = (ofCurve: boolean): StudyResults["items"] =>
    combinations.flatMap(({ index, results }) =>
      index < 0 === ofCurve ? JSON.parse(results) : [],
    );
  const curve = rowsOf(true);
  return {
    final: status === "completed",
    items: rowsOf(false),
    ...(curve.length > 0 && { curve }),
  };
}

export const STUDIES: StoredKind<"study"> = {
  name: "study",
  /** Stores the study and its combinations. Its sweeps, and their jobs, come as it advances. */
  async insert(tx, row, version) {
    const { spec, combinations, hasCurve, estimate } = planOf(row);
    const versions = { version, numericalVersion: NUMERICAL_VERSION };
    await tx.study.createMany({
      data: { ...row, ...versions, name: spec.name, sweepsTotal: estimate.sweeps },
    });
    await tx.$executeRaw`
      INSERT INTO combinations (study_id, index)
      SELECT ${row.id}::uuid, generate_series(${hasCurve ? CURVE : 0}::int, ${combinations - 1}::int)`;
    return [];
  },
  describe: describeStudy,
  item: async (_, study) => studyItem(study),
  results: readStudyResults,
  async ended(tx, { id }) {
    const where = { studyId: id, status: { in: UNFINISHED } };
    for (const sweep of await tx.sweep.findMany({ where, select: { id: true } })) {
      await finishSubmission(tx, SWEEPS, sweep.id, { status: "cancelled" });
    }
  },
  /** Its sweeps go with it. */
  remove: (db, { id }) => db.study.deleteMany({ where: { id } }),
};
