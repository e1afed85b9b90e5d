import { openPostgres, type Settings } from "@fluxfloor/runtime";
import { PrismaPg } from "@prisma/adapter-pg";
import type pg from "pg";
import { type Prisma, PrismaClient } from "../generated/client.ts";
import { explain, explainConnecting } from "./errors.ts";

export type Database = PrismaClient;
/** A transaction, or the database itself. */
export type Queries = Prisma.TransactionClient;

/** Prisma, the driver's own pool for what is large, and the settings that bound the store. */
export interface Store {
  db: Database;
  pool: pg.Pool;
  settings: Settings;
}

export function openPool(databaseUrl: string, max: number, patienceMs?: number): pg.Pool {
  return openPostgres(databaseUrl, { schema: "public", max, patienceMs });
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
  work: (client: pg.ClientBase) => Promise<T>,
  patienceMs?: number,
): Promise<T> {
  const pool = openPool(databaseUrl, 1, patienceMs);
  let isConnected = false;
  try {
    return await inBulkTransaction(pool, (client) => {
      isConnected = true;
      return work(client);
    });
  } catch (error) {
    throw isConnected ? explain(error) : explainConnecting(error);
  } finally {
    await pool.end();
  }
}
