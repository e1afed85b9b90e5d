import { createHash, randomUUID } from "node:crypto";
import { FluxfloorError } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type pg from "pg";
import type { Store } from "../../database/connect.ts";
import { violatesForeignKey, violatesUniqueness } from "../../database/errors.ts";
import { requireRoom } from "../room.ts";
import { awaitLater } from "./await-later.ts";
import { findBlob } from "./find-blob.ts";

/** A chunk need not wait for the disk. The commit that gives the blob its key flushes them all. */
const INSERT_CHUNK = `INSERT INTO blob_chunks
  SELECT $1, $2, $3 FROM set_config('synchronous_commit', 'off', true)`;

async function writeChunks(
  pool: pg.Pool,
  blobId: string,
  info: Wire.BlobInfo,
  chunks: AsyncIterable<Uint8Array>,
): Promise<void> {
  const hash = createHash("sha256");
  let [index, size] = [0, 0];
  let writing: Promise<unknown> | undefined;
  for await (const data of chunks) {
    // Postgres writes one chunk while the next arrives.
    const previous = writing;
    writing = awaitLater(pool.query(INSERT_CHUNK, [blobId, index++, data]));
    hash.update(data);
    size += data.length;
    await previous;
  }
  await writing;
  if (size !== info.size || hash.digest("hex") !== info.sha256) {
    throw new FluxfloorError("unavailable", `The upload of ${info.label} arrived damaged.`);
  }
}

/**
 * Stores the chunks under an id, and only then gives the blob its key. So no reader sees part of a
 * blob, and a sender that freezes holds no lock. The first blob under a key stays.
 */
export async function putBlob(
  store: Store,
  info: Wire.BlobInfo,
  chunks: AsyncIterable<Uint8Array>,
): Promise<Wire.BlobInfo> {
  const { db, pool } = store;
  const { key, summaryJson: summary, ...description } = info;
  const earlier = await findBlob(db, key);
  if (earlier) return earlier.info;
  await requireRoom(store, "blob_chunks", info.size);
  const id = randomUUID();
  try {
    await db.blob.createMany({ data: { id, summary, ...description } });
    await writeChunks(pool, id, info, chunks);
    await db.blob.update({ where: { id }, data: { key, usedAt: new Date() } });
    await db.blobClaim.deleteMany({ where: { key } });
    return info;
  } catch (error) {
    // Eviction removes what cannot be removed now.
    await db.blob.deleteMany({ where: { id, key: null } }).catch(() => {});
    if (violatesForeignKey(error)) {
      throw new FluxfloorError("not-found", `The sweep of ${info.label} has been deleted.`);
    }
    const winner = violatesUniqueness(error) && (await findBlob(db, key));
    if (winner) return winner.info;
    throw error;
  }
}
