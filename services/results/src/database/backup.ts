import { open, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import type pg from "pg";
import { inSession } from "./connect.ts";
import { appliedMigrations, migrate } from "./migrate.ts";

/**
 * A dump is gzipped lines of JSON: a header, then for each table `{table}` and arrays of its rows,
 * then `{end}`.
 */
export const DUMP_FORMAT = "fluxfloor-dump-1";

export interface DumpCounts {
  sweeps: number;
  rows: number;
}

/** Each table after those that it refers to, with how many rows go on a line. */
export const DUMPED_TABLES: Record<string, number> = {
  studies: 20,
  combinations: 20,
  sweeps: 20,
  batches: 5000,
  term_chunks: 4,
  limits: 5000,
  cell_rates: 200,
  blobs: 1000,
  blob_chunks: 4,
  versions: 100,
  observations: 10,
  schedules: 20,
  runs: 20,
};

/** They speak of processes that are running now, and mean nothing after a restore. */
export const PASSING_TABLES = ["job_starts", "blob_claims"];

async function* dumpLines(client: pg.ClientBase, counts: DumpCounts): AsyncGenerator<string> {
  const migrations = await appliedMigrations(client);
  yield `${JSON.stringify({ format: DUMP_FORMAT, migrations })}\n`;
  for (const [table, perLine] of Object.entries(DUMPED_TABLES)) {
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
export async function backupStore(databaseUrl: string, file: string): Promise<DumpCounts> {
  await migrate(databaseUrl);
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
      await pipeline(dumpLines(client, counts), createGzip({ level: 1 }), async (packed) => {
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
