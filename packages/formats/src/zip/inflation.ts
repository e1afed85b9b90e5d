import { constants, type ZlibOptions } from "node:zlib";
import { messageOf } from "@fluxfloor/contracts";
import { damaged } from "../source.ts";

/** Deflate cannot shrink anything by more than this factor. */
const BEST_RATIO = 1032;

/** For a stream that claims to hold `size` bytes. One that holds more is stopped there. */
export function inflationOptions(
  packed: Uint8Array,
  size: number,
): { maxOutputLength: number; chunkSize: number } {
  return {
    maxOutputLength: Math.min(Math.max(size, 1), 2 ** 32),
    // One chunk for the whole saves zlib from joining many, which would double the memory.
    chunkSize: Math.min(size, BEST_RATIO * packed.length, 2 ** 30) + constants.Z_MIN_CHUNK,
  };
}

/** For the start of a stream, whose end is not expected. */
export const PARTIAL: ZlibOptions = { finishFlush: constants.Z_SYNC_FLUSH };

/** Runs a zlib call, and gives its failure a code. */
export function inflating(label: string, inflate: () => Uint8Array): Uint8Array {
  try {
    return inflate();
  } catch (error) {
    throw damaged(label, `it does not unpack as its header says (${messageOf(error)})`);
  }
}
