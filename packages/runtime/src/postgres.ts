import { messageOf } from "@fluxfloor/contracts";
import pg from "pg";

export interface PoolOptions {
  /** Whose tables it works on: the store's, or the queue's. */
  schema: "public" | "bullmq";
  max: number;
  /** Bounds connecting and each query, for a check that a person waits for. */
  patienceMs?: number;
}

export function postgresConfig(connectionString: string, patienceMs?: number): pg.ClientConfig {
  return {
    connectionString,
    application_name: "fluxfloor",
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    connectionTimeoutMillis: patienceMs ?? 30_000,
    query_timeout: patienceMs,
  };
}

/**
 * A pool whose lost connections fail their queries, not the process. Sessions are set up by SET:
 * the URL's `options` would replace ours, and PgBouncer refuses any.
 */
export function openPostgres(url: string, { schema, max, patienceMs }: PoolOptions): pg.Pool {
  // Prisma writes and reads times as UTC without saying so; and no float may lose a digit.
  const setUp = `SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET extra_float_digits = 3;
    SET search_path = ${schema}`;
  return new pg.Pool({
    ...postgresConfig(url, patienceMs),
    max,
    min: 1,
    onConnect: (client) => client.on("error", () => {}).query(setUp),
  }).on("error", () => {});
}

/** A server's or the network's own words. A host of several addresses fails with none of its own. */
export function causeOf(error: unknown): string {
  return messageOf(error instanceof AggregateError ? error.errors[0] : error);
}
