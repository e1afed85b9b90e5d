import type { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileStem } from "@fluxfloor/report/file-names";
import { jsonPieces } from "@fluxfloor/runtime";

export const MEDIA_TYPES = {
  csv: "text/csv; charset=utf-8",
  fits: "application/fits",
  npy: "application/octet-stream",
  npz: "application/octet-stream",
  zip: "application/zip",
} as const;

/** Marks the answer as a file to save, named after the letters and digits of `parts`. */
export function asDownload(
  reply: { headers(values: Record<string, string>): unknown },
  parts: string[],
  extension: keyof typeof MEDIA_TYPES,
): void {
  reply.headers({
    "content-type": MEDIA_TYPES[extension],
    "content-disposition": `attachment; filename="${fileStem(...parts) || "download"}.${extension}"`,
  });
}

/** Sends what the route's schema, which is that of its JSON, does not describe. */
export function sendRaw(
  reply: { send(payload: never): unknown },
  payload: string | Uint8Array | Readable,
): never {
  const isBytes = payload instanceof Uint8Array;
  const body = isBytes ? Buffer.from(payload.buffer, payload.byteOffset, payload.length) : payload;
  return reply.send(body as never) as never;
}

/** Joins the texts of pieces that are made as they are asked for. Other requests go between them. */
export async function joinInTurns(pieces: Iterable<{ text: string }>): Promise<Buffer> {
  const parts: Buffer[] = [];
  for (const { text } of pieces) {
    if (parts.push(Buffer.from(text)) > 1) await nextTurn();
  }
  return Buffer.concat(parts);
}

/** Sends a document whose lists may hold a great many items. */
export async function sendLongJson(
  reply: { send(payload: never): unknown; type(mediaType: string): unknown },
  document: object,
): Promise<never> {
  const bytes = await joinInTurns(jsonPieces(document));
  reply.type("application/json; charset=utf-8");
  return sendRaw(reply, bytes);
}
