import { createHash } from "node:crypto";
import type { SubmissionJob } from "@fluxfloor/contracts/jobs";
import type { Receipt } from "@fluxfloor/contracts/rpc";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { NewSubmission } from "@fluxfloor/runtime";
import { uploadsOf } from "../catalogue.ts";
import type { Context } from "../context.ts";
import { VERSION } from "../version.ts";
import type { RoutedKind } from "./kind.ts";

/** `request` is the body as it was sent, and `body` the same with its defaults. */
interface Sent {
  request: unknown;
  body: unknown;
}

export async function planSubmission(
  context: Context,
  kind: RoutedKind,
  { request, body }: Sent,
): Promise<NewSubmission> {
  const plan = await kind.plan(context, body);
  const uploads = uploadsOf(plan.pins);
  return { plan, request, uploads, version: VERSION, numericalVersion: NUMERICAL_VERSION };
}

/** The submission is stored by now, so a queue that is down only delays it. */
export async function enqueueOrLeave(
  { queue, log }: Context,
  jobs: SubmissionJob[],
): Promise<void> {
  await queue.enqueue(jobs).catch((err) => log.warn({ err, jobs }, "left to the reconciler"));
}

export async function submit(
  context: Context,
  kind: RoutedKind,
  sent: Sent,
  key?: string,
): Promise<Receipt> {
  const { results, log } = context;
  const identity = JSON.stringify(kind.identity?.(sent.body) ?? sent.body);
  const fingerprint = createHash("sha256").update(identity).digest("hex");
  const idempotency = key === undefined ? undefined : { key, fingerprint };
  // A repeat gets its first answer even if its instrument has changed, and would now refuse it.
  const earlier = idempotency && (await results.findByKey(kind.name, idempotency));
  if (earlier) return earlier;
  const planned = await planSubmission(context, kind, sent);
  const receipt = await results.create(kind.name, { ...planned, idempotency });
  await enqueueOrLeave(context, receipt.jobs);
  kind.begin?.(context).catch((err) => log.warn({ err }, "left to the reconciler"));
  return receipt;
}

/** Small enough for the queue to take within its deadline. */
const JOBS_AT_ONCE = 500;

/** Enqueues whatever unfinished submissions lack. The queue ignores the jobs that it still holds. */
export async function reconcile({ queue, results, draining }: Context): Promise<void> {
  const jobs = await results.listLackingJobs(NUMERICAL_VERSION);
  for (let first = 0; first < jobs.length && !draining.aborted; first += JOBS_AT_ONCE) {
    await queue.enqueue(jobs.slice(first, first + JOBS_AT_ONCE));
  }
}
