import { randomUUID } from "node:crypto";
import { toProblem } from "@fluxfloor/contracts";
import type { PrepareJob } from "@fluxfloor/contracts/jobs";
import { NUMERICAL_VERSION, observerTerms } from "@fluxfloor/detection";
import {
  advanceCombination,
  CURVE,
  type EndedSweep,
  type Failure,
  type StudyPlan,
} from "@fluxfloor/detection/studies";
import type { Logger } from "@fluxfloor/runtime";
import type { Database, Queries } from "../../database/connect.ts";
import { explain } from "../../database/errors.ts";
import type { Study } from "../../generated/client.ts";
import { readLimitRows } from "../outcomes/read-limits.ts";
import { failSubmission } from "../submissions/finish.ts";
import { UNFINISHED } from "../submissions/rows.ts";
import { describeSweep } from "../sweeps/describe-sweep.ts";
import { insertSweep } from "../sweeps/kind.ts";
import { planOf, STUDIES } from "./kind.ts";

/** How many of a study's combinations have sweeps at once. Each one done lets in another. */
const COMBINATION_WINDOW = 64;

/**
 * For each unfinished study, the combinations in its window whose sweeps have all ended. Targets wait
 * for the contrast curve, whose index is below 0.
 */
function listDue(db: Queries, only: string | null): Promise<{ id: string; due: number[] }[]> {
  return db.$queryRaw`
    SELECT id, ARRAY(
      SELECT index FROM (
        SELECT index FROM combinations WHERE study_id = studies.id AND NOT is_done
          AND (index < 0 OR NOT EXISTS (
            SELECT FROM combinations WHERE study_id = studies.id AND index < 0 AND NOT is_done))
        ORDER BY index LIMIT ${COMBINATION_WINDOW}) open
      WHERE NOT EXISTS (
        SELECT FROM sweeps
        WHERE study_id = studies.id AND combination = index AND status = ANY(${UNFINISHED}))
      ORDER BY index) AS due
    FROM studies
    WHERE status = ANY(${UNFINISHED}) AND numerical_version = ${NUMERICAL_VERSION}
      AND (${only}::uuid IS NULL OR id = ${only}::uuid)
    ORDER BY serial`;
}

async function readEnded(tx: Queries, studyId: string, combination: number): Promise<EndedSweep[]> {
  const where = { studyId, combination };
  const ended: EndedSweep[] = [];
  for (const sweep of await tx.sweep.findMany({ where, orderBy: { serial: "asc" } })) {
    const { id, status, warnings, error, derived } = describeSweep(sweep);
    const cancelled = { code: "conflict", message: "It was cancelled." };
    ended.push({
      id,
      trial: JSON.parse(sweep.trial ?? "null"),
      best: (await readLimitRows(tx, id)).best.map(observerTerms(JSON.parse(sweep.plan))),
      warnings,
      failure: status === "completed" ? null : (error ?? cancelled),
      preparation: JSON.parse(sweep.preparation ?? "null"),
      elapsedHours: derived.visit?.elapsedHours,
    });
  }
  return ended;
}

/** The batches that a study has run, or is yet to. A new sweep's come after them in the queue. */
async function countBatches(tx: Queries, studyId: string): Promise<number> {
  const [{ batches }] = await tx.$queryRaw<{ batches: number }[]>`
    SELECT least(1e9, coalesce(sum(
      CASE WHEN status = ANY(${UNFINISHED}) THEN batches_total ELSE batches_done END), 0))::int AS batches
    FROM sweeps WHERE study_id = ${studyId}::uuid`;
  return batches;
}

async function takeTurn(
  tx: Queries,
  { id: studyId, version }: Study,
  plan: StudyPlan,
  index: number,
): Promise<PrepareJob[]> {
  const [curve] = plan.hasCurve ? await readEnded(tx, studyId, CURVE) : [];
  const turn = advanceCombination(plan, index, await readEnded(tx, studyId, index), curve);
  await tx.combination.updateMany({
    where: { studyId, index },
    data: {
      isDone: turn.next.length === 0,
      results: JSON.stringify(turn.rows),
      warnings: JSON.stringify(turn.warnings),
      failure: turn.failure && JSON.stringify(turn.failure),
    },
  });
  const jobs: PrepareJob[] = [];
  for (const next of turn.next) {
    const row = {
      ...{ id: randomUUID(), status: "queued", plan: JSON.stringify(next.plan) },
      ...{ studyId, combination: index, batchesAhead: await countBatches(tx, studyId) },
      trial: next.trial && JSON.stringify(next.trial),
    };
    jobs.push(...(await insertSweep(tx, row, version)));
  }
  return jobs;
}

