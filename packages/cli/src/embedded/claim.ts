import { pause } from "@fluxfloor/client";
import { readStack, type StackRecord, tryGuestLock, tryOwn } from "./data-folder.ts";
import type { FileLock } from "./file-lock.ts";

/** A data folder that this process owns, or uses as the guest of `host`. */
export interface Claim {
  lock: FileLock;
  host?: StackRecord;
}

const POLL_MS = 50;
const QUIET_MS = 3000;

/** Repeats `attempt` until it gives something, and says why if that takes a while. */
async function persist<T>(attempt: () => T | null, why: string, signal?: AbortSignal): Promise<T> {
  for (let polls = 0; ; polls++) {
    const result = attempt();
    if (result) return result;
    if (polls === QUIET_MS / POLL_MS) console.error(why);
    await pause(POLL_MS, signal);
  }
}

/**
 * Owns the folder if it is free, or joins the stack there if `joins` agrees to it. Else it waits
 * for that stack's end.
 */
export function claimFolder(
  folder: string,
  joins: (host: StackRecord) => boolean,
  signal?: AbortSignal,
): Promise<Claim> {
  const attempt = (): Claim | null => {
    const owned = tryOwn(folder);
    if (owned) return { lock: owned };
    const lock = tryGuestLock(folder, "shared");
    if (!lock) return null;
    const host = readStack(folder);
    if (host && joins(host)) return { lock, host };
    lock.release();
    return null;
  };
  return persist(attempt, `Waiting for another fluxfloor command that uses ${folder}.`, signal);
}

/** Waits until no other command uses this process's stack. None joins while the lock is held. */
export function outlastGuests(folder: string): Promise<FileLock> {
  return persist(
    () => tryGuestLock(folder, "exclusive"),
    "Waiting for another fluxfloor command that uses this one's stack. Ctrl-C ends both.",
  );
}
