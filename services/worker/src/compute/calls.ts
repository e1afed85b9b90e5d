// Calls from the worker's event loop into a thread or a child process, one at a time.
import type { EventEmitter } from "node:events";
import { fromProblem, type Problem, toProblem } from "@fluxfloor/contracts";

export type Tasks = Record<string, (input: never) => unknown>;

export interface Call {
  task: string;
  input: unknown;
}

type Reply = { value: unknown } | { problem: Problem; stack?: string };

/** Any number of these may come before a reply. */
interface Progress {
  fractionDone: number;
}

export type Caller<T extends Tasks> = <K extends keyof T & string>(
  task: K,
  input: Parameters<T[K]>[0],
) => Promise<ReturnType<T[K]>>;

/** The far side: runs a call, and makes the message that answers it. */
export function answer(tasks: Tasks, { task, input }: Call): Reply {
  try {
    return { value: tasks[task](input as never) };
  } catch (error) {
    return { problem: toProblem(error), stack: (error as Error).stack };
  }
}

/** The near side: the reply to the call just sent. It rejects if the far side dies first. */
export function nextReply<V>(
  far: EventEmitter,
  onProgress?: (fraction: number) => unknown,
): Promise<V> {
  return new Promise((resolve, reject) => {
    const settle = (outcome: () => void): void => {
      far.off("message", onReply).off("error", onError).off("exit", onExit);
      outcome();
    };
    const onReply = (reply: Reply | Progress): unknown =>
      "fractionDone" in reply
        ? onProgress?.(reply.fractionDone)
        : settle(() =>
            "problem" in reply
              ? reject(Object.assign(fromProblem(reply.problem), { stack: reply.stack }))
              : resolve(reply.value as V),
          );
    const crash = (how: string): void =>
      settle(() => reject(new Error(`The computation crashed: ${how}.`)));
    const onError = (error: Error): void => crash(error.message);
    const onExit = (code: number | null, signal?: string | null): void => {
      if (signal === "SIGKILL") crash("it was killed, as happens when memory runs out");
      else crash(signal ? `it got ${signal}` : `it exited with code ${code}`);
    };
    far.on("message", onReply).on("error", onError).on("exit", onExit);
  });
}
