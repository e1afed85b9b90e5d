import { accessSync, constants, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { type FileLock, tryLock } from "./file-lock.ts";

/** How other commands reach the stack that owns a data folder. */
export interface StackRecord {
  pid: number;
  /** True for `serve`; other commands stop their stack when they and their guests are done. */
  lasting: boolean;
  url: string;
  token: string | undefined;
  databaseUrl: string;
}

export function makeDataFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new FluxfloorError(
      "invalid-settings",
      `The data folder ${folder} cannot be written (${messageOf(error)}). ` +
        "Set FLUXFLOOR_DATA_DIR to one that can.",
    );
  }
}

function recordFile(folder: string): string {
  return join(folder, "stack.json");
}

export function forgetStack(folder: string): void {
  rmSync(recordFile(folder), { force: true });
}

export function recordStack(folder: string, record: StackRecord): void {
  writeFileSync(recordFile(folder), JSON.stringify(record), { mode: 0o600 });
}

/** Undefined while the owner is starting or stopping, and after it was killed. */
export function readStack(folder: string): StackRecord | undefined {
  try {
    const record: StackRecord = JSON.parse(readFileSync(recordFile(folder), "utf8"));
    process.kill(record.pid, 0);
    return record;
  } catch {
    return undefined;
  }
}

/** The right to run Postgres in the folder. Null where another process has it. */
export function tryOwn(folder: string): FileLock | null {
  const lock = tryLock(join(folder, "stack.lock"));
  if (lock) forgetStack(folder);
  return lock;
}

/** Guests share this lock. An owner that gets it alone has none, and admits no more. */
export function tryGuestLock(folder: string, mode: "shared" | "exclusive"): FileLock | null {
  return tryLock(join(folder, "guests.lock"), mode);
}
