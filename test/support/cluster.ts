import { randomBytes } from "node:crypto";
import { freePort } from "@fluxfloor/cli";
import type { Env } from "./command.ts";
import { type TestPostgres, throwawayPostgres } from "./postgres.ts";
import { type TestRedis, throwawayRedis } from "./redis.ts";
import { type Service, startService } from "./service.ts";

export interface ClusterOptions {
  queue?: "postgres" | "redis";
  workers?: number;
  /** Settings for every service. */
  env?: Env;
  /** A running server to make the database in, which is quicker than starting one. */
  postgres?: TestPostgres;
}

export interface Cluster {
  url: string;
  /** The settings that its services share: give them to `startService` for a replica. */
  env: Env;
  databaseUrl: string;
  postgres: TestPostgres;
  redis: TestRedis | undefined;
  results: Service;
  api: Service;
  workers: Service[];
  addWorker(env?: Env): Promise<Service>;
  /** Ends it before the test file does. A Postgres that was passed in stays up. */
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

/** Every service as a process of its own, on a new database. */
export async function startCluster(options: ClusterOptions = {}): Promise<Cluster> {
  const [postgres, redis] = await Promise.all([
    options.postgres ?? throwawayPostgres(),
    options.queue === "redis" ? throwawayRedis() : undefined,
  ]);
  const databaseUrl = options.postgres ? await postgres.createDatabase() : postgres.url;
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
    postgres,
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
      await Promise.all([redis?.kill(), options.postgres ? undefined : postgres.stop()]);
    },
  };
}
