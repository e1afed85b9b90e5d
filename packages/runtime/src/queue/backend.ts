import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { createPostgresBackend, Queue, Worker, type WorkerOptions } from "bullmq";
import type { Logger } from "pino";
import { requireSetting, type Settings } from "../settings.ts";
import { retryUnavailable, within } from "../waiting.ts";

const reconnectMs = (attempt: number): number => Math.min(50 * attempt, 1000);

function postgres(settings: Settings): { connectionString: string; migrate: true; max: number } {
  return { connectionString: requireSetting(settings, "databaseUrl"), migrate: true, max: 4 };
}

function unavailable(error: unknown): FluxfloorError {
  if (error instanceof FluxfloorError) return error;
  return new FluxfloorError("unavailable", `The queue does not answer: ${messageOf(error)}`);
}

/**
 * An outage raises an error at each attempt to reconnect; one line in ten seconds tells of it. The
 * first ten pass without one, since a queue that is started beside the service is not yet up.
 */
function errorLogger(log: Logger): (err: Error) => void {
  let quietUntil = performance.timeOrigin + 10_000;
  return (err) => {
    if (Date.now() < quietUntil) return;
    quietUntil = Date.now() + 10_000;
    log.warn({ err }, "queue error");
  };
}

function newQueue(name: string, settings: Settings): Queue {
  if (settings.redisUrl) {
    const url = settings.redisUrl;
    return new Queue(name, {
      connection: { url, enableOfflineQueue: false, retryStrategy: reconnectMs },
      streams: { events: { maxLen: 100 } },
    });
  }
  // The two backends differ only in methods that are not used here.
  return new Queue(name, { connection: postgres(settings) }, createPostgresBackend) as never;
}

export interface Producer {
  /** Fails as `unavailable`, and soon, while the queue is down. */
  use<T>(work: (queue: Queue) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

export function openProducer(name: string, settings: Settings, log: Logger): Producer {
  if (!settings.redisUrl) requireSetting(settings, "databaseUrl");
  const seconds = settings.dependencyTimeoutSeconds / 2;
  const logError = errorLogger(log);
  let current: Queue | undefined;

  // BullMQ remembers a failed first connection for good, so such a queue is replaced.
  async function connect(): Promise<Queue> {
    current ??= newQueue(name, settings).on("error", logError);
    const queue = current;
    try {
      await queue.waitUntilReady();
      return queue;
    } catch (error) {
      if (current === queue) current = undefined;
      queue.close().catch(() => {});
      throw error;
    }
  }

  connect().catch(logError);
  return {
    use: <T>(work: (queue: Queue) => Promise<T>): Promise<T> =>
      within(seconds, "The queue", connect().then(work)).catch((error) => {
        throw unavailable(error);
      }),
    close: async (): Promise<void> => {
      if (current) await within(seconds, "The queue", current.close()).catch(logError);
    },
  };
}

/** What a job's handler is told besides its payload. */
export interface Delivery {
  /** Why the attempt before this one failed, if it threw. */
  lastFailure?: string;
}

export interface Consumer {
  /** Takes no more jobs, and waits for those in progress. */
  close(): Promise<void>;
}

export function openConsumer<T>(
  name: string,
  settings: Settings,
  log: Logger,
  concurrency: number,
  handle: (data: T, delivery: Delivery) => Promise<void>,
): Consumer {
  if (!settings.redisUrl) requireSetting(settings, "databaseUrl");
  const logError = errorLogger(log);
  const closing = new AbortController();
  const active = new Set<Promise<void>>();
  const lockDuration = Math.ceil(settings.lockSeconds * 1000);
  const options: Omit<WorkerOptions, "connection"> = {
    autorun: false,
    concurrency,
    lockDuration,
    stalledInterval: Math.ceil(lockDuration / 3),
    // The store counts starts, since its count outlasts a lost queue.
    maxStalledCount: settings.maxJobStarts,
    runRetryDelay: 500,
  };
  let worker: Worker | undefined;

  function processJob(job: { data: T; failedReason?: string }): Promise<void> {
    const work = handle(job.data, { lastFailure: job.failedReason || undefined });
    active.add(work);
    return work.finally(() => active.delete(work));
  }

  function newWorker(): Worker {
    if (settings.redisUrl) {
      const url = settings.redisUrl;
      const connection = { url, maxRetriesPerRequest: null, retryStrategy: reconnectMs };
      return new Worker(name, processJob, { ...options, connection });
    }
    const connection = postgres(settings);
    return new Worker(name, processJob, { ...options, connection }, createPostgresBackend) as never;
  }

  async function run(): Promise<void> {
    worker = newWorker().on("error", logError);
    try {
      await worker.waitUntilReady();
      if (!closing.signal.aborted) await worker.run();
    } catch (error) {
      logError(error as Error);
      worker.close(true).catch(() => {});
      throw unavailable(error);
    }
  }

  retryUnavailable(run, closing.signal).catch(() => {});
  return {
    close: async (): Promise<void> => {
      closing.abort();
      if (!worker) return;
      const closed = worker.close().catch(logError);
      await Promise.allSettled(active);
      await within(settings.dependencyTimeoutSeconds, "The queue", closed).catch(logError);
    },
  };
}
