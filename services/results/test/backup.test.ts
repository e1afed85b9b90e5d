import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { CLI, launch } from "../../../test/support/command.ts";
import { newDatabase, query } from "../../../test/support/postgres.ts";
import { scratchFile, scratchFolder } from "../../../test/support/scratch.ts";
import { readMigrations } from "../src/database/migrate.ts";
import { PASSING_TABLES } from "../src/database/tables.ts";
import { backupStore, migrate, restoreStore } from "../src/index.ts";
import { batchOf, complete, type Prepared, prepared, SUMMARY, startStore } from "./store.ts";

let source: string;
let file: string;
let halfDone: Prepared;
let limits: unknown;
let rows: unknown;

async function everyRow(url: string) {
  const sql = "SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1";
  const tables = (await query(url, sql))
    .map(({ tablename }) => tablename)
    .filter((name) => ![...PASSING_TABLES, "_prisma_migrations"].includes(name));
  return Promise.all(
    tables.map((table) => query(url, `SELECT md5(t::text) FROM ${table} t ORDER BY 1`)),
  );
}

beforeAll(async () => {
  source = await newDatabase();
  const { client, service } = await startStore(source);
  await client.addInstrument('a "b" \\ \u2028 λ', SUMMARY, randomBytes(5e6));
  limits = await complete(client, await prepared(client));
  halfDone = await prepared(client);
  await client.recordBatch(batchOf(halfDone, 1));
  expect(await service.stop()).toBe(0);
  file = join(scratchFolder(), "store.dump");
  expect(await backupStore(source, file)).toMatchObject({ sweeps: 2 });
  rows = await everyRow(source);
});

test("a restored store has every row, takes new sweeps and finishes old ones", async () => {
  expect(statSync(file).mode & 0o077).toBe(0);
  const url = await newDatabase();
  await restoreStore(url, file);
  expect(await everyRow(url)).toEqual(rows);

  const { client } = await startStore(url);
  const { id } = await prepared(client);
  expect((await client.list("sweep")).items.map((sweep) => sweep.id).indexOf(id)).toBe(0);
  expect(await complete(client, halfDone)).toEqual(limits);
});

test("a dump restores into the empty database of a later schema", async () => {
  const url = await newDatabase();
  const sql = "ALTER TABLE sweeps RENAME COLUMN status TO state";
  const later = [...readMigrations(), { name: "29990101000000_later", sql }];
  await migrate(url, later);
  await restoreStore(url, file, later);
  const states = await query(url, "SELECT state FROM sweeps ORDER BY serial");
  expect(states).toEqual([{ state: "completed" }, { state: "running" }]);
});

test("a dump restores into the empty database of the first schema", async () => {
  const url = await newDatabase();
  await migrate(url, readMigrations().slice(0, 1));
  await restoreStore(url, file);
  expect(await everyRow(url)).toEqual(rows);
});

test("a backup that finds no room names its file, and leaves none", async () => {
  const folder = scratchFolder();
  const command = ["-c", 'ulimit -f 100 && exec "$@"', "sh", process.execPath, CLI, "backup"];
  const env = { DATABASE_URL: source };
  const { stderr } = await launch("sh", [...command, join(folder, "cut.dump")], { env }).outcome;
  expect(stderr).toContain(`${join(folder, "cut.dump")} cannot be written`);
  expect(readdirSync(folder)).toEqual([]);
});

test("a database that holds something is left as it is", async () => {
  await expect(restoreStore(source, file)).rejects.toMatchObject({ code: "conflict" });
  expect(await everyRow(source)).toEqual(rows);
});

test("a database that holds only an observation is left as it is", async () => {
  const url = await newDatabase();
  await migrate(url);
  await query(
    url,
    "INSERT INTO observations (id, status, plan) VALUES (gen_random_uuid(), 'completed', '{}')",
  );
  await expect(restoreStore(url, file)).rejects.toThrow(/not empty: it holds observations/);
  expect(await query(url, "SELECT FROM observations")).toHaveLength(1);
});

test("a table that a later migration adds is backed up, restored and never overwritten", async () => {
  const sql = "CREATE TABLE comments (id SERIAL, sweep_id UUID REFERENCES sweeps (id))";
  const later = [...readMigrations(), { name: "29990101000000_later", sql }];
  const [from, to] = [await newDatabase(), await newDatabase()];
  await migrate(from, later);
  await query(from, "INSERT INTO comments DEFAULT VALUES");
  const dump = join(scratchFolder(), "later.dump");
  await backupStore(from, dump, later);
  await restoreStore(to, dump, later);
  expect(await query(to, "SELECT id FROM comments")).toEqual([{ id: 1 }]);
  await expect(restoreStore(to, dump, later)).rejects.toThrow(/it holds comments/);
});

test("a dump that is cut short, damaged, foreign or newer restores nothing", async () => {
  const url = await newDatabase();
  const bytes = readFileSync(file);
  const text = gunzipSync(bytes).toString();
  const flipped = Buffer.from(bytes);
  flipped[bytes.length >> 1] ^= 1;
  const cases: [Uint8Array, RegExp][] = [
    [bytes.subarray(0, bytes.length >> 1), /not a whole/],
    [flipped, /not a whole/],
    [gzipSync(text.slice(0, text.indexOf('{"table":"limits"}'))), /ends early/],
    [Buffer.from("SELECT 1;\n"), /not a whole/],
    [Buffer.alloc(0), /not a whole/],
    [gzipSync(`${text.split("\n")[0].replace("]", ',"2999_later"]')}\n`), /later fluxfloor/],
  ];
  for (const [content, message] of cases) {
    await expect(restoreStore(url, scratchFile("dump", content))).rejects.toThrow(message);
  }
  await expect(restoreStore(url, `${file}.missing`)).rejects.toThrow(/cannot be read/);
  expect(await query(url, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});
