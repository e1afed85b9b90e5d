import { ownerOf } from "@fluxfloor/contracts/jobs";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import { blasInfo, setBlasThreads, slowPath } from "@fluxfloor/linalg";
import {
  connectResults,
  consumeJobs,
  createLogger,
  createRegistry,
  LANES,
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

/** While the store is down none counts as live, which costs only compiling again. */
async function liveSweeps(results: ResultsClient): Promise<string[]> {
  const jobs = await results.listLackingJobs(NUMERICAL_VERSION).catch(() => []);
  return jobs.map((job) => ownerOf(job).id);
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
  const context: Omit<WorkerContext, "child"> = {
    settings,
    log,
    results,
    queue,
    blas,
    cache: openDiskCache(settings.cacheDir, settings.cacheBytes, settings.minFreeBytes),
    pool: startThreadPool(settings, () => liveSweeps(results)),
    metrics: createMetrics(registry),
    draining: draining.signal,
  };

  const children = LANES.map(() => createChild(settings.threads));
  // A worker is mostly started because there is work, which begins with preparing.
  children[0].warm();

  const current: Attempt[] = [];
  const consumers = LANES.map((lane, index) =>
    consumeJobs(settings, NUMERICAL_VERSION, log, lane, (job, { lastFailure }) => {
      current[index] = beginAttempt({ ...context, child: children[index] }, job);
      return runJob(current[index], job, lastFailure).finally(() =>
        context.cache.trim().catch((err) => log.warn({ err }, "trimming the cache failed")),
      );
    }),
  );
  log.info({ threads: settings.threads, blas, numericalVersion: NUMERICAL_VERSION }, "taking jobs");

  return {
    port: health.port,
    async stop(): Promise<void> {
      draining.abort();
      const handBack = (): void => {
        for (const attempt of current) attempt?.abort(new Interruption("The worker was stopped."));
      };
      const deadline = setTimeout(handBack, 1000 * settings.drainSeconds);
      await Promise.all(consumers.map((consumer) => consumer.close()));
      clearTimeout(deadline);
      await Promise.all([context.pool, ...children].map((part) => part.stop()));
      await Promise.all([queue.close(), health.close()]);
      results.close();
    },
  };
}
