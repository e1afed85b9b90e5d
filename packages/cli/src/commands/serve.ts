import { once } from "node:events";
import { serveStack } from "../embedded/local-stack.ts";
import { interruptibly } from "../terminal/interruption.ts";

async function serveUntil(interrupted: AbortSignal): Promise<void> {
  const { url, lost, stop } = await serveStack(interrupted);
  console.log(`fluxfloor is at ${url} (the API's reference: ${url}/docs). Ctrl-C stops it.`);

  const orphaned = new AbortController();
  if (process.send) {
    process.once("disconnect", () => orphaned.abort());
    if (process.connected) process.send({ ready: true, port: Number(new URL(url).port) });
    else orphaned.abort();
    process.channel?.unref();
  }
  const over = AbortSignal.any([interrupted, lost, orphaned.signal]);
  if (!over.aborted) await once(over, "abort");
  await stop();
  lost.throwIfAborted();
}

export function serve(): Promise<void> {
  return interruptibly(serveUntil);
}
