import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./step.js";

const SOURCES = ["packages", "services", "proto", "scripts", "package.json", "package-lock.json"];
const NOT_SOURCES = new Set(["node_modules", "dist", "generated", "test", ".turbo"]);

/**
 * A folder's own time counts, since that is all that a deleted file leaves.
 * @param {string} path
 * @param {number} timeMs
 * @returns {boolean}
 */
function changedSince(path, timeMs) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return false;
  if (stats.mtimeMs > timeMs) return true;
  return (
    stats.isDirectory() &&
    readdirSync(path).some(
      (name) => !NOT_SOURCES.has(name) && changedSince(join(path, name), timeMs),
    )
  );
}

/** @returns {boolean} Whether the bundle is absent, or older than a source. */
export function isBuildStale() {
  const cli = join(ROOT, process.env.FLUXFLOOR_DIST ?? "dist", "cli.js");
  const built = statSync(cli, { throwIfNoEntry: false });
  return !built || SOURCES.some((source) => changedSince(join(ROOT, source), built.mtimeMs));
}
