import type { BatchJob, PrepareJob } from "@fluxfloor/contracts/jobs";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Logger, Settings } from "@fluxfloor/runtime";
import type pg from "pg";
import type { Scheduler } from "../aggregation/scheduler.ts";
import type { AggregationThread } from "../aggregation/thread.ts";
import type { Database } from "../database/connect.ts";
import type { Metrics } from "../metrics.ts";
import { claimBlob } from "../store/blobs/claim-blob.ts";
import { putBlob } from "../store/blobs/put-blob.ts";
import { readBlob } from "../store/blobs/read-blob.ts";
import { releaseBlob } from "../store/blobs/release-blob.ts";
import { statBlob } from "../store/blobs/stat-blob.ts";
import { addVersion } from "../store/catalogue/add-version.ts";
import { completeSummary } from "../store/catalogue/complete-summary.ts";
import { deleteVersions } from "../store/catalogue/delete-versions.ts";
import { findVersion, type VersionDocument } from "../store/catalogue/find-version.ts";
import { listVersions } from "../store/catalogue/list-versions.ts";
import { kindOf } from "../store/kinds.ts";
import { listObserveJobs, recordFindings } from "../store/observations/kind.ts";
import { listRates } from "../store/outcomes/list-rates.ts";
import { claimNotices } from "../store/schedules/claim-notices.ts";
import { deleteSchedule } from "../store/schedules/delete-schedule.ts";
import { listRuns } from "../store/schedules/list-runs.ts";
import { listSchedules } from "../store/schedules/list-schedules.ts";
import { putSchedule } from "../store/schedules/put-schedule.ts";
import { readSchedule } from "../store/schedules/read-schedule.ts";
import { setBaseline } from "../store/schedules/set-baseline.ts";
import { settleNotice } from "../store/schedules/settle-notice.ts";
import { startRun } from "../store/schedules/start-run.ts";
import { advanceStudies } from "../store/studies/advance-studies.ts";
import { createSubmission, findByKey } from "../store/submissions/create.ts";
import { cancelSubmission, deleteSubmission } from "../store/submissions/finish.ts";
import { listSubmissions } from "../store/submissions/list.ts";
import { readStatus, requireRow } from "../store/submissions/rows.ts";
import { failJob, startJob } from "../store/work/job-starts.ts";
import { listLackingJobs } from "../store/work/list-lacking-jobs.ts";
import { recordBatch } from "../store/work/record-batch.ts";
import { recordPreparation } from "../store/work/record-preparation.ts";
import { recordProgress } from "../store/work/record-progress.ts";
import type { Upkeep } from "../upkeep.ts";
import { asChunks, asDocument, asEmpty, openUpload } from "./messages.ts";
import type { Handlers } from "./server.ts";

interface Needs {
  db: Database;
  pool: pg.Pool;
  ping(): Promise<void>;
  thread: AggregationThread;
  scheduler: Scheduler;
  upkeep: Upkeep;
  settings: Settings;
  metrics: Metrics;
  log: Logger;
}

