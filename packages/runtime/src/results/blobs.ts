import { createHash } from "node:crypto";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { FluxfloorError, toProblem } from "@fluxfloor/contracts";
import { type BlobKind, type ClaimState, chunksOf, type Wire } from "@fluxfloor/contracts/rpc";
import type { Channel } from "./channel.ts";

export type BlobInfo = Wire.BlobInfo;

export interface NewBlob {
  /** Default: the SHA-256 of the bytes. */
  key?: string;
  kind: BlobKind;
  label: string;
  /** The sweep with which the blob is deleted. */
  sweepId?: string;
  /** For frames, what planning needs to know without fetching them. */
  summaryJson?: string;
}

export interface BlobCalls {
  /** The first blob under a key stays: if the answer's `sha256` is not yours, fetch that one. */
  putBlob(blob: NewBlob, bytes: Uint8Array): Promise<BlobInfo>;
  /** The bytes are checked, and start at offset 0 of a buffer of their own. */
  getBlob(
    key: string,
    allocate?: (size: number) => Uint8Array,
  ): Promise<{ info: BlobInfo; bytes: Uint8Array }>;
  /** Counts as a use. Throws the builder's error where building has just failed. */
  statBlob(key: string): Promise<BlobInfo | undefined>;
  /** Undefined if the blob is still missing after `seconds`. */
  waitForBlob(key: string, seconds: number, signal?: AbortSignal): Promise<BlobInfo | undefined>;
  /** Takes the lease to build a blob, for FLUXFLOOR_LOCK_SECONDS. Claiming again renews it. */
  claimBlob(key: string, owner: string): Promise<ClaimState>;
  /** Gives up a lease. With `error`, those who wait for the blob get that error. */
  releaseBlob(key: string, owner: string, error?: unknown): Promise<void>;
}

const POLL_MS = 100;

async function sha256Of(bytes: Uint8Array): Promise<string> {
  const hash = createHash("sha256");
  for (const chunk of chunksOf(bytes)) {
    hash.update(chunk);
    await nextTurn();
  }
  return hash.digest("hex");
}

function* partsOf(info: BlobInfo, bytes: Uint8Array): Generator<Wire.BlobPart> {
  yield { info, data: new Uint8Array() };
  for (const data of chunksOf(bytes)) yield { info: undefined, data };
}

export function blobCalls(channel: Channel): BlobCalls {
  async function statBlob(key: string): Promise<BlobInfo | undefined> {
    return (await channel.call("statBlob", { key })).info;
  }

  return {
    statBlob,
    async putBlob(blob, bytes) {
      const sha256 = await sha256Of(bytes);
      const info = { ...blob, key: blob.key ?? sha256, size: bytes.length, sha256 };
      return channel.upload("putBlob", partsOf(info, bytes));
    },
    async getBlob(key, allocate = (size) => new Uint8Array(size)) {
      const hash = createHash("sha256");
      let info: BlobInfo | undefined;
      let bytes: Uint8Array = new Uint8Array();
      let filled = 0;
      await channel.download("getBlob", { key }, (part) => {
        if (part.info) {
          info = part.info;
          bytes = allocate(info.size);
        }
        hash.update(part.data);
        if (filled + part.data.length <= bytes.length) bytes.set(part.data, filled);
        filled += part.data.length;
      });
      if (!info || filled < info.size) {
        throw new FluxfloorError("unavailable", `The download of blob ${key} was cut short.`);
      }
      if (hash.digest("hex") === info.sha256) return { info, bytes };
      throw new FluxfloorError("damaged-file", `The stored copy of ${info.label} is damaged.`);
    },
    async waitForBlob(key, seconds, signal) {
      const deadline = Date.now() + seconds * 1000;
      for (;;) {
        const info = await statBlob(key);
        if (info || Date.now() >= deadline) return info;
        await sleep(POLL_MS, undefined, { signal });
      }
    },
    async claimBlob(key, owner) {
      return (await channel.call("claimBlob", { key, owner })).state as ClaimState;
    },
    async releaseBlob(key, owner, error) {
      const problemJson = error === undefined ? undefined : JSON.stringify(toProblem(error));
      await channel.call("releaseBlob", { key, owner, problemJson });
    },
  };
}
