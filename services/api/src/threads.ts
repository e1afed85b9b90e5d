// Work that would hold up the event loop.
import { once } from "node:events";
import { parentPort, Worker } from "node:worker_threads";
import { FluxfloorError, fromProblem, toProblem } from "@fluxfloor/contracts";
import pLimit from "p-limit";

/** A thread stays this long for the next task, such as a folder's next file. Its memory goes with it. */
const LINGER_MS = 1000;

function explain(error: NodeJS.ErrnoException): unknown {
  if (error.code !== "ERR_WORKER_OUT_OF_MEMORY") return error;
  return new FluxfloorError("limit-exceeded", "Reading it takes more memory than there is.");
}

/** Runs an entry's tasks in turn, so that the limits on one task also bound their memory. */
export function threadOf(entry: string): <T>(input: unknown) => Promise<T> {
  const inTurn = pLimit(1);
  let idle: Worker | undefined;
  let linger: NodeJS.Timeout | undefined;
  return (input) =>
    inTurn(async () => {
      clearTimeout(linger);
      const thread = idle ?? new Worker(new URL(`./${entry}.js`, import.meta.url));
      idle = undefined;
      thread.postMessage(input);
      const [{ value, problem }] = await once(thread, "message").catch((error) =>
        Promise.reject(explain(error)),
      );
      idle = thread;
      linger = setTimeout(() => {
        idle = undefined;
        thread.terminate();
      }, LINGER_MS);
      if (problem) throw fromProblem(problem);
      return value;
    });
}

/** The thread's side. A `bundle` in an answer is handed over without a copy. */
export function answerWith<Input>(task: (input: Input) => object | Promise<object>): void {
  parentPort?.on("message", async (input: Input) => {
    try {
      const value: { bundle?: Uint8Array } = await task(input);
      parentPort?.postMessage({ value }, value.bundle && [value.bundle.buffer as ArrayBuffer]);
    } catch (error) {
      parentPort?.postMessage({ problem: toProblem(error) });
    }
  });
}
