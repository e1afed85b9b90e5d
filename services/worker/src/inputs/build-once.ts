import { createHash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { FluxfloorError, hasCode, messageOf } from "@fluxfloor/contracts";
import { type BlobInfo, type NewBlob, repeat } from "@fluxfloor/runtime";
import { type Attempt, Interruption } from "../attempt.ts";

export interface Stored {
  info: BlobInfo;
  /** False where it was there already, or another worker built it meanwhile. */
  built: boolean;
}

type KeyedBlob = NewBlob & { key: string };

const CLAIM_POLL_MS = 100;

/** A failure of someone's earlier build is no reason not to try. */
function findStored({ results, persist }: Attempt, key: string): Promise<BlobInfo | undefined> {
  return persist(() =>
    results.statBlob(key).catch((error) => {
      if (hasCode(error, "unavailable")) throw error;
      return undefined;
    }),
  );
}

/** What those who wait for the blob are told; nothing where another worker may yet build it. */
function reportable(error: unknown): unknown {
  if (error instanceof Interruption) return undefined;
  const isCoded = error instanceof FluxfloorError && error.code !== "internal";
  return isCoded ? error : new FluxfloorError("job-failed", messageOf(error));
}

async function buildUnderLease(
  { results, cache, settings, log, persist }: Attempt,
  blob: KeyedBlob,
  owner: string,
  build: () => Promise<Uint8Array>,
): Promise<BlobInfo> {
  const lease = repeat("renewing a claim", settings.lockSeconds / 3, log, () =>
    results.claimBlob(blob.key, owner),
  );
  let failure: unknown;
  try {
    const bytes = await build();
    // The builder needs an artifact next, and would otherwise fetch it back. Where caching fails,
    // that fetch says why.
    const keep = async (): Promise<void> => {
      if (blob.kind !== "artifact") return;
      const sha256 = createHash("sha256").update(bytes).digest("hex");
      await cache.add(sha256, bytes);
    };
    const keeping = keep().catch(() => {});
    return await persist(() => results.putBlob(blob, bytes)).finally(() => keeping);
  } catch (error) {
    failure = reportable(error);
    throw error;
  } finally {
    await lease.stop();
    // A lease that cannot be given back runs out.
    await results.releaseBlob(blob.key, owner, failure).catch(() => {});
  }
}

/** Sees that the store holds a blob. Of the workers that want it at once, one builds it. */
export async function buildOnce(
  attempt: Attempt,
  blob: KeyedBlob,
  build: () => Promise<Uint8Array>,
): Promise<Stored> {
  const owner = randomUUID();
  for (;;) {
    attempt.signal.throwIfAborted();
    const info = await findStored(attempt, blob.key);
    if (info) return { info, built: false };
    const state = await attempt.persist(() => attempt.results.claimBlob(blob.key, owner));
    if (state === "claimed") {
      return { info: await buildUnderLease(attempt, blob, owner, build), built: true };
    }
    await sleep(CLAIM_POLL_MS);
  }
}
