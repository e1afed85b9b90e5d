import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { type Prisma, PrismaClient } from "../generated/client.ts";
import { explain } from "./errors.ts";

export type Database = PrismaClient;
/** A transaction, or the database itself. */
export type Queries = Prisma.TransactionClient;

/** Both ways to the database: Prisma, and the driver's own pool for what is large. */
export interface Store {
  db: Database;
  pool: pg.Pool;
}

function configOf(connectionString: string): pg.ClientConfig {
  return {
    connectionString,
    application_name: "fluxfloor-results",
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    connectionTimeoutMillis: 30_000,
    // Prisma writes and reads times as UTC without saying so; and no float may lose a digit.
    options: "-c TimeZone=UTC -c extra_float_digits=3 -c search_path=public",
  };
}

/** A pool whose lost connections fail their queries, not the process. */
export function openPool(databaseUrl: string, max: number): pg.Pool {
  const pool = new pg.Pool({ ...configOf(databaseUrl), max, min: 1 });
  return pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
}

export function openDatabase(pool: pg.Pool): Database {
  return new PrismaClient({
    adapter: new PrismaPg(pool, { disposeExternalPool: true }),
    transactionOptions: { maxWait: 30_000, timeout: 86_400_000 },
    errorFormat: "minimal",
  });
}

/**
 * A transaction without Prisma, for writing chunks: Prisma takes ten times the processor time of
 * the driver to send bytes.
 */
export async function inBulkTransaction<T>(
  pool: pg.Pool,
  work: (client: pg.ClientBase) => Promise<T>,
): Promise<T> {
  const client = await pool.connect();
  try {
    await client.query("BEGIN");
    const result = await work(client);
    await client.query("COMMIT");
    client.release();
    return result;
  } catch (error) {
    // Closing the connection rolls back, whatever state it is in.
    client.release(true);
    throw error;
  }
}

/** Runs `work` in one transaction on a connection of its own, without Prisma. */
export async function inSession<T>(
  databaseUrl: string,
  work: (client: pg.Client) => Promise<T>,
): Promise<T> {
  const client = new pg.Client(configOf(databaseUrl)).on("error", () => {});
  try {
    await client.connect().catch((error) => {
      const known = explain(error);
      if (known instanceof FluxfloorError) throw known;
      throw new FluxfloorError("invalid-settings", `DATABASE_URL: ${messageOf(error)}`);
    });
    await client.query("BEGIN");
    const result = await work(client);
    await client.query("COMMIT");
    return result;
  } catch (error) {
    throw explain(error);
  } finally {
    await client.end();
  }
}