/** Joins each call of proto/fluxfloor/v1/results.proto to its operation on the store. */
export function createHandlers(needs: Needs): Handlers {
  const { db, pool, thread, scheduler, upkeep, metrics, log } = needs;
  const { lockSeconds, maxJobStarts, maxUnfinishedSweeps } = needs.settings;
  const whole = (version: VersionDocument): Promise<VersionDocument> =>
    completeSummary(db, pool, version);

  async function deliver(parts: AsyncIterable<Wire.BatchPart>): Promise<(PrepareJob | BatchJob)[]> {
    const [header, chunks] = await openUpload(parts, (first) => first.header);
    const { state, isLast, mayGoOn, next } = await recordBatch(needs, header, chunks);
    metrics.batches.inc({ state });
    log.debug({ sweepId: header.sweepId, batch: header.index, state }, "batch delivered");
    const aggregated = state === "stored" && scheduler.request(header.sweepId, isLast);
    if (!isLast || !mayGoOn) return next;
    // The worker enqueues the next round, which would otherwise wait for the reconciler.
    await aggregated;
    const lacking = await listLackingJobs(db, header.numericalVersion);
    return lacking.filter(({ sweepId }) => sweepId === header.sweepId);
  }

  return {
    ping: () => asEmpty(needs.ping()),
    checkRoom: () => asEmpty(upkeep.checkRoom()),

    putBlob: async (parts) => putBlob(needs, ...(await openUpload(parts, ({ info }) => info))),
    getBlob: ({ key }) => readBlob(db, pool, key),
    statBlob: async ({ key }) => ({ info: await statBlob(db, key) }),
    claimBlob: async (claim) => ({ state: await claimBlob(db, claim, lockSeconds) }),
    releaseBlob: (claim) => asEmpty(releaseBlob(db, claim)),

    addVersion: (version) => asDocument(addVersion(db, version).then(whole)),
    findVersion: (query) =>
      asDocument(findVersion(db, query).then((found) => found && whole(found))),
    listVersions: (query) =>
      asDocument(
        listVersions(db, query).then(async (page) => ({
          ...page,
          items: await Promise.all(page.items.map(whole)),
        })),
      ),
    deleteVersions: (query) => asEmpty(deleteVersions(db, query).then(upkeep.noteDeletion)),

    createSubmission: (given) =>
      asDocument(
        db.$transaction((tx) => createSubmission(tx, kindOf(given), given, maxUnfinishedSweeps)),
      ),
    findSubmission: (query) => asDocument(findByKey(db, kindOf(query).name, query.idempotency)),
    async getSubmission(query) {
      const kind = kindOf(query);
      return asDocument(kind.describe(db, await requireRow(db, kind.name, query.id)));
    },
    getStatus: (query) => asDocument(readStatus(db, kindOf(query).name, query.id)),
    async getPlan(query) {
      const row = await requireRow(db, kindOf(query).name, query.id);
      const preparation = "preparation" in row ? row.preparation : null;
      return { json: `{"plan":${row.plan},"preparation":${preparation}}` };
    },
    getResults: (query) => asChunks(() => kindOf(query).results(db, query.id)),
    listSubmissions: (query) => asChunks(() => listSubmissions(db, kindOf(query), query)),
    cancelSubmission: (query) => asDocument(cancelSubmission(db, kindOf(query), query.id)),
    deleteSubmission: (query) =>
      asEmpty(deleteSubmission(db, kindOf(query), query.id).then(upkeep.noteDeletion)),

    startJob: async (start) => ({ start: await startJob(db, start, maxJobStarts) }),
    async failJob(failure) {
      if (await failJob(db, failure)) log.warn(failure, "submission failed");
      return {};
    },
    recordProgress: (progress) => asEmpty(recordProgress(db, progress)),
    recordFindings: (record) => asEmpty(recordFindings(db, record)),
    recordPreparation: (record) => asDocument(recordPreparation(db, record)),
    recordBatch: (parts) => asDocument(deliver(parts)),
    async listLackingJobs({ numericalVersion }) {
      const jobs = await Promise.all([listLackingJobs(db, numericalVersion), listObserveJobs(db)]);
      return { json: JSON.stringify(jobs.flat()) };
    },
    advanceStudies: () => asDocument(advanceStudies(db, maxJobStarts, log)),

    listRates: (query) => asChunks(() => listRates(needs, query)),
    getRoc: (query) => asDocument(thread.run("roc", query)),
    scoreTerms: (observed) => asChunks(() => thread.run("scoring", observed)),

    putSchedule: (schedule) => asDocument(putSchedule(db, schedule)),
    getSchedule: ({ name }) => asDocument(readSchedule(db, name)),
    listSchedules: (page) => asDocument(listSchedules(db, page)),
    deleteSchedule: ({ name }) => asEmpty(deleteSchedule(db, name)),
    startRun: (run) => asDocument(startRun(db, run, maxUnfinishedSweeps)),
    listRuns: (query) => asChunks(() => listRuns(db, query)),
    setBaseline: (baseline) => asDocument(setBaseline(db, baseline)),
    claimNotices: () => asChunks(() => claimNotices(db, lockSeconds)),
    settleNotice: ({ id }) => asEmpty(settleNotice(db, id)),
  };
}
