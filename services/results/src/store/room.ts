// Postgres stops when its log cannot grow, and deleting writes to that log too. So the store stops
// taking data while there is still room to delete some.
import { statfs } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { FluxfloorError, hasCode, messageOf } from "@fluxfloor/contracts";
import pLimit from "p-limit";
import type { Store } from "../database/connect.ts";
import { evictBlobs } from "./blobs/evict-blobs.ts";
import { reclaimSpace } from "./reclaim-space.ts";

const LOCK_NOT_AVAILABLE = "55P03";
const REWRITE_PATIENCE_MS = 15_000;
const MIB = 2 ** 20;
const LOG_FILE_BYTES = 16 * MIB;
/** Deleting may log each page that it touches, until a checkpoint lets the log start over. */
const MOST_TO_DELETE_WITH = 512 * MIB;
/** Below this much room the store counts as full, and takes no terms however few. */
const LEAST_TERMS_BYTES = 4 * MIB;

/** Terms stop first. That leaves room to finish a sweep, or to start one where another was. */
const SHARE_OF_RESERVE = { term_chunks: 1, blob_chunks: 0.5, cell_rates: 0 };

type Table = keyof typeof SHARE_OF_RESERVE;

function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / 1e6)} MB`;
}

async function measure({ pool }: Store, expression: string): Promise<number> {
  return (await pool.query(`SELECT (${expression})::float8 AS bytes`)).rows[0].bytes;
}

/** Deleting frees the disk only at the end of a table's file. The rest is filled again first. */
async function gapsIn(store: Store, table: Table): Promise<number> {
  if (table === "cell_rates") return 0;
  return measure(
    store,
    `SELECT greatest(0, pg_relation_size(reltoastrelid)
       - (SELECT coalesce(sum(1.03 * octet_length(data) + 2000), 0) FROM ${table}))
     FROM pg_class WHERE oid = '${table}'::regclass`,
  );
}

async function freeBytes({ settings: { storeDir } }: Store): Promise<number> {
  if (!storeDir) return Number.POSITIVE_INFINITY;
  const { bavail, bsize } = await statfs(storeDir).catch((error) => {
    throw new FluxfloorError("invalid-settings", `FLUXFLOOR_STORE_DIR: ${messageOf(error)}`);
  });
  return bavail * bsize;
}

/** Why the disk cannot take `bytes` more, or null where it can. */
async function diskShortage(store: Store, table: Table, bytes: number): Promise<string | null> {
  const { minFreeBytes } = store.settings;
  const free = await freeBytes(store);
  if (free - bytes >= minFreeBytes + MOST_TO_DELETE_WITH) return null;
  const stored = await measure(
    store,
    "pg_table_size('term_chunks') + pg_table_size('blob_chunks')",
  );
  const toDeleteWith = Math.min(LOG_FILE_BYTES + stored + bytes, MOST_TO_DELETE_WITH);
  const reserve = minFreeBytes + SHARE_OF_RESERVE[table] * toDeleteWith;
  if (free - bytes >= reserve) return null;
  if (free >= minFreeBytes && (await gapsIn(store, table)) >= bytes) return null;
  return `The store's disk is nearly full: it has ${megabytes(free)} free, and no room for ${megabytes(bytes)} beside the ${megabytes(reserve)} that Postgres needs to go on`;
}

/** The same for the size that the database is allowed. */
async function allowanceShortage(
  store: Store,
  table: Table,
  bytes: number,
): Promise<string | null> {
  const { maxStoreBytes } = store.settings;
  if (maxStoreBytes === undefined || SHARE_OF_RESERVE[table] === 0) return null;
  const size = await measure(store, "pg_database_size(current_database())");
  if (size + bytes <= maxStoreBytes || (await gapsIn(store, table)) >= bytes) return null;
  return `The store is full: it holds ${megabytes(size)} of the ${megabytes(maxStoreBytes)} that FLUXFLOOR_MAX_STORE_BYTES allows, and has no room for ${megabytes(bytes)}`;
}

