import { FluxfloorError } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type pg from "pg";
import type { Queries } from "../../database/connect.ts";
import { findBlob } from "./find-blob.ts";

/** The description, then each chunk. */
export async function* readBlob(
  db: Queries,
  pool: pg.Pool,
  key: string,
): AsyncGenerator<Wire.BlobPart> {
  const blob = await findBlob(db, key);
  if (!blob) throw new FluxfloorError("not-found", `The store has no blob ${key}.`);
  yield { info: blob.info, data: new Uint8Array() };
  for (let index = 0, sent = 0; sent < blob.info.size; index++) {
    const { rows } = await pool.query<{ data: Uint8Array }>(
      "SELECT data FROM blob_chunks WHERE blob_id = $1 AND index = $2",
      [blob.id, index],
    );
    const [chunk] = rows;
    if (!chunk) throw new FluxfloorError("not-found", `Chunk ${index} of blob ${key} is gone.`);
    sent += chunk.data.length;
    yield { info: undefined, data: chunk.data };
  }
}
