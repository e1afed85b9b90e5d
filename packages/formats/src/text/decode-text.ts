import { FluxfloorError } from "@fluxfloor/contracts";
import { startsWith } from "../bytes.ts";

const UTF8_MARK = "\xef\xbb\xbf";

function detectEncoding(bytes: Uint8Array): string {
  if (startsWith(bytes, "\xff\xfe")) return "utf-16le";
  if (startsWith(bytes, "\xfe\xff")) return "utf-16be";
  // Without a mark, UTF-16 shows by the zero byte of its first character, if that is ASCII.
  if (bytes[0] > 0 && bytes[1] === 0) return "utf-16le";
  if (bytes[0] === 0 && bytes[1] > 0) return "utf-16be";
  return "utf-8";
}

function normalise(text: string): string {
  // A mark that was once read as Latin-1 and saved again would hide the first word.
  return text.replace(/^(\uFEFF|\xef\xbb\xbf)+/, "").replace(/\r\n?/g, "\n");
}

function notText(label: string, fault: string): FluxfloorError {
  return new FluxfloorError("invalid-text", `${label}: ${fault}. Save it as plain text in UTF-8.`);
}

function decodeStrictly(bytes: Uint8Array, label: string, fallback?: string): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const isMarked = encoding !== "utf-8" || startsWith(bytes, UTF8_MARK);
    if (fallback && !isMarked) return new TextDecoder(fallback).decode(bytes);
    const [readable] = normalise(new TextDecoder(encoding).decode(bytes)).split("\uFFFD", 1);
    throw notText(label, `line ${readable.split("\n").length} is not ${encoding.toUpperCase()}`);
  }
}

/**
 * UTF-8 or UTF-16, with or without a byte-order mark, as text whose lines end in LF. Other bytes
 * are an error, unless the caller needs only their ASCII and names a `fallback` code page.
 */
export function decodeText(bytes: Uint8Array, label: string, fallback?: string): string {
  const text = decodeStrictly(bytes, label, fallback);
  if (text.includes("\0")) throw notText(label, "it is binary, or in UTF-32");
  return normalise(text);
}
