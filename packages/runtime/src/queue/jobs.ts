import { messageOf } from "@fluxfloor/contracts";
import { type Job, jobId, jobPriority } from "@fluxfloor/contracts/jobs";
import type { Logger } from "pino";
import type { Settings } from "../settings.ts";
import { type Consumer, type Delivery, openConsumer, openProducer } from "./backend.ts";

export interface QueueDepth {
  waiting: number;
  active: number;
}

/** Each method fails as `unavailable` while the queue is down. */
export interface JobQueue {
  /** Adds the jobs that the queue does not hold already. */
  enqueue(jobs: Job[]): Promise<void>;
  depth(): Promise<QueueDepth>;
  /** Succeeds while the queue takes jobs, which is more than that it answers. */
  check(): Promise<void>;
  /** How often `enqueue` has failed, and why if it did the last time. */
  failures(): { count: number; reason: string | undefined };
  close(): Promise<void>;
}

/** Workers of another numerical version listen on another queue. */
function queueName(numericalVersion: number): string {
  return `fluxfloor-jobs-v${numericalVersion}`;
}

export function openJobQueue(settings: Settings, numericalVersion: number, log: Logger): JobQueue {
  const producer = openProducer(queueName(numericalVersion), settings, log);
  let failures = 0;
  let refused: { job: Job; reason: string } | undefined;

  async function enqueue(jobs: Job[]): Promise<void> {
    if (jobs.length === 0) return;
    const entries = jobs.map((job) => ({
      name: job.kind,
      data: job,
      opts: {
        jobId: jobId(job),
        priority: jobPriority(job),
        // One more than may start, so that the store hears the last failure's reason.
        attempts: settings.maxJobStarts + 1,
        backoff: { type: "fixed", delay: 250 },
        // A finished job frees its id, so that whatever is still lacking can be added again.
        removeOnComplete: true,
        removeOnFail: true,
      },
    }));
    try {
      await producer.use((queue) => queue.addBulk(entries));
      refused = undefined;
    } catch (error) {
      failures++;
      refused = { job: jobs[0], reason: messageOf(error) };
      throw error;
    }
  }

  return {
    enqueue,
    // Only a job shows that what refused one has passed. A job that is no longer needed is dropped.
    check: async (): Promise<void> => {
      await (refused ? enqueue([refused.job]) : producer.use((_, link) => link.probe()));
    },
    failures: () => ({ count: failures, reason: refused?.reason }),
    depth: async (): Promise<QueueDepth> => {
      const { waiting, prioritized, delayed, active } = await producer.use((queue) =>
        queue.getJobCounts("waiting", "prioritized", "delayed", "active"),
      );
      return { waiting: waiting + prioritized + delayed, active };
    },
    close: producer.close,
  };
}

/** Hands jobs to `handle`, at least once each. A job whose handler throws is tried again. */
export function consumeJobs(
  settings: Settings,
  numericalVersion: number,
  log: Logger,
  concurrency: number,
  handle: (job: Job, delivery: Delivery) => Promise<void>,
): Consumer {
  return openConsumer(queueName(numericalVersion), settings, log, concurrency, handle);
}
