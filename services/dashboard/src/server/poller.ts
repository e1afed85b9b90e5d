import type { Client } from "@fluxfloor/client";
import { hasCode, messageOf } from "@fluxfloor/contracts";
import { noteAway, noteRefusal, retryWaiting } from "./connection.ts";

export interface Polled<T> {
  load(client: Client): Promise<T>;
  /** When to ask again, in milliseconds; undefined for never. */
  every(data: T): number | undefined;
  onData(data: T): void;
  onError(message: string): void;
}

export interface Poller {
  /** Asks now, or as soon as the request under way has ended. */
  wake(): void;
  stop(): void;
}

/** Each unchanged answer stretches the interval, up to this many times. */
const MOST_STRETCH = 4;
const LONGEST_RETRY_MS = 15_000;

/** Loads, and goes on loading: less often while nothing changes, and not while the tab is hidden. */
export function startPoller<T>(client: Client, polled: Polled<T>): Poller {
  const stopped = new AbortController();
  const { signal } = stopped;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let [busy, wanted, stretch, failures] = [false, false, 1, 0];
  let last: T | undefined;

  /** Gives the wait before the next attempt. */
  async function attempt(): Promise<number | undefined> {
    try {
      const data = await polled.load(client.withSignal(signal));
      signal.throwIfAborted();
      stretch = data === last ? Math.min(stretch * 1.3, MOST_STRETCH) : 1;
      noteAway(wake, false);
      // The server is back, so the others need not wait out their own delays.
      if (failures > 0) retryWaiting();
      [last, failures] = [data, 0];
      polled.onData(data);
      const interval = polled.every(data);
      return interval && interval * stretch;
    } catch (error) {
      if (signal.aborted) return undefined;
      const away = hasCode(error, "unavailable");
      noteAway(wake, away);
      noteRefusal(error);
      if (!away) polled.onError(messageOf(error));
      const passing = away || hasCode(error, "rate-limited") || hasCode(error, "internal");
      return passing ? Math.min(1000 * 2 ** failures++, LONGEST_RETRY_MS) : undefined;
    }
  }

  async function wake(): Promise<void> {
    clearTimeout(timer);
    wanted = busy;
    if (busy || signal.aborted) return;
    busy = true;
    const waitMs = await attempt();
    busy = false;
    if (wanted || waitMs !== undefined) timer = setTimeout(wakeIfSeen, wanted ? 0 : waitMs);
  }

  function wakeIfSeen(): void {
    if (document.hidden)
      document.addEventListener("visibilitychange", wake, { once: true, signal });
    else void wake();
  }

  void wake();
  return {
    wake,
    stop(): void {
      stopped.abort();
      clearTimeout(timer);
      noteAway(wake, false);
    },
  };
}
