import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { runMigrations } from "bullmq";
import pg from "pg";
import { openPostgres, postgresConfig } from "../postgres.ts";
import type { Link } from "./link.ts";

async function withClient<T>(
  config: pg.ClientConfig,
  work: (client: pg.Client) => Promise<T>,
): Promise<T> {
  const client = new pg.Client(config).on("error", () => {});
  try {
    await client.connect();
    return await work(client);
  } finally {
    await client.end();
  }
}

/**
 * A client that hears a notification while it is idle has a session of its own. One that has not
 * heard it after a later query has none. Any other outcome proves nothing, and is tried again.
 */
async function keepsSession(client: pg.Client, notifier: pg.Client): Promise<boolean> {
  const channel = randomUUID();
  let isHeard = false;
  client.on("notification", (message) => {
    isHeard ||= message.channel === channel;
  });
  await client.query(`LISTEN "${channel}"`);
  await notifier.query(`NOTIFY "${channel}"`);
  await sleep(20);
  if (isHeard) return true;
  await client.query("SELECT");
  return isHeard && keepsSession(client, notifier);
}

/** The queue needs LISTEN and its own search path, which last only as long as a session. */
function requireSessions(config: pg.ClientConfig): Promise<void> {
  return withClient(config, async (client) => {
    const [{ pid }] = (await client.query("SELECT pg_backend_pid() AS pid")).rows;
    // A pooler makes up the process id that it tells a client.
    if (pid === (client as { processID?: number }).processID) return;
    if (await withClient(config, (notifier) => keepsSession(client, notifier))) return;
    throw new Error(
      "DATABASE_URL leads to a pooler that shares sessions. Set its pool_mode to session, or set REDIS_URL.",
    );
  });
}

export function linkPostgres(url: string): Link {
  // A consumer keeps one of them for listening.
  const pool = openPostgres(url, { schema: "bullmq", max: 5 });
  return {
    connection: pool,
    async prepare(): Promise<void> {
      await requireSessions(postgresConfig(url));
      const client = await pool.connect();
      await runMigrations(client).finally(() => client.release());
    },
    probe: () => pool.query("SELECT FROM job LIMIT 1"),
    fault: () => undefined,
    close: () => pool.end(),
  };
}

/** Tries what the services will do with the queue's schema, and leaves nothing behind. */
export async function tryPostgresQueue(url: string, patienceMs: number): Promise<void> {
  await requireSessions(postgresConfig(url, patienceMs));
  const pool = openPostgres(url, { schema: "bullmq", max: 1, patienceMs });
  await pool
    .query("BEGIN; CREATE SCHEMA IF NOT EXISTS bullmq; CREATE TABLE bullmq.probe (); ROLLBACK")
    .finally(() => pool.end());
}
