import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SHARED = fileURLToPath(new URL("../../../shared", import.meta.url));

export function sharedPath(...steps: string[]): string {
  return join(SHARED, ...steps);
}

/** For `describe.skipIf(lacksShared("…"))`. It prints a notice where the folder is absent. */
export function lacksShared(what: string): boolean {
  if (existsSync(SHARED)) return false;
  process.stderr.write(`Skipping ${what}: there is no reference data in ${SHARED}.\n`);
  return true;
}
