import { type Logger, type Repetition, repeat, within } from "@fluxfloor/runtime";
import type { Scheduler } from "./aggregation/scheduler.ts";
import type { Store } from "./database/connect.ts";
import type { Metrics } from "./metrics.ts";
import { evictBlobs } from "./store/blobs/evict-blobs.ts";
import { reclaimSpace } from "./store/reclaim-space.ts";
import { isFull, requireRoom } from "./store/room.ts";
import { restartOutdatedStudies } from "./store/studies/restart-outdated-studies.ts";
import { countSweeps } from "./store/sweeps/count-sweeps.ts";
import { restartOutdatedSweeps } from "./store/sweeps/restart-outdated-sweeps.ts";
import { listUnaggregated } from "./store/work/list-unaggregated.ts";

const VACUUM_PATIENCE_SECONDS = 2;

export interface Upkeep extends Repetition {
  /** Rows were deleted. Waits a little for their space, so that what comes next finds it. */
  noteDeletion(): Promise<void>;
  /** Fails as `storage-full` while the store takes no terms. It measures only if it was full. */
  checkRoom(): Promise<void>;
}

/** Takes up what a fault left undone, and frees what is no longer needed. */
export function startUpkeep(
  store: Store,
  scheduler: Scheduler,
  metrics: Metrics,
  log: Logger,
): Upkeep {
  const { db, settings } = store;
  let hasDeleted = false;
  let wasFull = false;

  const recovery = repeat("recovery", settings.reconcileSeconds, log, async () => {
    for (const studyId of await restartOutdatedStudies(db)) {
      log.info({ studyId }, "study restarted under the present numerical version");
    }
    for (const sweepId of await restartOutdatedSweeps(db)) {
      log.info({ sweepId }, "sweep restarted under the present numerical version");
    }
    for (const { id, isWhole } of await listUnaggregated(db)) scheduler.request(id, isWhole);
    for (const [status, count] of await countSweeps(db)) metrics.sweeps.set({ status }, count);
  });

  const eviction = repeat("eviction", settings.reconcileSeconds, log, async () => {
    const evicted = await evictBlobs(db, settings.artifactTtlSeconds);
    metrics.evictedBlobs.inc(evicted);
    wasFull = await isFull(store);
    metrics.storageFull.set(Number(wasFull));
    // An open snapshot, such as a backup's, can keep a vacuum from freeing anything.
    if (evicted === 0 && !hasDeleted && !wasFull) return;
    hasDeleted = false;
    await reclaimSpace(db);
  });

  return {
    async noteDeletion(): Promise<void> {
      hasDeleted = true;
      await within(VACUUM_PATIENCE_SECONDS, "A vacuum", reclaimSpace(db)).catch(() => {});
    },
    async checkRoom(): Promise<void> {
      if (wasFull) await requireRoom(store);
    },
    async stop(): Promise<void> {
      await Promise.all([recovery.stop(), eviction.stop()]);
    },
  };
}
