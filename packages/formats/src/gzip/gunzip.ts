import { constants, gunzipSync } from "node:zlib";
import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { startsWith, viewOf } from "../bytes.ts";
import { damaged, type Source } from "../source.ts";
import { inflationOptions } from "../zip/inflation.ts";

/** How far a file is unpacked to tell whether a size past the limit is true, or just a cut end. */
const PROBED_BYTES = 2 ** 26;

/** Undefined where there is more than `most`. */
function gunzipUpTo(
  bytes: Uint8Array,
  most: number,
  chunkSize: number,
  label: string,
): Uint8Array | undefined {
  try {
    return gunzipSync(bytes, { maxOutputLength: Math.max(most, 1), chunkSize });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw damaged(label, `its gzip stream is broken (${messageOf(error)})`);
  }
}

/** Gives other bytes back as they are. */
export function gunzipIfPacked(bytes: Uint8Array, source: Source): Uint8Array {
  const { fileName } = source;
  if (!startsWith(bytes, "\x1f\x8b")) return bytes;
  if (bytes.length < 18) throw damaged(fileName, "it ends inside its gzip header");
  const claimed = viewOf(bytes).getUint32(bytes.length - 4, true);
  const left = Math.min(source.bytesLeft(), 2 ** 32);
  const most = claimed > left ? Math.min(left, PROBED_BYTES) : left;
  const { chunkSize } = inflationOptions(bytes, Math.min(claimed, most));
  // The trailer counts only a file's last member, so it may be far too small for a chunk.
  const unpacked = gunzipUpTo(
    bytes,
    most,
    Math.max(chunkSize, constants.Z_DEFAULT_CHUNK),
    fileName,
  );
  if (!unpacked && most < left) {
    throw new FluxfloorError(
      "limit-exceeded",
      `${fileName}: says that it unpacks to ${claimed} bytes, past the limit of ${left}. Crop the ` +
        "arrays or raise the unpack limit. If it is not that large, it is truncated: copy it again.",
    );
  }
  if (!unpacked) throw source.pastLimit(fileName);
  source.reserve(unpacked.length, fileName);
  return unpacked;
}
