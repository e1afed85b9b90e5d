import { Worker } from "node:worker_threads";
import { FluxfloorError, fromProblem, messageOf, type Problem } from "@fluxfloor/contracts";
import type { Settings } from "@fluxfloor/runtime";
import type { TaskInput, TaskName, TaskOutput } from "./tasks.ts";

export interface Question {
  id: number;
  task: TaskName;
  input: { sweepId: string };
}

export interface Answer {
  id: number;
  output?: unknown;
  problem?: Problem;
}

export interface AggregationThread {
  run<T extends TaskName>(task: T, input: TaskInput<T>): Promise<TaskOutput<T>>;
  stop(): Promise<void>;
}

/** Keeps the arithmetic off the event loop. A thread that dies fails its tasks, and is replaced. */
export function startThread(settings: Settings): AggregationThread {
  const waiting = new Map<number, { resolve(output: never): void; reject(error: Error): void }>();
  let questions = 0;
  let stopped = false;

  function spawn(): Worker {
    let cause = "it was stopped";
    return new Worker(new URL("./aggregation-thread.js", import.meta.url), {
      workerData: settings,
    })
      .on("message", ({ id, output, problem }: Answer) => {
        if (problem) waiting.get(id)?.reject(fromProblem(problem));
        else waiting.get(id)?.resolve(output as never);
        waiting.delete(id);
      })
      .on("error", (error) => {
        cause = messageOf(error);
      })
      .on("exit", () => {
        thread = undefined;
        const error = new FluxfloorError("unavailable", `The aggregation thread ended: ${cause}.`);
        for (const { reject } of waiting.values()) reject(error);
        waiting.clear();
      });
  }

  let thread: Worker | undefined = spawn();
  return {
    run: (task, input) =>
      new Promise((resolve, reject) => {
        if (stopped) throw new FluxfloorError("unavailable", "The results service is stopping.");
        const id = questions++;
        waiting.set(id, { resolve, reject });
        thread ??= spawn();
        thread.postMessage({ id, task, input } satisfies Question);
      }),
    async stop(): Promise<void> {
      stopped = true;
      await thread?.terminate();
    },
  };
}
