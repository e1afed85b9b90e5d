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

/** Long jobs have a queue of their own, so that a worker runs one of them beside the usual jobs. */
export const LANES = ["usual", "long"] as const;
export type Lane = (typeof LANES)[number];

function laneOf(job: Job): Lane {
  return job.kind === "observe" && job.isLong ? "long" : "usual";
}

/** Workers of another numerical version listen on other queues. */
function queueName(numericalVersion: number, lane: Lane): string {
  return `fluxfloor-${lane === "long" ? "long-" : ""}jobs-v${numericalVersion}`;
}

export function openJobQueue(settings: Settings, numericalVersion: number, log: Logger): JobQueue {
  const producers = LANES.map((lane) =>
    openProducer(queueName(numericalVersion, lane), settings, log),
  );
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
      for (const [index, lane] of LANES.entries()) {
        const own = entries.filter(({ data }) => laneOf(data) === lane);
        if (own.length > 0) await producers[index].use((queue) => queue.addBulk(own));
      }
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
      await (refused ? enqueue([refused.job]) : producers[0].use((_, link) => link.probe()));
    },
    failures: () => ({ count: failures, reason: refused?.reason }),
    depth: async (): Promise<QueueDepth> => {
      const depth = { waiting: 0, active: 0 };
      for (const producer of producers) {
        const { waiting, prioritized, delayed, active } = await producer.use((queue) =>
          queue.getJobCounts("waiting", "prioritized", "delayed", "active"),
        );
        depth.waiting += waiting + prioritized + delayed;
        depth.active += active;
      }
      return depth;
    },
    close: async () => void (await Promise.all(producers.map(({ close }) => close()))),
  };
}

/**
 * Hands a lane's jobs to `handle`, at least once each. A job whose handler throws is tried again.
 * One job is taken at a time: a second, taken early, would overtake a small sweep sent meanwhile.
 */
export function consumeJobs(
  settings: Settings,
  numericalVersion: number,
  log: Logger,
  lane: Lane,
  handle: (job: Job, delivery: Delivery) => Promise<void>,
): Consumer {
  return openConsumer(queueName(numericalVersion, lane), settings, log, handle);
}
