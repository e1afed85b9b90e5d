import type { Settings } from "../settings.ts";
import { type BlobCalls, blobCalls } from "./blobs.ts";
import { type CatalogueCalls, catalogueCalls } from "./catalogue.ts";
import { openChannel } from "./channel.ts";
import { type OutcomeCalls, outcomeCalls } from "./outcomes.ts";
import { type ScheduleCalls, scheduleCalls } from "./schedules.ts";
import { type SubmissionCalls, submissionCalls } from "./submissions.ts";
import { type WorkCalls, workCalls } from "./work.ts";

/**
 * The results service, in the documents of packages/contracts. While it or Postgres is down or
 * frozen, each call fails as `unavailable` within FLUXFLOOR_DEPENDENCY_TIMEOUT_SECONDS.
 */
export interface ResultsClient
  extends BlobCalls,
    CatalogueCalls,
    SubmissionCalls,
    WorkCalls,
    OutcomeCalls,
    ScheduleCalls {
  ping(): Promise<void>;
  /** Fails as `storage-full` while the store takes no terms. */
  checkRoom(): Promise<void>;
  close(): void;
}

export function connectResults(settings: Settings): ResultsClient {
  const channel = openChannel(settings);
  const blobs = blobCalls(channel);
  return {
    ...blobs,
    ...catalogueCalls(channel, blobs),
    ...submissionCalls(channel),
    ...workCalls(channel),
    ...outcomeCalls(channel),
    ...scheduleCalls(channel),
    ping: channel.ping,
    checkRoom: async () => void (await channel.call("checkRoom", {})),
    close: channel.close,
  };
}
