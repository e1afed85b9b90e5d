import { type Logger, type Repetition, repeat, type Settings } from "@fluxfloor/runtime";
import type { Scheduler } from "./aggregation/scheduler.ts";
import type { Database } from "./database/connect.ts";
import type { Metrics } from "./metrics.ts";
import { evictBlobs } from "./store/blobs/evict-blobs.ts";
import { reclaimSpace } from "./store/reclaim-space.ts";
import { restartOutdatedStudies } from "./store/studies/restart-outdated-studies.ts";
import { countSweeps } from "./store/sweeps/count-sweeps.ts";
import { restartOutdatedSweeps } from "./store/sweeps/restart-outdated-sweeps.ts";
import { listUnaggregated } from "./store/work/list-unaggregated.ts";

export interface Upkeep extends Repetition {
  /** Rows were deleted, whose space the next turn reclaims. */
  noteDeletion(): void;
}

/** Takes up what a fault left undone, and frees what is no longer needed. */
export function startUpkeep(
  db: Database,
  scheduler: Scheduler,
  settings: Settings,
  metrics: Metrics,
  log: Logger,
): Upkeep {
  let hasDeleted = false;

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
    if (evicted === 0 && !hasDeleted) return;
    hasDeleted = false;
    await reclaimSpace(db);
  });

  return {
    noteDeletion(): void {
      hasDeleted = true;
    },
    async stop(): Promise<void> {
      await Promise.all([recovery.stop(), eviction.stop()]);
    },
  };
}
