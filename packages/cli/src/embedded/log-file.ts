import { openSync, statSync } from "node:fs";

const LARGEST_BYTES = 10e6;

/** A descriptor that appends to a log, which starts afresh once it has grown large. */
export function openLog(path: string): number {
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  return openSync(path, size > LARGEST_BYTES ? "w" : "a", 0o600);
}
