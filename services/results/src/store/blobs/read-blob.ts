import { FluxfloorError } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type pg from "pg";
import type { Queries } from "../../database/connect.ts";
import { awaitLater } from "./await-later.ts";
import { findBlob } from "./find-blob.ts";

/** The driver reads a chunk in slices of 48 kB more than twice as fast as it reads it whole. */
const SELECT_CHUNK = `SELECT substring(data FROM start FOR 48000) AS data
  FROM blob_chunks, generate_series(1, length(data), 48000) AS start
  WHERE blob_id = $1 AND index = $2 ORDER BY start`;

/** The description, then the bytes. */
export async function* readBlob(
  db: Queries,
  pool: pg.Pool,
  key: string,
): AsyncGenerator<Wire.BlobPart> {
  const blob = await findBlob(db, key);
  if (!blob) throw new FluxfloorError("not-found", `The store has no blob ${key}.`);
  yield { info: blob.info, data: new Uint8Array() };
  const read = (index: number): Promise<pg.QueryResult<{ data: Uint8Array }>> =>
    awaitLater(pool.query(SELECT_CHUNK, [blob.id, index]));
  let reading = read(0);
  for (let index = 0, sent = 0; sent < blob.info.size; index++) {
    // Postgres reads the next chunk while this one is sent.
    const current = reading;
    reading = read(index + 1);
    const { rows } = await current;
    if (rows.length === 0) {
      throw new FluxfloorError("not-found", `Chunk ${index} of blob ${key} is gone.`);
    }
    for (const { data } of rows) {
      sent += data.length;
      yield { info: undefined, data };
    }
  }
}
