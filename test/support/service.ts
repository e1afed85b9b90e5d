import { freePort, stopChild } from "@fluxfloor/cli";
import { CLI, type Env, launch, type Running } from "./command.ts";
import { scratchFolder } from "./scratch.ts";

export interface Service {
  /** Of the REST API for `api` and `serve`; of health and metrics for `worker` and `results`. */
  url: string;
  /** Changes here apply from the next start. */
  env: Env;
  pid(): number;
  /** All that it has printed, over every start. */
  logs(): string;
  /** SIGTERM. Gives the exit code. */
  stop(): Promise<number | null>;
  /** kill -9. */
  kill(): Promise<void>;
  /** Starts it again with the same ports and folders, and waits until it is ready. */
  start(): Promise<void>;
  /** kill -9, then start. */
  restart(): Promise<void>;
  freeze(): void;
  thaw(): void;
}

/** One of the built command's servers, ready. It has its own port, cache and data folder. */
export async function startService(
  command: "api" | "worker" | "results" | "serve",
  settings: Env = {},
): Promise<Service> {
  const portSetting = command === "api" || command === "serve" ? "PORT" : "FLUXFLOOR_METRICS_PORT";
  const env: Env = {
    [portSetting]: String(await freePort()),
    FLUXFLOOR_DATA_DIR: scratchFolder(),
    FLUXFLOOR_CACHE_DIR: scratchFolder(),
    ...settings,
  };
  const starts: Running[] = [];
  const current = (): Running["child"] => starts[starts.length - 1].child;
  const logs = (): string => starts.map(({ output }) => output.stdout + output.stderr).join("");
  const kill = (): Promise<void> => stopChild(current(), "SIGKILL", 1000);
  const start = (): Promise<void> => {
    const running = launch(process.execPath, [CLI, command], {
      env,
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    starts.push(running);
    return new Promise((resolve, reject) => {
      running.child.once("message", () => resolve());
      running.outcome.then(() => reject(new Error(`${command} ended:\n${logs()}`)), reject);
    });
  };
  await start();
  return {
    url: `http://127.0.0.1:${env[portSetting]}`,
    env,
    logs,
    start,
    kill,
    pid: () => current().pid as number,
    restart: () => kill().then(start),
    freeze: () => current().kill("SIGSTOP"),
    thaw: () => current().kill("SIGCONT"),
    async stop() {
      await stopChild(current(), "SIGTERM", 60_000);
      return current().exitCode;
    },
  };
}
