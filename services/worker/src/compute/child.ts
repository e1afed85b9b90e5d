import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { nextReply } from "./calls.ts";
import type { childTasks } from "./child-tasks.ts";

type ChildTasks = typeof childTasks;

/**
 * A process for the work that is one long call into LAPACK. Unlike a thread it can be killed at
 * any moment, has BLAS threads of its own, and gives all its memory back when it goes.
 */
export interface Child {
  /** Starts it now, so that it loads while its inputs are fetched. */
  warm(): void;
  call<K extends keyof ChildTasks>(
    task: K,
    input: Parameters<ChildTasks[K]>[0],
    signal: AbortSignal,
    onProgress?: (fraction: number) => unknown,
  ): Promise<ReturnType<ChildTasks[K]>>;
  stop(): Promise<void>;
}

/** An idle process stays for the next job, which then need not wait for it, unless it has grown. */
const LINGER_MS = { lean: 60_000, grown: 2000 };
const LEAN_BYTES = 150 * 2 ** 20;

export function createChild(blasThreads: number): Child {
  let current: ChildProcess | undefined;
  let linger: NodeJS.Timeout | undefined;
  let residentBytes = 0;

  function running(): ChildProcess {
    clearTimeout(linger);
    if (current) return current;
    const entry = fileURLToPath(new URL("./compute-process.js", import.meta.url));
    const child = fork(entry, [String(blasThreads), String(process.pid)], {
      serialization: "advanced",
      stdio: ["ignore", "ignore", "inherit", "ipc"],
      execArgv: [],
      // Huge pages for every large array, which halves the time that a new one takes to fill.
      env: { GLIBC_TUNABLES: "glibc.malloc.hugetlb=1", ...process.env },
    });
    const forget = (): void => {
      if (current === child) current = undefined;
    };
    residentBytes = 0;
    child.on("message", (reply: { residentBytes?: number }) => {
      residentBytes = reply.residentBytes ?? residentBytes;
    });
    current = child.on("error", forget).on("exit", forget);
    return child;
  }

  function kill(): void {
    clearTimeout(linger);
    current?.kill("SIGKILL");
    current = undefined;
  }

  function letGoSoon(): void {
    linger = setTimeout(kill, LINGER_MS[residentBytes > LEAN_BYTES ? "grown" : "lean"]).unref();
  }

  return {
    warm(): void {
      running();
      letGoSoon();
    },

    async call(task, input, signal, onProgress) {
      signal.throwIfAborted();
      const child = running();
      signal.addEventListener("abort", kill);
      try {
        // A failure to send means that it has died, which the reply reports with the cause.
        child.send({ task, input }, () => {});
        return await nextReply(child, onProgress);
      } catch (error) {
        throw signal.aborted ? signal.reason : error;
      } finally {
        signal.removeEventListener("abort", kill);
        letGoSoon();
      }
    },

    async stop(): Promise<void> {
      const exited = current && once(current, "exit");
      kill();
      await exited;
    },
  };
}
