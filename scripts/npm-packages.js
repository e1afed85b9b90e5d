import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, runStep } from "./step.js";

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
  // No package needs its script. A global install from git passes its own settings down to here.
  const flags = ["--ignore-scripts", "--include=dev", "--include=optional", "--no-audit"];
  const local = ["--global=false", "--install-links=false", "--dry-run=false", `--prefix=${ROOT}`];
  runStep("Installing npm packages", "npm", ["ci", "--no-fund", ...flags, ...local]);
}
