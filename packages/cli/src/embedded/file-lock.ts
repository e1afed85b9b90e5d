import { closeSync, openSync } from "node:fs";
import { constants } from "node:os";
import { FluxfloorError } from "@fluxfloor/contracts";
import koffi from "koffi";

const MODES = { shared: 1, exclusive: 2 };
const WITHOUT_WAITING = 4;

export interface FileLock {
  /** A child that inherits this descriptor holds the lock for as long as it lives. */
  descriptor: number;
  release(): void;
}

const flock = koffi.load(null).func("int flock(int descriptor, int operation)");

/** Null where another holds the lock. The kernel frees it however its holder ends. */
export function tryLock(path: string, mode: keyof typeof MODES = "exclusive"): FileLock | null {
  const descriptor = openSync(path, "a", 0o600);
  if (flock(descriptor, MODES[mode] | WITHOUT_WAITING) === 0) {
    return { descriptor, release: () => closeSync(descriptor) };
  }
  const errno = koffi.errno();
  closeSync(descriptor);
  if (errno === constants.errno.EWOULDBLOCK) return null;
  throw new FluxfloorError(
    "invalid-settings",
    `${path} cannot be locked (errno ${errno}). Set FLUXFLOOR_DATA_DIR to a folder on a local disk.`,
  );
}
