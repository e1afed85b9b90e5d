import { constants, crc32, inflateRawSync, type ZlibOptions } from "node:zlib";
import { messageOf } from "@fluxfloor/contracts";
import { damaged, unsupported } from "../source.ts";
import type { ZipEntry } from "./directory.ts";

const STORED = 0;
const DEFLATED = 8;

/** Deflate cannot shrink anything by more than this factor. */
const BEST_RATIO = 1032;

function isStored(entry: ZipEntry, label: string): boolean {
  if (entry.encrypted || (entry.method !== STORED && entry.method !== DEFLATED)) {
    const how = entry.encrypted ? "encrypted" : `packed by zip method ${entry.method}`;
    throw unsupported(label, `is ${how}. Save it with numpy.savez or numpy.savez_compressed.`);
  }
  return entry.method === STORED;
}

function inflate(packed: Uint8Array, options: ZlibOptions, label: string): Uint8Array {
  try {
    return inflateRawSync(packed, options);
  } catch (error) {
    throw damaged(label, `it does not unpack as its header says (${messageOf(error)})`);
  }
}

/** Never allocates much more than `entry.size`, which the caller has held against the limit. */
export function unpackEntry(entry: ZipEntry, label: string): Uint8Array {
  const { packed, size } = entry;
  const options = {
    maxOutputLength: Math.max(size, 1),
    // One chunk for the whole saves zlib from joining many, which would double the memory.
    chunkSize: Math.min(size, BEST_RATIO * packed.length, 2 ** 30) + constants.Z_MIN_CHUNK,
  };
  const bytes = isStored(entry, label) ? packed : inflate(packed, options, label);
  if (bytes.length !== size) {
    throw damaged(label, `the archive claims ${size} bytes for it, but holds ${bytes.length}`);
  }
  if (crc32(bytes) !== entry.crc) throw damaged(label, "its checksum is wrong");
  return bytes;
}

/** What the first `packedBytes` of an entry unpack to. */
export function peekEntry(entry: ZipEntry, packedBytes: number, label: string): Uint8Array {
  if (isStored(entry, label)) return entry.packed;
  const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: Math.max(entry.size, 1) };
  return inflate(entry.packed.subarray(0, packedBytes), options, label);
}
