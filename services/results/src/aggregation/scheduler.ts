import { hasCode, messageOf, toProblem } from "@fluxfloor/contracts";
import type { Logger } from "@fluxfloor/runtime";
import type { Database } from "../database/connect.ts";
import type { Metrics } from "../metrics.ts";
import { failSubmission } from "../store/submissions/finish.ts";
import { SWEEPS } from "../store/sweeps/kind.ts";
import { countStart, tooManyStarts } from "../store/work/job-starts.ts";
import type { AggregationThread } from "./thread.ts";

/**
 * Provisional limits compete with workers for cores, so a sweep rests 49 times as long as its turn
 * took. Other sweeps wait for that too, but not for long.
 */
const REST_FACTOR = 49;
const SHORTEST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 2000;

export interface Scheduler {
  /** The sweep has new batches. With all of them it is aggregated before this resolves, else in its turn. */
  request(sweepId: string, isWhole: boolean): Promise<void>;
  stop(): void;
}

interface Needs {
  db: Database;
  thread: AggregationThread;
  maxJobStarts: number;
  metrics: Metrics;
  log: Logger;
}

/** What fails here for a passing reason is requested again by the service's upkeep. */
export function createScheduler({ db, thread, maxJobStarts, metrics, log }: Needs): Scheduler {
  const due = new Set<string>();
  const finishing = new Set<string>();
  const lastFailures = new Map<string, string>();
  const resting = new Set<string>();
  let pause: NodeJS.Timeout | undefined;
  let busy = false;

  async function aggregate(sweepId: string, kind: "provisional" | "final"): Promise<void> {
    const stopTimer = metrics.aggregationSeconds.startTimer({ kind });
    if (await thread.run(kind, { sweepId })) log.info({ sweepId }, "sweep completed");
    stopTimer();
  }

  async function finish(sweepId: string): Promise<void> {
    const lastFailure = lastFailures.get(sweepId);
    lastFailures.delete(sweepId);
    if ((await countStart(db, sweepId, "aggregating")) > maxJobStarts) {
      const problem = tooManyStarts("aggregating", maxJobStarts, lastFailure);
      return void (await failSubmission(db, SWEEPS, sweepId, problem));
    }
    try {
      await aggregate(sweepId, "final");
    } catch (error) {
      if (hasCode(error, "unavailable")) lastFailures.set(sweepId, messageOf(error));
      else await failSubmission(db, SWEEPS, sweepId, toProblem(error));
      throw error;
    }
  }

  function warn(sweepId: string): (err: unknown) => void {
    return (err) => log.warn({ err, sweepId }, "aggregation failed");
  }

  async function takeTurn(): Promise<void> {
    busy = due.size > 0;
    if (!busy) return;
    const sweepId = [...due].find((id) => !resting.has(id));
    let pauseMs = SHORTEST_PAUSE_MS;
    if (sweepId) {
      due.delete(sweepId);
      const start = performance.now();
      await aggregate(sweepId, "provisional").catch(warn(sweepId));
      const restMs = REST_FACTOR * (performance.now() - start);
      resting.add(sweepId);
      setTimeout(() => resting.delete(sweepId), restMs).unref();
      pauseMs = Math.min(Math.max(restMs + 1, pauseMs), LONGEST_PAUSE_MS);
    }
    pause = setTimeout(takeTurn, pauseMs).unref();
  }

  return {
    async request(sweepId: string, isWhole: boolean): Promise<void> {
      if (finishing.has(sweepId)) return;
      if (isWhole) {
        due.delete(sweepId);
        finishing.add(sweepId);
        await finish(sweepId)
          .catch(warn(sweepId))
          .finally(() => finishing.delete(sweepId));
        return;
      }
      due.add(sweepId);
      if (!busy) takeTurn();
    },
    stop(): void {
      due.clear();
      clearTimeout(pause);
    },
  };
}
