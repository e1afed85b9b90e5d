import { FluxfloorError } from "@fluxfloor/contracts";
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
import { listRates } from "../store/outcomes/list-rates.ts";
import { readLimits } from "../store/outcomes/read-limits.ts";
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
import { cancelStudy, deleteStudy } from "../store/studies/cancel-study.ts";
import { createStudy, findStudySubmission } from "../store/studies/create-study.ts";
import { placeJobs } from "../store/studies/place-jobs.ts";
import { listStudies, readStudy, readStudyResults } from "../store/studies/read-study.ts";
import { cancelSweep } from "../store/sweeps/cancel-sweep.ts";
import { createSweep } from "../store/sweeps/create-sweep.ts";
import { deleteSweep } from "../store/sweeps/delete-sweep.ts";
import { describeSweep } from "../store/sweeps/describe-sweep.ts";
import { failSweep } from "../store/sweeps/fail-sweep.ts";
import { findSubmission } from "../store/sweeps/find-submission.ts";
import { requireSweep } from "../store/sweeps/find-sweep.ts";
import { createCompletedItems, listSweeps } from "../store/sweeps/list-sweeps.ts";
import { readStatus } from "../store/sweeps/read-status.ts";
import { listLackingJobs } from "../store/work/list-lacking-jobs.ts";
import { recordBatch } from "../store/work/record-batch.ts";
import { recordPreparation } from "../store/work/record-preparation.ts";
import { recordProgress } from "../store/work/record-progress.ts";
import { startJob } from "../store/work/start-job.ts";
import type { Upkeep } from "../upkeep.ts";
import { asChunks, asDocument, asEmpty, openUpload } from "./messages.ts";
import { observationHandlers } from "./observation-handlers.ts";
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
  const completed = createCompletedItems();
  const whole = (version: VersionDocument): Promise<VersionDocument> =>
    completeSummary(db, pool, version);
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

    createSweep: (sweep) => db.$transaction((tx) => createSweep(tx, sweep, maxUnfinishedSweeps)),
    async findSubmission(idempotency) {
      const receipt = await findSubmission(db, idempotency);
      if (!receipt) throw new FluxfloorError("not-found", "The idempotency key is new.");
      return receipt;
    },
    getSweep: ({ id }) => asDocument(requireSweep(db, id).then(describeSweep)),
    getStatus: ({ id }) => readStatus(db, id),
    listSweeps: (query) => asChunks(() => listSweeps(db, completed, query)),
    async getExperiment({ id }) {
      const { plan, preparation } = await requireSweep(db, id);
      return { planJson: plan, preparationJson: preparation ?? undefined };
    },
    cancelSweep: ({ id }) => asDocument(cancelSweep(db, id)),
    async failSweep({ id, problemJson }) {
      const problem = JSON.parse(problemJson);
      if (await failSweep(db, id, problem)) log.warn({ sweepId: id, problem }, "sweep failed");
      return {};
    },
    deleteSweep: ({ id }) => asEmpty(deleteSweep(db, id).then(upkeep.noteDeletion)),

    createStudy: (study) => createStudy(db, study, maxUnfinishedSweeps),
    findStudySubmission: (idempotency) => findStudySubmission(db, idempotency),
    getStudy: ({ id }) => asDocument(readStudy(db, id)),
    getStudyResults: ({ id }) => asChunks(() => readStudyResults(db, id)),
    listStudies: (query) => asChunks(() => listStudies(db, query)),
    cancelStudy: ({ id }) => asDocument(cancelStudy(db, id)),
    deleteStudy: ({ id }) => asEmpty(deleteStudy(db, id).then(upkeep.noteDeletion)),
    advanceStudies: () => advanceStudies(db, log),

    startJob: async (start) => ({ proceed: await startJob(db, start, maxJobStarts) }),
    recordPreparation: async (record) => placeJobs(db, await recordPreparation(db, record)),
    async recordBatch(parts) {
      const [header, chunks] = await openUpload(parts, (first) => first.header);
      const { state, isLast, mayGoOn, next } = await recordBatch(needs, header, chunks);
      metrics.batches.inc({ state });
      log.debug({ sweepId: header.sweepId, batch: header.index, state }, "batch delivered");
      const aggregated = state === "stored" && scheduler.request(header.sweepId, isLast);
      if (!isLast || !mayGoOn) return placeJobs(db, next);
      // The worker enqueues the next round, which would otherwise wait for the reconciler.
      await aggregated;
      const lacking = await listLackingJobs(db, header.numericalVersion);
      return placeJobs(
        db,
        lacking.filter(({ sweepId }) => sweepId === header.sweepId),
      );
    },
    recordProgress: (progress) => asEmpty(recordProgress(db, progress)),
    listLackingJobs: async ({ numericalVersion }) =>
      placeJobs(db, await listLackingJobs(db, numericalVersion)),

    getLimits: ({ id }) => asChunks(() => readLimits(db, id)),
    listRates: (query) => asChunks(() => listRates(needs, query)),
    getRoc: (query) => asDocument(thread.run("roc", query)),
    scoreObservation: (observed) => asChunks(() => thread.run("observation", observed)),

    ...observationHandlers(needs),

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
