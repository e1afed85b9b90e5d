import { hasCode } from "@fluxfloor/contracts";
import {
  createLogger,
  type Logger,
  repeat,
  requireSetting,
  retryUnavailable,
  type Service,
  type Settings,
  serveHealth,
  within,
} from "@fluxfloor/runtime";
import { HealthImplementation } from "grpc-health-check";
import { createScheduler } from "./aggregation/scheduler.ts";
import { startAggregationThreads } from "./aggregation/threads.ts";
import { openDatabase, openPool } from "./database/connect.ts";
import { explain } from "./database/errors.ts";
import { migrate } from "./database/migrate.ts";
import { createMetrics } from "./metrics.ts";
import { createHandlers } from "./rpc/handlers.ts";
import { createServer, listen } from "./rpc/server.ts";
import { startUpkeep } from "./upkeep.ts";

function migrateOnceUp(databaseUrl: string, log: Logger): Promise<void> {
  let attempts = 0;
  return retryUnavailable(() =>
    migrate(databaseUrl).catch((err) => {
      if (hasCode(err, "unavailable") && ++attempts % 20 === 0) {
        log.warn({ err }, "waiting for Postgres");
      }
      throw err;
    }),
  );
}

/** Waits for Postgres, migrates it, and serves gRPC on the port that it gives. */
export async function startResults(settings: Settings): Promise<Service> {
  const databaseUrl = requireSetting(settings, "databaseUrl");
  requireSetting(settings, "serviceToken");
  const log = createLogger("results", settings);
  if (!settings.storeDir && !settings.maxStoreBytes) {
    log.warn(
      "a full disk would stop Postgres: set FLUXFLOOR_STORE_DIR or FLUXFLOOR_MAX_STORE_BYTES",
    );
  }
  await migrateOnceUp(databaseUrl, log);

  const pool = openPool(databaseUrl, 10);
  const db = openDatabase(pool);
  // Pings have a connection of their own, so that a busy store does not look dead.
  const probe = openPool(databaseUrl, 1);
  const ping = async (): Promise<void> => {
    await within(settings.dependencyTimeoutSeconds, "Postgres", probe.query("SELECT")).catch(
      (error) => Promise.reject(explain(error)),
    );
  };
  const metrics = createMetrics();
  const thread = startAggregationThreads({ db, pool, settings });
  const { maxJobStarts } = settings;
  const scheduler = createScheduler({ db, thread, maxJobStarts, metrics, log });
  const upkeep = startUpkeep({ db, pool, settings }, scheduler, metrics, log);

  const handlers = createHandlers({
    db,
    pool,
    ping,
    thread,
    scheduler,
    upkeep,
    settings,
    metrics,
    log,
  });
  const server = createServer(handlers, settings, metrics, log);
  const grpcHealth = new HealthImplementation({ "": "SERVING" });
  grpcHealth.addToServer(server);
  const watch = repeat("watching Postgres", settings.reconcileSeconds, log, () =>
    ping().then(
      () => grpcHealth.setStatus("", "SERVING"),
      () => grpcHealth.setStatus("", "NOT_SERVING"),
    ),
  );
  const port = await listen(server, settings);
  const health = await serveHealth(settings, metrics.registry, { postgres: ping });

  async function drain(): Promise<void> {
    await Promise.all([
      watch.stop(),
      upkeep.stop(),
      new Promise((done) => server.tryShutdown(done)),
    ]);
    scheduler.stop();
    // An aggregation that is cut short rolls back, and the next start takes it up.
    await thread.stop();
    await Promise.all([db.$disconnect(), probe.end()]);
  }

  return {
    port,
    async stop(): Promise<void> {
      await within(settings.drainSeconds, "Draining", drain()).catch(() => server.forceShutdown());
      await health.close();
    },
  };
}
