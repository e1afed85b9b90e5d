import { FluxfloorError } from "@fluxfloor/contracts";
import type { Job } from "@fluxfloor/contracts/jobs";
import {
  type JobQueue,
  type Logger,
  type ResultsClient,
  retryUnavailable,
  type Settings,
  variableOf,
} from "@fluxfloor/runtime";
import type { DiskCache } from "./cache/disk-cache.ts";
import type { Child } from "./compute/child.ts";
import type { ThreadPool } from "./compute/thread-pool.ts";
import type { Metrics } from "./metrics.ts";

/** What a worker keeps from one job to the next. */
export interface WorkerContext {
  settings: Settings;
  log: Logger;
  results: ResultsClient;
  queue: JobQueue;
  cache: DiskCache;
  pool: ThreadPool;
  child: Child;
  metrics: Metrics;
  /** The library and kernel in use. */
  blas: string;
  /** Aborts when the worker is asked to stop. */
  draining: AbortSignal;
}

/** One try at one job. */
export interface Attempt extends WorkerContext {
  signal: AbortSignal;
  abort(reason: Error): void;
  /** Repeats a call to the store for as long as that is down, unless the worker is to stop. */
  persist<T>(call: () => Promise<T>): Promise<T>;
  /** Only this counts against the job's time limit, so an outage fails no sweep. */
  compute<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T>;
}

/** Why an attempt was ended through no fault of its job. */
export class Interruption extends Error {}

function describe(job: Job): string {
  if (job.kind === "batch") return `Batch ${job.index}`;
  return job.kind === "prepare" ? "Preparing" : `The ${job.kind} job`;
}

export function beginAttempt(context: WorkerContext, job: Job): Attempt {
  const controller = new AbortController();
  const { signal } = controller;
  const limit = job.kind === "batch" ? "batchTimeoutSeconds" : "prepareTimeoutSeconds";
  const limitSeconds = context.settings[limit];
  let leftMs = 1000 * limitSeconds;

  function overrun(): void {
    const cure = job.kind === "batch" ? "Lower batchSize, or raise" : "Raise";
    const detail = `${describe(job)} overran its time limit of ${limitSeconds} s. ${cure} ${variableOf(limit)}.`;
    controller.abort(new FluxfloorError("job-failed", detail));
  }

  return {
    ...context,
    log: context.log.child({
      job: job.kind,
      sweepId: "sweepId" in job ? job.sweepId : undefined,
      observationId: job.kind === "observe" ? job.observationId : undefined,
      batch: job.kind === "batch" ? job.index : undefined,
    }),
    signal,
    abort: (reason) => controller.abort(reason),

    persist<T>(call: () => Promise<T>): Promise<T> {
      let tries = 0;
      return retryUnavailable(() => {
        if (tries++ === 0 || !context.draining.aborted) return call();
        throw new Interruption("The worker was stopped while the store was down.");
      }, signal);
    },

    async compute<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
      const startedAt = performance.now();
      const timer = setTimeout(overrun, Math.max(leftMs, 0));
      try {
        return await work(signal);
      } finally {
        clearTimeout(timer);
        leftMs -= performance.now() - startedAt;
      }
    },
  };
}
