import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { bundle } from "./bundle.ts";

const turbo = spawnSync(
  process.execPath,
  [createRequire(import.meta.url).resolve("turbo/bin/turbo"), "run", "build", "--ui=stream"],
  {
    // Standard output stays free for the command that asked for the build.
    stdio: ["ignore", 2, 2],
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", CHECKPOINT_DISABLE: "1" },
  },
);
if (turbo.status !== 0) process.exit(turbo.status ?? 1);
await bundle(process.env.FLUXFLOOR_DIST ?? "dist");
