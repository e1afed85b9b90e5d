import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/**
 * Runs a program in the checkout. Its output goes to standard error, so that standard output
 * holds only that of the command being set up.
 * @param {string} program
 * @param {string[]} args
 * @returns {boolean} Whether it succeeded.
 */
export function attempt(program, args) {
  return spawnSync(program, args, { cwd: ROOT, stdio: ["ignore", 2, 2] }).status === 0;
}

/**
 * Announces a step and runs it. Its failure ends the process.
 * @param {string} title
 * @param {string} program
 * @param {string[]} args
 * @returns {void}
 */
export function runStep(title, program, args) {
  console.error(`${title}…`);
  if (attempt(program, args)) return;
  console.error(`${title} failed.`);
  process.exit(2);
}
