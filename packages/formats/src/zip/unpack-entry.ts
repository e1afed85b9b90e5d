import { crc32, inflateRawSync } from "node:zlib";
import { damaged, unsupported } from "../source.ts";
import type { ZipEntry } from "./directory.ts";
import { inflating, inflationOptions, PARTIAL } from "./inflation.ts";

const STORED = 0;
const DEFLATED = 8;

function isStored(entry: ZipEntry, label: string): boolean {
  if (entry.encrypted || (entry.method !== STORED && entry.method !== DEFLATED)) {
    const how = entry.encrypted ? "encrypted" : `packed by zip method ${entry.method}`;
    throw unsupported(label, `is ${how}. Save it with numpy.savez or numpy.savez_compressed.`);
  }
  return entry.method === STORED;
}

/** Never allocates much more than `entry.size`, which the caller has held against the limit. */
export function unpackEntry(entry: ZipEntry, label: string): Uint8Array {
  const { packed, size } = entry;
  const bytes = isStored(entry, label)
    ? packed
    : inflating(label, () => inflateRawSync(packed, inflationOptions(packed, size)));
  if (bytes.length !== size) {
    throw damaged(label, `the archive claims ${size} bytes for it, but holds ${bytes.length}`);
  }
  if (crc32(bytes) !== entry.crc) throw damaged(label, "its checksum is wrong");
  return bytes;
}

/** What the first `packedBytes` of an entry unpack to. */
export function peekEntry(entry: ZipEntry, packedBytes: number, label: string): Uint8Array {
  if (isStored(entry, label)) return entry.packed;
  const start = entry.packed.subarray(0, packedBytes);
  const { maxOutputLength } = inflationOptions(start, entry.size);
  return inflating(label, () => inflateRawSync(start, { ...PARTIAL, maxOutputLength }));
}
