import type {
  Page,
  StudyDocument,
  StudyItem,
  StudyResults,
  SweepStatus,
  Warning,
} from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { studyWarnings } from "@fluxfloor/detection/studies";
import type { Queries } from "../../database/connect.ts";
import type { Study } from "../../generated/client.ts";
import { numberCursor, pageOf, pageSize } from "../paging.ts";
import { searchTerms } from "../search-terms.ts";
import { planOf, requireStudy } from "./find-study.ts";

function etaSeconds({ status, createdAt, advancedAt, ...study }: Study): number | null {
  if (status === "completed") return 0;
  if (status !== "running" || !advancedAt || study.sweepsDone === 0) return null;
  const spent = (advancedAt.getTime() - createdAt.getTime()) / 1000;
  return Math.round(spent * (study.sweepsTotal / study.sweepsDone - 1));
}

function studyItem(study: Study): StudyItem {
  const { spec, combinations: combinationsTotal, estimate } = planOf(study);
  const { id, name, combinationsDone, sweepsDone, sweepsTotal, errorCode, errorMessage } = study;
  return {
    id,
    name,
    status: study.status as SweepStatus,
    createdAt: study.createdAt.toISOString(),
    finishedAt: study.finishedAt?.toISOString() ?? null,
    progress: {
      ...{ combinationsDone, combinationsTotal, sweepsDone, sweepsTotal },
      etaSeconds: etaSeconds(study),
    },
    spec,
    estimate,
    error: errorCode === null ? null : { code: errorCode, message: errorMessage ?? "" },
  };
}

export async function readStudy(db: Queries, id: string): Promise<StudyDocument> {
  const study = await requireStudy(db, id);
  const plan = planOf(study);
  const warned = await db.combination.findMany({
    where: { studyId: id, warnings: { not: "[]" } },
    select: { index: true, warnings: true },
    orderBy: { index: "asc" },
  });
  const libraries = await db.$queryRaw<{ blas: string }[]>`
    SELECT DISTINCT unnest(blas) AS blas FROM sweeps WHERE study_id = ${id}::uuid ORDER BY 1`;
  const { version, numericalVersion } = study;
  return {
    ...studyItem(study),
    warnings: studyWarnings(
      plan,
      warned.map(({ index, warnings }): [number, Warning[]] => [index, JSON.parse(warnings)]),
    ),
    pins: plan.pins,
    provenance: { version, numericalVersion, blas: libraries.map(({ blas }) => blas) },
  };
}

/** The status is read first, so rows that are called final are. */
export async function readStudyResults(db: Queries, id: string): Promise<StudyResults> {
  const { status } = await requireStudy(db, id);
  const combinations = await db.combination.findMany({
    where: { studyId: id },
    select: { results: true },
    orderBy: { index: "asc" },
  });
  return {
    final: status === "completed",
    items: combinations.flatMap(({ results }) => JSON.parse(results)),
  };
}

export async function listStudies(
  db: Queries,
  { search, status, page }: Wire.SweepsQuery,
): Promise<Page<StudyItem>> {
  const size = pageSize(page);
  const { text, id } = searchTerms(search ?? "");
  const rows = await db.study.findMany({
    where: {
      status,
      serial: { lt: numberCursor(page) },
      OR: search ? [{ name: text }, ...(id ? [{ id }] : [])] : undefined,
    },
    orderBy: { serial: "desc" },
    take: size + 1,
  });
  return pageOf(rows, size, ({ serial }) => serial, studyItem);
}
