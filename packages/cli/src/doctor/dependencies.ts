import { join } from "node:path";
import { createClient } from "@fluxfloor/client";
import { checkStore } from "@fluxfloor/results";
import { causeOf, tryPostgresQueue, tryRedisQueue } from "@fluxfloor/runtime";
import type { Settings } from "@fluxfloor/runtime/settings";
import { readStack } from "../embedded/data-folder.ts";
import { postgresAccount } from "../embedded/postgres-account.ts";
import { postgresPrograms } from "../embedded/postgres-programs.ts";
import { ok, type Verdict, warning } from "./finding.ts";

const PATIENCE_MS = 5000;

function unusable(variable: string): (error: unknown) => never {
  return (error) => {
    const reason = causeOf((error as Error).cause ?? error).replace(`${variable}: `, "");
    throw new Error(`The server of ${variable} cannot be used: ${reason}`);
  };
}

function checkEmbeddedPostgres(dataDir: string): Verdict {
  const cluster = join(dataDir, "postgres");
  const { folder, version } = postgresPrograms(postgresAccount(cluster), cluster);
  return ok(`embedded, PostgreSQL ${version} from ${folder}`);
}

export async function checkPostgres({ databaseUrl, dataDir }: Settings): Promise<Verdict> {
  if (!databaseUrl) return checkEmbeddedPostgres(dataDir);
  const version = await checkStore(databaseUrl, PATIENCE_MS).catch(unusable("DATABASE_URL"));
  return ok(`DATABASE_URL, PostgreSQL ${version}`);
}

export async function checkQueue({ redisUrl, databaseUrl, dataDir }: Settings): Promise<Verdict> {
  if (!redisUrl) {
    const url = databaseUrl ?? readStack(dataDir)?.databaseUrl;
    const refuse = databaseUrl ? unusable("DATABASE_URL") : undefined;
    if (url) await tryPostgresQueue(url, PATIENCE_MS).catch(refuse);
    return ok("in Postgres");
  }
  const info = await tryRedisQueue(redisUrl, PATIENCE_MS).catch(unusable("REDIS_URL"));
  const field = (name: string): string | undefined =>
    new RegExp(`^${name}:(\\S+)`, "m").exec(info)?.[1];
  const found = `REDIS_URL, Redis ${field("redis_version")}`;
  if (field("maxmemory_policy") === "noeviction" && field("aof_enabled") === "1") return ok(found);
  return warning(`${found}. Start it with --maxmemory-policy noeviction --appendonly yes.`);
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
