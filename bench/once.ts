// What parts share, and so make once in a run. Scratch folders last for one part only.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Later calls give the first one's result, whatever their arguments. */
export function once<Args extends unknown[], T>(make: (...args: Args) => T): (...args: Args) => T {
  let made: T | undefined;
  return (...args) => {
    made ??= make(...args);
    return made;
  };
}

export const runFolder = once((): string => {
  const folder = mkdtempSync(join(tmpdir(), "fluxfloor-bench-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
});
