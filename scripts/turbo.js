import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { ROOT } from "./step.js";

/**
 * Runs a task in each workspace whose inputs have changed. Its failure ends the process.
 * @param {"generate" | "build"} task
 * @returns {void}
 */
export function runTurbo(task) {
  const turbo = createRequire(import.meta.url).resolve("turbo/bin/turbo");
  const { status } = spawnSync(process.execPath, [turbo, "run", task, "--ui=stream"], {
    cwd: ROOT,
    // Standard output stays free for the command that asked for the build.
    stdio: ["ignore", 2, 2],
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", CHECKPOINT_DISABLE: "1" },
  });
  if (status !== 0) process.exit(status ?? 1);
}
