import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "../context.ts";

/** A sweep ends in the results service, which has no way to the queue, so the API keeps asking. */
const PAUSE_MS = 200;

/**
 * Gives a function that advances studies until none is unfinished. A call while it does so joins
 * in. Jobs that are lost on their way to the queue are found by the reconciler.
 */
export function createStudyDriver({
  results,
  queue,
  draining,
}: Pick<Context, "results" | "queue" | "draining">): () => Promise<void> {
  let driving: Promise<void> | undefined;
  let isCalled = false;

  async function drive(): Promise<void> {
    while (isCalled && !draining.aborted) {
      isCalled = false;
      const { jobs, askSoon } = await results.advanceStudies();
      await queue.enqueue(jobs);
      if (!askSoon) continue;
      isCalled = true;
      await sleep(PAUSE_MS);
    }
  }

  return () => {
    isCalled = true;
    driving ??= drive().finally(() => {
      driving = undefined;
    });
    return driving;
  };
}
