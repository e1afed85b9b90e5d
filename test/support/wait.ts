import { setTimeout as delay } from "node:timers/promises";

/** Asks until the answer is truthy, and returns it. A throw counts as "not yet". */
export async function waitFor<T>(
  what: string,
  probe: () => T | Promise<T>,
  timeoutMs = 120_000,
  pauseMs = 40,
): Promise<Exclude<NonNullable<T>, false>> {
  const deadline = Date.now() + timeoutMs;
  let cause: unknown;
  while (Date.now() < deadline) {
    try {
      const answer = await probe();
      if (answer) return answer as Exclude<NonNullable<T>, false>;
    } catch (error) {
      cause = error;
    }
    await delay(pauseMs);
  }
  throw new Error(`Gave up waiting for ${what}.`, { cause });
}
