import { termWidth } from "@fluxfloor/detection";
import pLimit from "p-limit";
import type { Database, Store } from "../database/connect.ts";
import { requireRow } from "../store/submissions/rows.ts";
import { experimentOf } from "../store/sweeps/describe-sweep.ts";
import type { TaskInput, TaskName, TaskOutput } from "./tasks.ts";
import { type AggregationThread, startThread } from "./thread.ts";

/** Past this many values, one cell keeps a thread from other work for long enough to notice. */
const LARGE_CELL = 2 ** 20;

async function isLarge(db: Database, sweepId: string): Promise<boolean> {
  const sweep = await requireRow(db, "sweep", sweepId);
  return sweep.datasetsDone > 0 && sweep.datasetsDone * termWidth(experimentOf(sweep)) > LARGE_CELL;
}

/**
 * Small tasks share one warm thread. Large ones take turns, which bounds memory, and each has a
 * thread of its own, so that no small sweep waits for it and its memory is returned when it ends.
 */
export function startAggregationThreads({ db, settings }: Store): AggregationThread {
  const shared = startThread(settings);
  const [limitSmall, limitLarge] = [pLimit(4), pLimit(1)];
  let large: { thread: AggregationThread; task: TaskName; sweepId: string } | undefined;

  async function runLarge<T extends TaskName>(
    task: T,
    input: TaskInput<T>,
  ): Promise<TaskOutput<T>> {
    const own = { thread: startThread(settings), task, sweepId: input.sweepId };
    large = own;
    try {
      return await own.thread.run(task, input);
    } catch (error) {
      if (large !== own) return false as TaskOutput<T>;
      throw error;
    } finally {
      large = undefined;
      await own.thread.stop();
    }
  }

  /** The final aggregation leaves a provisional one that is still running no purpose. */
  function supersede(sweepId: string): void {
    if (large?.task !== "provisional" || large.sweepId !== sweepId) return;
    void large.thread.stop();
    large = undefined;
  }

  return {
    async run<T extends TaskName>(task: T, input: TaskInput<T>): Promise<TaskOutput<T>> {
      if (!(await isLarge(db, input.sweepId))) return limitSmall(() => shared.run(task, input));
      if (task === "final") supersede(input.sweepId);
      return limitLarge(() => runLarge(task, input));
    },
    async stop(): Promise<void> {
      await Promise.all([shared.stop(), large?.thread.stop()]);
    },
  };
}
