import { randomBytes } from "node:crypto";
import { freePort } from "@fluxfloor/cli";
import type { Env } from "./command.ts";
import { newDatabase } from "./postgres.ts";
import { type TestRedis, throwawayRedis } from "./redis.ts";
import { type Service, startService } from "./service.ts";

export interface ClusterOptions {
  queue?: "postgres" | "redis";
  workers?: number;
  /** Settings for every service. */
  env?: Env;
  /** Default: a new database. */
  databaseUrl?: string;
}

export interface Cluster {
  url: string;
  /** The settings that its services share: give them to `startService` for a replica. */
  env: Env;
  databaseUrl: string;
  redis: TestRedis | undefined;
  results: Service;
  api: Service;
  workers: Service[];
  addWorker(env?: Env): Promise<Service>;
  /** Ends it before the test file does. Postgres stays up. */
  stop(): Promise<void>;
}

/** The settings by which services find the database, the queue and the results service. */
export async function wiring(databaseUrl: string, redisUrl?: string): Promise<Env> {
  const address = `127.0.0.1:${await freePort()}`;
  return {
    DATABASE_URL: databaseUrl,
    REDIS_URL: redisUrl,
    FLUXFLOOR_RESULTS_LISTEN: address,
    FLUXFLOOR_RESULTS_ADDRESS: address,
    FLUXFLOOR_SERVICE_TOKEN: randomBytes(24).toString("hex"),
    FLUXFLOOR_THREADS: "1",
  };
}

/** Every service as a process of its own. */
export async function startCluster(options: ClusterOptions = {}): Promise<Cluster> {
  const [databaseUrl, redis] = await Promise.all([
    options.databaseUrl ?? newDatabase(),
    options.queue === "redis" ? throwawayRedis() : undefined,
  ]);
  const env = { ...(await wiring(databaseUrl, redis?.url)), ...options.env };
  const results = await startService("results", env);
  const [api, ...workers] = await Promise.all([
    startService("api", env),
    ...Array.from({ length: options.workers ?? 1 }, () => startService("worker", env)),
  ]);
  return {
    url: api.url,
    env,
    databaseUrl,
    redis,
    results,
    api,
    workers,
    async addWorker(extra = {}) {
      const worker = await startService("worker", { ...env, ...extra });
      workers.push(worker);
      return worker;
    },
    async stop() {
      await Promise.all([api, ...workers, results].map((service) => service.kill()));
      await redis?.kill();
    },
  };
}
