import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import pg from "pg";
import { DUMP_FORMAT, type DumpCounts } from "./backup.ts";
import { inSession } from "./connect.ts";
import { applyMigrations, lockLedger, type Migration, readMigrations } from "./migrate.ts";
import { PASSING_TABLES, storeTables } from "./tables.ts";

/** A blob matters only while a row of another table names it. Any other table's rows are data. */
const DISPOSABLE_TABLES = [...PASSING_TABLES, "blobs", "blob_chunks"];

function damaged(file: string, cause: string): FluxfloorError {
  return new FluxfloorError("damaged-file", `${file} is not a whole fluxfloor backup: ${cause}.`);
}

async function* linesOf(file: string): AsyncGenerator<string> {
  const text = pipeline(createReadStream(file), createGunzip(), () => {}).setEncoding("utf8");
  let begun = "";
  try {
    for await (const piece of text) {
      const [first, ...rest] = (piece as string).split("\n");
      begun += first;
      for (const next of rest) {
        yield begun;
        begun = next;
      }
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw damaged(file, messageOf(error));
    throw new FluxfloorError("invalid-request", `${file} cannot be read: ${messageOf(error)}`);
  }
}

/** The migrations that the dump's database had, which are the first of those known. */
function migrationsOf(file: string, header: string | undefined, known: Migration[]): Migration[] {
  if (!header?.startsWith(`{"format":"${DUMP_FORMAT}"`)) throw damaged(file, "it has no header");
  const names: string[] = JSON.parse(header).migrations;
  if (names.every((name, i) => known[i]?.name === name)) return known.slice(0, names.length);
  throw new FluxfloorError(
    "unsupported-format",
    `${file} comes from a later fluxfloor. Upgrade, then restore it.`,
  );
}

/** Drops the store's tables, which must hold nothing, so that the dump's own schema can be made. */
async function dropEmptyTables(client: pg.ClientBase, known: Migration[]): Promise<void> {
  await applyMigrations(client, known);
  const tables = (await storeTables(client, known)).map(({ name }) => name);
  for (const table of tables.filter((name) => !DISPOSABLE_TABLES.includes(name))) {
    await client.query(`LOCK ${table}`);
    if ((await client.query(`SELECT FROM ${table} LIMIT 1`)).rowCount === 0) continue;
    throw new FluxfloorError(
      "conflict",
      `The database is not empty: it holds ${table}. Nothing was changed. Restore into a new database or data folder.`,
    );
  }
  await client.query(`DROP VIEW rates; DROP TABLE ${tables}; DELETE FROM _prisma_migrations`);
}

async function insertRows(
  client: pg.ClientBase,
  file: string,
  lines: AsyncIterable<string>,
): Promise<DumpCounts> {
  let table = "";
  let inserted = 0;
  let end: DumpCounts | undefined;
  try {
    for await (const line of lines) {
      if (line.startsWith("[")) {
        const name = pg.escapeIdentifier(table);
        const sql = `INSERT INTO ${name} SELECT * FROM json_populate_recordset(NULL::${name}, $1)`;
        inserted += (await client.query(sql, [line])).rowCount ?? 0;
      } else ({ table, end } = JSON.parse(line));
    }
  } catch (error) {
    // gzip finds damage only at the end, so it may first show as rows that make no sense.
    const senseless = error instanceof pg.DatabaseError && /^(22|23|42)/.test(error.code ?? "");
    throw senseless || error instanceof SyntaxError ? damaged(file, error.message) : error;
  }
  if (end?.rows !== inserted) throw damaged(file, "it ends early");
  return end;
}

async function advanceSequences(client: pg.ClientBase, known: Migration[]): Promise<void> {
  const { rows } = await client.query(
    `SELECT format('SELECT setval(%L, max(%I)) FROM %I',
       pg_get_serial_sequence(table_name, column_name), column_name, table_name) AS sql
     FROM information_schema.columns
     WHERE table_schema = 'public' AND table_name = ANY($1) AND column_default LIKE 'nextval%'`,
    [(await storeTables(client, known)).map(({ name }) => name)],
  );
  for (const { sql } of rows) await client.query(sql);
}

/** Loads a dump into its own schema in an empty database, and migrates it. All or nothing. */
export async function restoreStore(
  databaseUrl: string,
  file: string,
  known: Migration[] = readMigrations(),
): Promise<DumpCounts> {
  const lines = linesOf(file);
  try {
    const dumped = migrationsOf(file, (await lines.next()).value, known);
    return await inSession(databaseUrl, async (client) => {
      if ((await lockLedger(client, known)).length > 0) await dropEmptyTables(client, known);
      await applyMigrations(client, dumped);
      const counts = await insertRows(client, file, lines);
      await advanceSequences(client, known);
      await applyMigrations(client, known);
      return counts;
    });
  } finally {
    await lines.return(undefined);
  }
}
