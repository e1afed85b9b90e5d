import type { Readable } from "node:stream";
import { fileStem } from "@fluxfloor/report/file-names";

export const MEDIA_TYPES = {
  csv: "text/csv; charset=utf-8",
  fits: "application/fits",
  npy: "application/octet-stream",
  npz: "application/octet-stream",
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
