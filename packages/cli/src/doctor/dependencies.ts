import { join } from "node:path";
import { createClient } from "@fluxfloor/client";
import { messageOf } from "@fluxfloor/contracts";
import type { Settings } from "@fluxfloor/runtime/settings";
import { Redis } from "ioredis";
import pg from "pg";
import { readStack } from "../embedded/data-folder.ts";
import { postgresAccount } from "../embedded/postgres-account.ts";
import { postgresPrograms } from "../embedded/postgres-programs.ts";
import { ok, type Verdict, warning } from "./finding.ts";

const PATIENCE_MS = 5000;

function unreachable(variable: string, error: unknown): Error {
  const reason = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  return new Error(`The server of ${variable} cannot be used: ${reason}`);
}

function checkEmbeddedPostgres(dataDir: string): Verdict {
  const cluster = join(dataDir, "postgres");
  const { folder, version } = postgresPrograms(postgresAccount(cluster), cluster);
  return ok(`embedded, PostgreSQL ${version} from ${folder}`);
}

export async function checkPostgres({ databaseUrl, dataDir }: Settings): Promise<Verdict> {
  if (!databaseUrl) return checkEmbeddedPostgres(dataDir);
  const client = new pg.Client({
    connectionString: databaseUrl,
    connectionTimeoutMillis: PATIENCE_MS,
    query_timeout: PATIENCE_MS,
  });
  try {
    await client.connect();
    const { rows } = await client.query("SHOW server_version");
    return ok(`DATABASE_URL, PostgreSQL ${rows[0].server_version}`);
  } catch (error) {
    throw unreachable("DATABASE_URL", error);
  } finally {
    await client.end();
  }
}

export async function checkQueue({ redisUrl }: Settings): Promise<Verdict> {
  if (!redisUrl) return ok("in Postgres");
  const redis = new Redis(redisUrl, {
    retryStrategy: () => null,
    connectTimeout: PATIENCE_MS,
    commandTimeout: PATIENCE_MS,
  });
  let cause: unknown;
  redis.on("error", (error) => {
    cause ??= error;
  });
  try {
    const info = await redis.info();
    const field = (name: string): string | undefined =>
      new RegExp(`^${name}:(\\S+)`, "m").exec(info)?.[1];
    const found = `REDIS_URL, Redis ${field("redis_version")}`;
    if (field("maxmemory_policy") === "noeviction" && field("aof_enabled") === "1")
      return ok(found);
    return warning(`${found}. Start it with --maxmemory-policy noeviction --appendonly yes.`);
  } catch (error) {
    throw unreachable("REDIS_URL", cause ?? error);
  } finally {
    redis.disconnect();
  }
}

/** The server that the flag names, else any that runs in the data folder. */
export async function checkServer({ dataDir }: Settings, named?: string): Promise<Verdict> {
  const target = named ? { url: named, token: process.env.FLUXFLOOR_TOKEN } : readStack(dataDir);
  if (!target) return ok("none is running in the data folder; commands start their own");
  const signal = AbortSignal.timeout(2 * PATIENCE_MS);
  const client = createClient({ server: target.url, token: target.token, signal });
  await client.checkReady();
  await client.listSweeps({ limit: 1 });
  return ok(`ready at ${target.url}`);
}
