import { hasCode, messageOf } from "@fluxfloor/contracts";
import { inHugePages } from "@fluxfloor/linalg";
import type { BlobInfo } from "@fluxfloor/runtime";
import type { Attempt } from "../attempt.ts";
import type { Files } from "../compute/file-loader.ts";

/**
 * The cache goes by content, not by key. An artifact that was evicted and built again may round
 * differently, and every worker must use the copy that the store holds now.
 */
async function fileOf(attempt: Attempt, { key, sha256 }: BlobInfo): Promise<string> {
  const { cache, metrics, results, persist } = attempt;
  const cached = await cache.find(sha256);
  metrics.cacheRequests.inc({ result: cached ? "hit" : "miss" });
  if (cached) return cached;
  const { info, bytes } = await persist(() =>
    results.getBlob(key, (size) => inHugePages(new Uint8Array(size))),
  );
  return cache.add(info.sha256, bytes);
}

/** Computes with the blobs on disk. A cached file that proves damaged is fetched again. */
export async function withFiles<T>(
  attempt: Attempt,
  blobs: BlobInfo[],
  work: (files: Files, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  for (let faults = 0; ; faults++) {
    const files: Files = {};
    for (const blob of blobs) files[blob.key] = await fileOf(attempt, blob);
    try {
      return await attempt.compute((signal) => work(files, signal));
    } catch (error) {
      if (!hasCode(error, "unavailable")) throw error;
      attempt.metrics.cacheRequests.inc({ result: "damaged" });
      attempt.log.warn(messageOf(error));
      if (faults > blobs.length) throw new Error(`${messageOf(error)} Check the worker's disk.`);
    }
  }
}
