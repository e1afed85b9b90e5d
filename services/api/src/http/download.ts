import type { Readable } from "node:stream";

export const MEDIA_TYPES = {
  csv: "text/csv; charset=utf-8",
  fits: "application/fits",
  npy: "application/octet-stream",
  npz: "application/octet-stream",
} as const;

/** A user's text as part of a file's name: no folder, quote, markup, option or hidden file. */
function fileStem(text: string): string {
  const words = text.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? ["download"];
  return [...words.join("-")].slice(0, 60).join("");
}

/** RFC 6266: an ASCII name for every client, and the full one in UTF-8. */
export function contentDisposition(parts: string[], extension: string): string {
  const name = `${parts.map(fileStem).join("-")}.${extension}`;
  const ascii = name.replace(/[^\w.-]/gu, "_");
  const full = ascii === name ? "" : `; filename*=UTF-8''${encodeURIComponent(name)}`;
  return `attachment; filename="${ascii}"${full}`;
}

/** Marks the answer as a file to save, named after `parts`. */
export function asDownload(
  reply: { headers(values: Record<string, string>): unknown },
  parts: string[],
  extension: keyof typeof MEDIA_TYPES,
): void {
  reply.headers({
    "content-type": MEDIA_TYPES[extension],
    "content-disposition": contentDisposition(parts, extension),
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
