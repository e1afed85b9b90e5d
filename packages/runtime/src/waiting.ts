import { setTimeout as sleep } from "node:timers/promises";
import { FluxfloorError, hasCode } from "@fluxfloor/contracts";
import type { Logger } from "pino";

/** Fails as `unavailable` if `work` takes longer. The work itself goes on. */
export async function within<T>(seconds: number, what: string, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    const fail = (): void =>
      reject(new FluxfloorError("unavailable", `${what} does not answer within ${seconds} s.`));
    timer = setTimeout(fail, seconds * 1000);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Tries again for as long as a dependency is down, or until `signal` aborts. */
export async function retryUnavailable<T>(
  work: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  for (let pauseMs = 50; ; pauseMs = Math.min(2 * pauseMs, 1000)) {
    try {
      return await work();
    } catch (error) {
      if (!hasCode(error, "unavailable")) throw error;
    }
    await sleep(pauseMs, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }
}

export interface Repetition {
  /** Waits for the turn in progress. */
  stop(): Promise<void>;
}

/** Runs `work` now, and again `seconds` after each turn ends. A failed turn is logged. */
export function repeat(
  what: string,
  seconds: number,
  log: Logger,
  work: () => Promise<unknown>,
): Repetition {
  const stopping = new AbortController();
  const { signal } = stopping;
  const turns = (async (): Promise<void> => {
    while (!signal.aborted) {
      await work().catch((err) => log.warn({ err }, `${what} failed`));
      await sleep(seconds * 1000, undefined, { signal }).catch(() => {});
    }
  })();
  return {
    stop: (): Promise<void> => {
      stopping.abort();
      return turns;
    },
  };
}
