import type { ChildProcess } from "node:child_process";
import { setTimeout as delay } from "node:timers/promises";
import { ended } from "./child.ts";

export interface Part {
  name: string;
  /** Resolves once the process is ready. */
  start(): Promise<ChildProcess>;
  stop(child: ChildProcess): Promise<void>;
}

export interface Keeper {
  /** The first start, which is not tried again. */
  ready: Promise<unknown>;
  /** Stops the process, which is then not started again. */
  stop(): Promise<void>;
}

export interface KeeperEvents {
  onCrash(message: string): void;
  /** It crashed, and cannot be started again. */
  onLost(error: unknown): void;
}

const RESTART_DELAYS_MS = [100, 500, 2000, 5000, 10_000];

/** Starts a process, and starts it again whenever it ends unasked. */
export function keepRunning(part: Part, { onCrash, onLost }: KeeperEvents): Keeper {
  const stopping = new AbortController();
  let current = part.start();

  async function restart(): Promise<ChildProcess> {
    for (let attempt = 0; ; attempt++) {
      await delay(RESTART_DELAYS_MS[attempt], undefined, { signal: stopping.signal });
      try {
        return await part.start();
      } catch (error) {
        if (attempt === RESTART_DELAYS_MS.length - 1) throw error;
      }
    }
  }

  async function watch(): Promise<void> {
    for (;;) {
      const child = await current;
      await ended(child);
      if (stopping.signal.aborted) return;
      const cause = child.signalCode ?? `exit code ${child.exitCode}`;
      onCrash(`${part.name} ended (${cause}), and is started again.`);
      current = restart();
    }
  }

  watch().catch((error) => stopping.signal.aborted || onLost(error));
  return {
    ready: current,
    async stop(): Promise<void> {
      stopping.abort();
      await current.then(part.stop, () => undefined);
    },
  };
}
