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

async function sessionOf(client: pg.Client): Promise<number> {
  return (await client.query("SELECT pg_backend_pid() AS pid")).rows[0].pid;
}

/** The queue needs LISTEN and its own search path, which last only as long as a session. */
function requireSessions(config: pg.ClientConfig): Promise<void> {
  return withClient(config, async (client) => {
    const session = await sessionOf(client);
    // A pooler makes up the process id that it tells a client.
    if (session === (client as { processID?: number }).processID) return;
    await withClient(config, async (rival) => {
      // If the session has been lent to the first client only, this takes it away.
      await rival.query("BEGIN");
      const isKept = (await sessionOf(client)) === session;
      await rival.query("ROLLBACK");
      if (isKept) return;
      throw new Error(
        "DATABASE_URL leads to a pooler that shares sessions. Set its pool_mode to session, or set REDIS_URL.",
      );
    });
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