/** Brings the study's counts up to date, and ends it with its last combination. */
async function recordProgress(tx: Queries, id: string, plan: StudyPlan): Promise<void> {
  const combinations = await tx.$queryRaw<
    { index: number; isDone: boolean; failure: string | null; sweeps: number; ended: number }[]
  >`
    SELECT index, is_done AS "isDone", failure, count(id)::int AS sweeps, count(finished_at)::int AS ended
    FROM combinations LEFT JOIN sweeps
      ON sweeps.study_id = combinations.study_id AND combination = index
    WHERE combinations.study_id = ${id}::uuid GROUP BY index, is_done, failure ORDER BY index`;
  const expected = (plan.estimate.sweeps - (plan.hasCurve ? 1 : 0)) / plan.combinations;
  let [combinationsDone, sweepsDone, sweepsTotal] = [0, 0, 0];
  for (const { index, isDone, sweeps, ended } of combinations) {
    combinationsDone += Number(isDone && index >= 0);
    sweepsDone += ended;
    sweepsTotal += isDone ? sweeps : Math.max(sweeps, index < 0 ? 1 : expected);
  }
  const failure: Failure | null = JSON.parse(
    combinations.find((each) => each.failure)?.failure ?? "null",
  );
  const now = new Date();
  const ending = {
    status: failure ? "failed" : "completed",
    errorCode: failure?.code,
    errorMessage: failure?.message,
    finishedAt: now,
  };
  await tx.study.updateMany({
    where: { id },
    data: {
      ...{ combinationsDone, sweepsDone, sweepsTotal: Math.round(sweepsTotal), advancedAt: now },
      ...(combinationsDone === plan.combinations ? ending : { status: "running" }),
    },
  });
}

async function advanceStudy(tx: Queries, id: string): Promise<PrepareJob[]> {
  // The lock is one that the foreign keys of the study's sweeps do not wait for.
  await tx.$executeRaw`SELECT FROM studies WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  const study = await tx.study.findFirst({ where: { id, status: { in: UNFINISHED } } });
  if (!study) return [];
  const plan = planOf(study);
  const jobs: PrepareJob[] = [];
  // Another replica may have taken the turns while this one waited for the lock.
  for (const { due } of await listDue(tx, id)) {
    for (const index of due) jobs.push(...(await takeTurn(tx, study, plan, index)));
  }
  await recordProgress(tx, id, plan);
  return jobs;
}

/** For each study, how often in a row it has not advanced, outages and a full disk aside. */
const faults = new Map<string, number>();

async function noteFault(db: Database, id: string, error: unknown, most: number): Promise<void> {
  const { code, detail } = toProblem(explain(error));
  if (code === "unavailable" || code === "storage-full") return;
  const count = (faults.get(id) ?? 0) + 1;
  faults.set(id, count);
  if (count < most) return;
  const cause = `The study could not go on in ${most} tries (FLUXFLOOR_MAX_JOB_STARTS). ${detail}`;
  await failSubmission(db, STUDIES, id, { code: "job-failed", detail: cause });
  faults.delete(id);
}

/**
 * Gives each combination whose sweeps have ended its rows, or its next sweeps, in one transaction
 * for each study. Answers with those sweeps' first jobs. A study that cannot advance fails.
 */
export async function advanceStudies(
  db: Database,
  maxTries: number,
  log: Logger,
): Promise<{ jobs: PrepareJob[]; askSoon: boolean }> {
  const unfinished = await listDue(db, null);
  const jobs: PrepareJob[] = [];
  let stuck = 0;
  for (const { id } of unfinished.filter(({ due }) => due.length > 0)) {
    try {
      jobs.push(...(await db.$transaction((tx) => advanceStudy(tx, id))));
      faults.delete(id);
    } catch (err) {
      stuck++;
      log.warn({ err, studyId: id }, "the study did not advance");
      await noteFault(db, id, err, maxTries);
    }
  }
  return { jobs, askSoon: unfinished.length > stuck };
}
