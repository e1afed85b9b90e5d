import { open, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import type pg from "pg";
import { inSession } from "./connect.ts";
import { appliedMigrations, type Migration, migrate, readMigrations } from "./migrate.ts";
import { PASSING_TABLES, storeTables, type Table } from "./tables.ts";

/**
 * A dump is gzipped lines of JSON: a header, then for each table `{table}` and arrays of its rows,
 * then `{end}`.
 */
export const DUMP_FORMAT = "fluxfloor-dump-1";

export interface DumpCounts {
  sweeps: number;
  rows: number;
}

/** Fewer rows go on a line where one row can be large. */
function rowsPerLine({ types }: Table): number {
  return types.includes("bytea") ? 4 : 100;
}

async function* dumpLines(
  client: pg.ClientBase,
  known: Migration[],
  counts: DumpCounts,
): AsyncGenerator<string> {
  const migrations = await appliedMigrations(client);
  yield `${JSON.stringify({ format: DUMP_FORMAT, migrations })}\n`;
  for (const described of await storeTables(client, known)) {
    const [table, perLine] = [described.name, rowsPerLine(described)];
    if (PASSING_TABLES.includes(table)) continue;
    yield `${JSON.stringify({ table })}\n`;
    await client.query(
      `DECLARE dump CURSOR FOR SELECT row_to_json(t)::text AS row FROM ${table} t`,
    );
    for (;;) {
      const { rows } = await client.query(`FETCH ${perLine} FROM dump`);
      if (rows.length === 0) break;
      counts.rows += rows.length;
      if (table === "sweeps") counts.sweeps += rows.length;
      yield `[${rows.map(({ row }) => row).join(",")}]\n`;
    }
    await client.query("CLOSE dump");
  }
  yield `${JSON.stringify({ end: counts })}\n`;
}

/** Writes one moment of the store, while it runs. The file appears only once it is whole. */
export async function backupStore(
  databaseUrl: string,
  file: string,
  known: Migration[] = readMigrations(),
): Promise<DumpCounts> {
  await migrate(databaseUrl, known);
  const partial = `${file}.${process.pid}.partial`;
  const refuse = (error: unknown): never => {
    const { code } = error as NodeJS.ErrnoException;
    const kind = code === "ENOSPC" || code === "EDQUOT" ? "storage-full" : "invalid-request";
    throw new FluxfloorError(kind, `${file} cannot be written: ${messageOf(error)}`);
  };
  const counts = { sweeps: 0, rows: 0 };
  const output = await open(partial, "wx", 0o600).catch(refuse);
  try {
    await inSession(databaseUrl, async (client) => {
      await client.query("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY");
      await pipeline(dumpLines(client, known, counts), createGzip({ level: 1 }), async (packed) => {
        for await (const bytes of packed) await output.appendFile(bytes).catch(refuse);
        await output.sync().catch(refuse);
      });
    });
    await rename(partial, file).catch(refuse);
    return counts;
  } finally {
    await output.close();
    await rm(partial, { force: true });
  }
}
