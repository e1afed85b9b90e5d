// A cache file is a SHA-256 of its key and content, then the content.
import { createHash, randomUUID } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync, rmSync } from "node:fs";
import { rename, rm, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { FluxfloorError } from "@fluxfloor/contracts";
import { inHugePages } from "@fluxfloor/linalg";

const CHECKSUM_BYTES = 32;

function checksumOf(path: string, content: Uint8Array): Buffer {
  return createHash("sha256").update(basename(path)).update(content).digest();
}

export function diskFull(): FluxfloorError {
  return new FluxfloorError(
    "storage-full",
    "A worker's disk is full. Free some space under FLUXFLOOR_CACHE_DIR, and submit again.",
  );
}

/** Appears whole or not at all, so workers can share a folder. */
export async function writeCacheFile(path: string, content: Uint8Array): Promise<void> {
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    await writeFile(partial, [checksumOf(path, content), content], { mode: 0o600 });
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true });
    const { code } = error as NodeJS.ErrnoException;
    throw code === "ENOSPC" || code === "EDQUOT" ? diskFull() : error;
  }
}

function readWhole(path: string): Buffer {
  const handle = openSync(path, "r");
  try {
    const file = inHugePages(Buffer.allocUnsafeSlow(fstatSync(handle).size));
    let [filled, count] = [0, 0];
    do {
      count = readSync(handle, file, filled, Math.min(file.length - filled, 2 ** 30), filled);
      filled += count;
    } while (count > 0);
    return file.subarray(0, filled);
  } finally {
    closeSync(handle);
  }
}

/**
 * The bytes that are checked are the very bytes returned. A file that is damaged or gone is a
 * passing fault: the job is tried again, and fetches it anew.
 */
export function readCacheFile(path: string): Uint8Array {
  let fault = "is damaged";
  try {
    const file = readWhole(path);
    const content = file.subarray(CHECKSUM_BYTES);
    if (checksumOf(path, content).equals(file.subarray(0, CHECKSUM_BYTES))) return content;
  } catch (error) {
    fault = `cannot be read (${(error as NodeJS.ErrnoException).code})`;
  }
  rmSync(path, { force: true });
  throw new FluxfloorError("unavailable", `The cached copy of ${basename(path)} ${fault}.`);
}
