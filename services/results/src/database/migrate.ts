import { createHash, randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { FluxfloorError } from "@fluxfloor/contracts";
import type pg from "pg";
import { inSession } from "./connect.ts";

export interface Migration {
  name: string;
  sql: string;
}

/** The table in which Prisma's own tools look for what has been applied. */
const LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id VARCHAR(36) PRIMARY KEY,
  checksum VARCHAR(64) NOT NULL,
  finished_at TIMESTAMPTZ,
  migration_name VARCHAR(255) NOT NULL,
  logs TEXT,
  rolled_back_at TIMESTAMPTZ,
  started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
  applied_steps_count INTEGER NOT NULL DEFAULT 0
)`;

/** Oldest first. They lie beside the bundle, or in prisma/ when this runs from source. */
export function readMigrations(): Migration[] {
  const bundled = new URL("./migrations/", import.meta.url);
  const folder = existsSync(bundled)
    ? bundled
    : new URL("../../prisma/migrations/", import.meta.url);
  return readdirSync(folder)
    .filter((name) => /^\d+_/.test(name))
    .sort()
    .map((name) => ({ name, sql: readFileSync(new URL(`${name}/migration.sql`, folder), "utf8") }));
}

export async function appliedMigrations(client: pg.ClientBase): Promise<string[]> {
  const { rows } = await client.query(
    "SELECT migration_name FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1",
  );
  return rows.map((row) => row.migration_name);
}

/** Keeps other migrators out until the transaction ends, and gives what is applied so far. */
export async function lockLedger(client: pg.ClientBase, known: Migration[]): Promise<string[]> {
  await client.query("SELECT pg_advisory_xact_lock(hashtext('fluxfloor migrations'))");
  await client.query(LEDGER);
  const applied = await appliedMigrations(client);
  const foreign = applied.find((name) => !known.some((migration) => migration.name === name));
  if (!foreign) return applied;
  throw new FluxfloorError(
    "invalid-settings",
    `The database has the migration ${foreign}, of a later fluxfloor or of another program. Upgrade, or use another database.`,
  );
}

/** Applies those of `migrations` that the ledger lacks. The caller holds its lock. */
export async function applyMigrations(
  client: pg.ClientBase,
  migrations: Migration[],
): Promise<void> {
  const applied = await appliedMigrations(client);
  for (const { name, sql } of migrations.filter(({ name }) => !applied.includes(name))) {
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), createHash("sha256").update(sql).digest("hex"), name],
    );
  }
}

/** Brings the database to the present schema, all or nothing. */
export function migrate(
  databaseUrl: string,
  migrations: Migration[] = readMigrations(),
): Promise<void> {
  return inSession(databaseUrl, async (client) => {
    await lockLedger(client, migrations);
    await applyMigrations(client, migrations);
  });
}
