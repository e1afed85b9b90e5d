import { FluxfloorError } from "@fluxfloor/contracts";
import { createPostgresBackend, Queue, Worker, type WorkerOptions } from "bullmq";
import type { RedisOptions } from "ioredis";
import type { Logger } from "pino";
import { causeOf } from "../postgres.ts";
import { requireSetting, type Settings } from "../settings.ts";
import { retryUnavailable, within } from "../waiting.ts";
import type { Link } from "./link.ts";
import { linkPostgres } from "./postgres.ts";
import { linkRedis } from "./redis.ts";

function openLink(settings: Settings, onRedis: RedisOptions): Link {
  if (settings.redisUrl) return linkRedis(settings.redisUrl, onRedis);
  return linkPostgres(requireSetting(settings, "databaseUrl"));
}

/** The two backends differ only in methods that are not used here. Redis is the default. */
function backendOf({ redisUrl }: Settings): never {
  return (redisUrl ? undefined : createPostgresBackend) as never;
}

function unavailable(error: unknown): FluxfloorError {
  if (error instanceof FluxfloorError) return error;
  return new FluxfloorError("unavailable", `The queue cannot be used: ${causeOf(error)}`);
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

export interface Producer {
  /** Fails as `unavailable`, and soon, while the queue is down. */
  use<T>(work: (queue: Queue, link: Link) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

export function openProducer(name: string, settings: Settings, log: Logger): Producer {
  const link = openLink(settings, { enableOfflineQueue: false });
  const seconds = settings.dependencyTimeoutSeconds / 2;
  const logError = errorLogger(log);
  let current: Promise<Queue> | undefined;

  async function open(): Promise<Queue> {
    await link.prepare();
    const options = { connection: link.connection as never, streams: { events: { maxLen: 100 } } };
    const queue: Queue = new Queue(name, options, backendOf(settings));
    try {
      await queue.on("error", logError).waitUntilReady();
      return queue;
    } catch (error) {
      queue.close().catch(() => {});
      throw error;
    }
  }

  // BullMQ remembers a failed first connection for good, so such a queue is replaced.
  function connect(): Promise<Queue> {
    current ??= open().catch((error) => {
      current = undefined;
      throw error;
    });
    return current;
  }

  connect().catch(logError);
  return {
    use<T>(work: (queue: Queue, link: Link) => Promise<T>): Promise<T> {
      const working = connect().then((queue) => work(queue, link));
      return within(seconds, "The queue", working).catch((error) => {
        throw unavailable(link.fault() ?? error);
      });
    },
    async close(): Promise<void> {
      const closed = current?.then((queue) => queue.close());
      await within(seconds, "The queue", Promise.all([closed, link.close()])).catch(logError);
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
  handle: (data: T, delivery: Delivery) => Promise<void>,
): Consumer {
  const link = openLink(settings, { maxRetriesPerRequest: null });
  const logError = errorLogger(log);
  const closing = new AbortController();
  const active = new Set<Promise<void>>();
  const lockDuration = Math.ceil(settings.lockSeconds * 1000);
  const options: WorkerOptions = {
    connection: link.connection as never,
    autorun: false,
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

  async function run(): Promise<void> {
    try {
      await link.prepare();
      if (closing.signal.aborted) return;
      worker = new Worker(name, processJob, options, backendOf(settings)) as Worker;
      await worker.on("error", logError).waitUntilReady();
      if (!closing.signal.aborted) await worker.run();
    } catch (error) {
      logError(error as Error);
      worker?.close(true).catch(() => {});
      throw unavailable(error);
    }
  }

  retryUnavailable(run, closing.signal).catch(() => {});
  return {
    close: async (): Promise<void> => {
      closing.abort();
      const closed = Promise.resolve(worker?.close()).catch(logError).then(link.close);
      await Promise.allSettled(active);
      await within(settings.dependencyTimeoutSeconds, "The queue", closed).catch(logError);
    },
  };
}
