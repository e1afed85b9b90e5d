// Work that would hold up the event loop. Each thread does one task, and ends.
import { once } from "node:events";
import { parentPort, Worker } from "node:worker_threads";
import { FluxfloorError, fromProblem, toProblem } from "@fluxfloor/contracts";
import pLimit from "p-limit";

/** Threads of one entry take turns, so that the limits on one task also bound their memory. */
const TURNS = { "upload-thread": pLimit(1), "study-thread": pLimit(1) };

function explain(error: NodeJS.ErrnoException): never {
  if (error.code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
  throw new FluxfloorError("limit-exceeded", "Reading it takes more memory than there is.");
}

export function inThread<T>(entry: keyof typeof TURNS, workerData: unknown): Promise<T> {
  return TURNS[entry](async () => {
    const thread = new Worker(new URL(`./${entry}.js`, import.meta.url), { workerData });
    const [{ value, problem }] = await once(thread, "message").catch(explain);
    if (problem) throw fromProblem(problem);
    return value;
  });
}

/** The thread's side. A `bundle` in the answer is handed over without a copy. */
export async function answerWith(task: () => object | Promise<object>): Promise<void> {
  try {
    const value: { bundle?: Uint8Array } = await task();
    parentPort?.postMessage({ value }, value.bundle && [value.bundle.buffer as ArrayBuffer]);
  } catch (error) {
    parentPort?.postMessage({ problem: toProblem(error) });
  }
}
