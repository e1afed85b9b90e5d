import { setImmediate as nextTurn } from "node:timers/promises";
import { FluxfloorError } from "@fluxfloor/contracts";
import { chunksOf, type Wire } from "@fluxfloor/contracts/rpc";
import { jsonPieces } from "@fluxfloor/runtime";

export async function asDocument(value: Promise<unknown>): Promise<Wire.Document> {
  return { json: JSON.stringify(await value) };
}

/** `read` starts only once the stream is read, so that its failure always has a listener. */
export async function* asChunks(read: () => Promise<object>): AsyncGenerator<Wire.Chunk> {
  for (const { text, itemsOf } of jsonPieces(await read())) {
    const bytes = Buffer.from(text);
    for (const data of itemsOf ? [bytes] : chunksOf(bytes)) yield { data, itemsOf };
    await nextTurn();
  }
}

export async function asEmpty(work: Promise<unknown>): Promise<Wire.Empty> {
  await work;
  return {};
}

/** Splits an upload into what its first part says of it, and the bytes of every part. */
export async function openUpload<Part extends { data: Uint8Array }, Header>(
  parts: AsyncIterable<Part>,
  headerOf: (first: Part) => Header | undefined,
): Promise<[Header, AsyncIterable<Uint8Array>]> {
  const iterator = parts[Symbol.asyncIterator]();
  const first = await iterator.next();
  const header = first.done ? undefined : headerOf(first.value);
  if (!header)
    throw new FluxfloorError("invalid-request", "The upload's first part has no header.");
  async function* bytes(): AsyncGenerator<Uint8Array> {
    for (let part = first; !part.done; part = await iterator.next()) {
      if (part.value.data.length > 0) yield part.value.data;
    }
  }
  return [header, bytes()];
}
