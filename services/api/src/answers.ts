// Answers that a worker computes. Each is kept in the store under a hash of its question.
import { createHash } from "node:crypto";
import { FluxfloorError } from "@fluxfloor/contracts";
import type { BlobJob } from "@fluxfloor/contracts/jobs";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { FastifyReply } from "fastify";
import type { Context } from "./context.ts";
import { sendRaw } from "./http/download.ts";
import { VERSION } from "./version.ts";

/** How often a waiting request sees that the queue still holds its job, and its client is there. */
const RECHECK_SECONDS = 1;

export function answerKey(...question: unknown[]): string {
  const text = JSON.stringify([VERSION, NUMERICAL_VERSION, ...question]);
  return createHash("sha256").update(text).digest("hex");
}

/** Has the job run, unless its answer is stored, and waits for that. */
export async function awaitAnswer(
  { results, queue, settings, draining }: Context,
  reply: Pick<FastifyReply, "raw">,
  job: BlobJob,
): Promise<{ sha256: string; bytes: Uint8Array }> {
  const deadline = Date.now() + 1000 * settings.analysisWaitSeconds;
  let stored = await results.statBlob(job.key);
  while (!stored) {
    const secondsLeft = (deadline - Date.now()) / 1000;
    if (secondsLeft <= 0 || draining.aborted || reply.raw.destroyed) {
      // The path lets a client tell this from an outage, and be more patient with it.
      const detail = "No worker has computed this yet. Ask again.";
      throw new FluxfloorError("unavailable", detail, [{ path: "worker", message: "is busy." }]);
    }
    await queue.enqueue([job]);
    stored = await results.waitForBlob(job.key, Math.min(secondsLeft, RECHECK_SECONDS));
  }
  return { sha256: stored.sha256, bytes: (await results.getBlob(job.key)).bytes };
}

/** Sends a job's answer as it is stored: as JSON, unless the route has marked it as a download. */
export async function sendAnswer(
  context: Context,
  reply: FastifyReply,
  job: BlobJob,
): Promise<never> {
  const { sha256, bytes } = await awaitAnswer(context, reply, job);
  if (!reply.hasHeader("content-type")) reply.type("application/json; charset=utf-8");
  return sendRaw(reply.header("etag", `"${sha256}"`), bytes);
}
