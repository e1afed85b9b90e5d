import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { tracked } from "./clean-up.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const DIST = join(ROOT, process.env.FLUXFLOOR_DIST ?? "dist");
/** The built command: in a test run, its copy that starts quickly. */
export const CLI = join(process.env.TEST_DIST ?? DIST, "cli.js");

export type Env = Record<string, string | undefined>;

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Running {
  child: ChildProcess;
  /** What it has printed so far. */
  output: Outcome;
  outcome: Promise<Outcome>;
}

const SETTING = /^(FLUXFLOOR_(?!BLAS$|POSTGRES$)|DATABASE_URL$|REDIS_URL$|HOST$|PORT$|LOG_LEVEL$)/;

/** This process's environment, less any setting that would point a test at a real deployment. */
export function isolatedEnv(env: Env = {}): Env {
  const inherited = Object.entries(process.env).filter(([name]) => !SETTING.test(name));
  return { ...Object.fromEntries(inherited), ...env };
}

export function launch(program: string, args: string[], options: SpawnOptions = {}): Running {
  const child = spawn(program, args, {
    stdio: ["ignore", "pipe", "pipe"],
    ...options,
    // Node.js reads these certificates at every start, and the command reaches only loopback.
    env: isolatedEnv({
      ...(args[0] === CLI && { NODE_EXTRA_CA_CERTS: undefined }),
      ...options.env,
    }),
  });
  tracked(child, "SIGKILL");
  const output: Outcome = { code: null, stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name]?.setEncoding("utf8").on("data", (text) => {
      output[name] += text;
      if (process.env.TEST_LOGS) process.stderr.write(text);
    });
  }
  const outcome = once(child, "close").then(([code]) => Object.assign(output, { code }));
  return { child, output, outcome };
}

/** Runs the built command to its end. Without `--server`, give it a FLUXFLOOR_DATA_DIR. */
export function fluxfloor(args: string[], env: Env = {}): Promise<Outcome> {
  return launch(process.execPath, [CLI, ...args], { env }).outcome;
}
