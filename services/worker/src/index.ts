import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import { blasInfo, setBlasThreads, slowPath } from "@fluxfloor/linalg";
import {
  connectResults,
  consumeJobs,
  createLogger,
  createRegistry,
  openJobQueue,
  type ResultsClient,
  type Service,
  type Settings,
  serveHealth,
} from "@fluxfloor/runtime";
import { type Attempt, beginAttempt, Interruption, type WorkerContext } from "./attempt.ts";
import { openDiskCache } from "./cache/disk-cache.ts";
import { createChild } from "./compute/child.ts";
import { startThreadPool } from "./compute/thread-pool.ts";
import { runJob } from "./jobs/run-job.ts";
import { createMetrics } from "./metrics.ts";

/** One job uses every thread. A second, taken early, would overtake a small sweep sent meanwhile. */
const JOBS_AT_ONCE = 1;

/** While the store is down none counts as live, which costs only compiling again. */
async function liveSweeps(results: ResultsClient): Promise<string[]> {
  const jobs = await results.listLackingJobs(NUMERICAL_VERSION).catch(() => []);
  return jobs.map(({ sweepId }) => sweepId);
}

export async function startWorker(settings: Settings): Promise<Service> {
  const log = createLogger("worker", settings);
  // The threads share this process's BLAS, and each is to keep to one core.
  setBlasThreads(1);
  const blas = blasInfo().description;
  const slow = slowPath();
  if (slow) log.warn(slow.notice);

  const registry = createRegistry();
  const results = connectResults(settings);
  const queue = openJobQueue(settings, NUMERICAL_VERSION, log);
  const health = await serveHealth(settings, registry, {
    results: results.ping,
    queue: queue.check,
  });
  const draining = new AbortController();
  const context: WorkerContext = {
    settings,
    log,
    results,
    queue,
    blas,
    cache: openDiskCache(settings.cacheDir, settings.cacheBytes, settings.minFreeBytes),
    pool: startThreadPool(settings, () => liveSweeps(results)),
    child: createChild(settings.threads),
    metrics: createMetrics(registry),
    draining: draining.signal,
  };

  // A worker is mostly started because there is work, which begins with preparing.
  context.child.warm();

  let current: Attempt | undefined;
  const consumer = consumeJobs(settings, NUMERICAL_VERSION, log, JOBS_AT_ONCE, (job, delivery) => {
    current = beginAttempt(context, job);
    return runJob(current, job, delivery.lastFailure).finally(() =>
      context.cache.trim().catch((err) => log.warn({ err }, "trimming the cache failed")),
    );
  });
  log.info({ threads: settings.threads, blas, numericalVersion: NUMERICAL_VERSION }, "taking jobs");

  return {
    port: health.port,
    async stop(): Promise<void> {
      draining.abort();
      const handBack = (): void => current?.abort(new Interruption("The worker was stopped."));
      const deadline = setTimeout(handBack, 1000 * settings.drainSeconds);
      await consumer.close();
      clearTimeout(deadline);
      await Promise.all([context.pool, context.child].map((part) => part.stop()));
      await Promise.all([queue.close(), health.close()]);
      results.close();
    },
  };
}
