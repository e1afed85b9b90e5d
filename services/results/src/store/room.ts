// Postgres stops when its log cannot grow, and deleting writes to that log too. So the store stops
// taking data while there is still room to delete some.
import { statfs } from "node:fs/promises";
import { FluxfloorError, hasCode, messageOf } from "@fluxfloor/contracts";
import type { Store } from "../database/connect.ts";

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

function full(cause: string, cure: string): FluxfloorError {
  const advice = `Delete sweeps, instruments or series, or ${cure}. Nothing stored is harmed.`;
  return new FluxfloorError("storage-full", `${cause}. ${advice}`);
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

async function requireDisk(store: Store, table: Table, bytes: number): Promise<void> {
  const { storeDir, minFreeBytes } = store.settings;
  if (!storeDir) return;
  const { bavail, bsize } = await statfs(storeDir).catch((error) => {
    throw new FluxfloorError("invalid-settings", `FLUXFLOOR_STORE_DIR: ${messageOf(error)}`);
  });
  const free = bavail * bsize;
  if (free - bytes >= minFreeBytes + MOST_TO_DELETE_WITH) return;
  const stored = await measure(
    store,
    "pg_table_size('term_chunks') + pg_table_size('blob_chunks')",
  );
  const toDeleteWith = Math.min(LOG_FILE_BYTES + stored + bytes, MOST_TO_DELETE_WITH);
  const reserve = minFreeBytes + SHARE_OF_RESERVE[table] * toDeleteWith;
  if (free - bytes >= reserve) return;
  if (free >= minFreeBytes && (await gapsIn(store, table)) >= bytes) return;
  throw full(
    `The store's disk is nearly full: it has ${megabytes(free)} free, and no room for ${megabytes(bytes)} beside the ${megabytes(reserve)} that Postgres needs to go on`,
    "free some space",
  );
}

async function requireAllowance(store: Store, table: Table, bytes: number): Promise<void> {
  const { maxStoreBytes } = store.settings;
  if (maxStoreBytes === undefined || SHARE_OF_RESERVE[table] === 0) return;
  const size = await measure(store, "pg_database_size(current_database())");
  if (size + bytes <= maxStoreBytes || (await gapsIn(store, table)) >= bytes) return;
  throw full(
    `The store is full: it holds ${megabytes(size)} of the ${megabytes(maxStoreBytes)} that FLUXFLOOR_MAX_STORE_BYTES allows, and has no room for ${megabytes(bytes)}`,
    "raise that",
  );
}

/** Fails as `storage-full` unless the table may take `bytes` more. By default: any terms at all. */
export async function requireRoom(
  store: Store,
  table: Table = "term_chunks",
  bytes: number = 0,
): Promise<void> {
  const needed = table === "term_chunks" ? Math.max(bytes, LEAST_TERMS_BYTES) : bytes;
  await requireDisk(store, table, needed);
  await requireAllowance(store, table, needed);
}

export function isFull(store: Store): Promise<boolean> {
  return requireRoom(store).then(
    () => false,
    (error) => hasCode(error, "storage-full") || Promise.reject(error),
  );
}
