import { randomBytes } from "node:crypto";
import { isIPv6 } from "node:net";
import type { Settings } from "@fluxfloor/runtime/settings";
import { stopChild } from "./child.ts";
import { freePort } from "./free-port.ts";
import { type Keeper, type KeeperEvents, keepRunning } from "./keep-running.ts";
import { postgresUrl, startPostgres, stopPostgres } from "./postgres.ts";
import { type ServiceName, type Surroundings, startServiceProcess } from "./service-process.ts";

export interface StackOptions {
  env: NodeJS.ProcessEnv;
  /** What `env` says. */
  settings: Settings;
  /** The file descriptor that takes the services' logs. */
  log: number;
  /** Gives up the start. */
  signal: AbortSignal;
}

export interface Stack {
  url: string;
  /** One that may write, where the API asks for tokens. */
  token: string | undefined;
  databaseUrl: string;
  /** Aborts, with the reason, if a part crashed and cannot be started again. */
  lost: AbortSignal;
  stop(): Promise<void>;
}

export function randomToken(): string {
  return randomBytes(24).toString("hex");
}

/** Where a client on this machine reaches a server that listens on `host`. */
function localUrl(host: string, port: string | undefined): string {
  const name = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return `http://${isIPv6(name) ? `[${name}]` : name}:${port}`;
}

/** Postgres, unless DATABASE_URL names one, and the three services, all started at once. */
export async function startStack(options: StackOptions): Promise<Stack> {
  const { settings, log, signal } = options;
  const folder = settings.dataDir;
  const graceMs = (settings.drainSeconds + 5) * 1000;
  const [postgresPort, resultsPort] = [await freePort(), await freePort()];
  const databaseUrl = settings.databaseUrl ?? postgresUrl(folder, postgresPort);
  const env: NodeJS.ProcessEnv = {
    ...options.env,
    DATABASE_URL: databaseUrl,
    FLUXFLOOR_DATA_DIR: folder,
    FLUXFLOOR_STORE_DIR: settings.storeDir ?? (settings.databaseUrl ? undefined : folder),
    FLUXFLOOR_RESULTS_LISTEN: `127.0.0.1:${resultsPort}`,
    FLUXFLOOR_RESULTS_ADDRESS: `127.0.0.1:${resultsPort}`,
    FLUXFLOOR_SERVICE_TOKEN: randomToken(),
    // One port cannot serve both the worker and the results service.
    FLUXFLOOR_METRICS_PORT: undefined,
    // A certificate is made out to another name than that of this loopback port.
    FLUXFLOOR_TLS_CERT: undefined,
    FLUXFLOOR_TLS_KEY: undefined,
    FLUXFLOOR_TLS_CA: undefined,
  };

  const [lost, stopping] = [new AbortController(), new AbortController()];
  const events: KeeperEvents = {
    onCrash: (message) => console.error(`fluxfloor: ${message}`),
    onLost: (error) => lost.abort(error),
  };
  const surroundings: Surroundings = { env, log, abandon: stopping.signal };
  const keepService = (name: ServiceName): Keeper =>
    keepRunning(
      {
        name,
        async start() {
          const { child, port } = await startServiceProcess(name, surroundings);
          if (name === "api") env.PORT = String(port);
          return child;
        },
        stop: (child) => stopChild(child, "SIGTERM", graceMs),
      },
      events,
    );
  const postgres = settings.databaseUrl
    ? undefined
    : keepRunning(
        { name: "Postgres", start: () => startPostgres(folder, postgresPort), stop: stopPostgres },
        events,
      );
  const [results, api, worker] = (["results", "api", "worker"] as const).map(keepService);

  async function stop(): Promise<void> {
    stopping.abort();
    await Promise.all([api.stop(), worker.stop()]);
    await results.stop();
    await postgres?.stop();
  }

  try {
    await new Promise((resolve, reject) => {
      Promise.all([postgres?.ready, results.ready, api.ready, worker.ready]).then(resolve, reject);
      signal.throwIfAborted();
      signal.addEventListener("abort", () => reject(signal.reason));
    });
  } catch (error) {
    await stop();
    throw error;
  }
  const url = localUrl(settings.host, env.PORT);
  return { url, token: settings.apiTokens[0], databaseUrl, lost: lost.signal, stop };
}
