import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, ROOT, runStep } from "./step.js";

const CLEAN_INSTALL = [
  ...["ci", "--include=dev", "--include=optional", "--no-audit", "--no-fund"],
  // No package needs its script, and this one's own would come back here.
  "--ignore-scripts",
  // A global install from git passes its own settings down to here.
  ...["--global=false", "--install-links=false", "--dry-run=false", `--prefix=${ROOT}`],
];

/**
 * @param {string} file
 * @returns {Record<string, {version?: string, optional?: boolean, devOptional?: boolean}>}
 */
function packagesIn(file) {
  const path = join(ROOT, file);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

/**
 * Installs the lockfile's packages, unless they are all there.
 * @returns {void}
 */
export function installPackages() {
  const installed = packagesIn("node_modules/.package-lock.json");
  const isMissing = Object.entries(packagesIn("package-lock.json")).some(
    ([path, { version, optional, devOptional }]) =>
      path.includes("node_modules/") &&
      (installed[path] ? installed[path].version !== version : !optional && !devOptional),
  );
  if (!isMissing) return;
  console.error("Installing npm packages…");
  // The cache is much quicker, but may not know of a new version.
  if (!attempt("npm", [...CLEAN_INSTALL, "--prefer-offline", "--silent"])) {
    runStep("Installing them from the registry alone", "npm", CLEAN_INSTALL);
  }
}