/** Rewriting the table needs room for a copy of the blobs that stay, and for that copy's log. */
async function isWorthRewriting(store: Store): Promise<boolean> {
  const kept = await measure(store, "SELECT coalesce(sum(size), 0) FROM blobs");
  const fits = (await freeBytes(store)) > store.settings.minFreeBytes + 2 * kept;
  return fits && (await gapsIn(store, "blob_chunks")) > Math.max(kept / 2, MIB);
}

async function rewriteBlobs({ pool }: Store): Promise<void> {
  const client = await pool.connect();
  try {
    // Readers and a routine vacuum soon let go of the table, but a backup may hold it for long.
    await client.query("SET lock_timeout = '2s'");
    await client.query("VACUUM FULL blob_chunks");
  } catch (error) {
    if ((error as { code?: string }).code !== LOCK_NOT_AVAILABLE) throw error;
  } finally {
    client.release(true);
  }
}

/** Evicts what can be built again, and gives its space back to the disk for any table to use. */
async function evictArtifacts(store: Store): Promise<void> {
  const evicted = await evictBlobs(store.db, 0);
  if (evicted > 0) await reclaimSpace(store.db);
  // Postgres keeps deleted rows until every earlier transaction, such as an aggregation, has ended.
  const deadline = Date.now() + (evicted > 0 ? REWRITE_PATIENCE_MS : 0);
  for (let attempt = 0; await isWorthRewriting(store); attempt++) {
    if (attempt > 0 && Date.now() >= deadline) return;
    await sleep(100 * attempt);
    await rewriteBlobs(store);
  }
}

const IN_USE = "artifacts and analyses that are in use";
const HOLDINGS = `
  SELECT CASE WHEN kind IN ('instrument', 'series') THEN 'instruments and series'
      WHEN kind IN ('frames', 'maps') THEN 'observations'
      ELSE '${IN_USE}' END AS holder, sum(size)::float8 AS bytes
  FROM blobs GROUP BY 1
  UNION ALL SELECT 'sweeps', sum(octet_length(data)) + pg_table_size('cell_rates')
  FROM term_chunks HAVING count(*) > 0
  ORDER BY bytes DESC`;

/** What holds the space that eviction could not free, and what the user can do about it. */
async function describeHoldings({ pool }: Store): Promise<string> {
  const { rows } = await pool.query<{ holder: string; bytes: number }>(HOLDINGS);
  const held = rows.map(({ holder, bytes }) => `${megabytes(bytes)} of ${holder}`).join(", ");
  const cure = rows.some(({ holder }) => holder !== IN_USE)
    ? "Delete sweeps, observations, instruments or series, or give the store more room."
    : "Deleting would free nothing, so give the store more room.";
  return `Beside Postgres's own files and log, the store holds ${held || "nothing"}. ${cure}`;
}

/** While one request rewrites a table, another would measure both copies of it, and be refused. */
const inTurn = pLimit(1);

/** Fails as `storage-full` unless the table may take `bytes` more. By default: any terms at all. */
export async function requireRoom(
  store: Store,
  table: Table = "term_chunks",
  bytes: number = 0,
): Promise<void> {
  const needed = table === "term_chunks" ? Math.max(bytes, LEAST_TERMS_BYTES) : bytes;
  const findShortage = async (): Promise<string | null> =>
    (await diskShortage(store, table, needed)) ?? allowanceShortage(store, table, needed);
  if (!(await findShortage())) return;
  const shortage = await inTurn(() => evictArtifacts(store).then(findShortage));
  if (!shortage) return;
  const message = `${shortage}. ${await describeHoldings(store)} Nothing stored is harmed.`;
  throw new FluxfloorError("storage-full", message);
}

export function isFull(store: Store): Promise<boolean> {
  return requireRoom(store).then(
    () => false,
    (error) => hasCode(error, "storage-full") || Promise.reject(error),
  );
}
