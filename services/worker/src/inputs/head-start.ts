import type { BlobInfo } from "@fluxfloor/runtime";

/** Enough of a blob to find its bytes. */
export type Content = Pick<BlobInfo, "key" | "sha256">;

function fingerprint(blobs: Content[]): string {
  return blobs.map(({ key, sha256 }) => `${key}=${sha256}`).join();
}

/**
 * Does `work` on the blobs that `store` gives. If `store` foretells them, the work starts then.
 * That early result counts only for the very same bytes, since another worker's copy may reach the
 * store first and round differently. No work outlasts this call, and none overlaps another.
 */
export async function withHeadStart<S extends { blobs: Content[] }, T>(
  store: (foretell: (blobs: Content[]) => void) => Promise<S>,
  work: (blobs: Content[]) => Promise<T>,
): Promise<[S, T]> {
  let early: Promise<{ on: string; result: T } | undefined> | undefined;
  const foretell = (blobs: Content[]): void => {
    // A failure that is not passing comes again, and is reported then.
    early ??= work(blobs).then(
      (result) => ({ on: fingerprint(blobs), result }),
      () => undefined,
    );
  };
  const stored = await store(foretell).finally(() => early);
  const done = await early;
  return [stored, done?.on === fingerprint(stored.blobs) ? done.result : await work(stored.blobs)];
}
