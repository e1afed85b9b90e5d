import { Worker } from "node:worker_threads";
import { type Caller, nextReply } from "./calls.ts";
import type { threadTasks } from "./thread-tasks.ts";

export interface Thread {
  call: Caller<typeof threadTasks>;
  /** The keys of the programs that it holds. */
  loaded: Set<string>;
  isAlive(): boolean;
  terminate(): Promise<void>;
}

export function startThread(): Thread {
  const worker = new Worker(new URL("./simulation-thread.js", import.meta.url));
  let alive = true;
  const bury = (): void => {
    alive = false;
  };
  worker.on("error", bury).on("exit", bury);
  return {
    call(task, input) {
      if (!alive) return Promise.reject(new Error("A simulation thread has died"));
      worker.postMessage({ task, input });
      return nextReply(worker);
    },
    loaded: new Set(),
    isAlive: () => alive,
    async terminate(): Promise<void> {
      bury();
      await worker.terminate();
    },
  };
}
