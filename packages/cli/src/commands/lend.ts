import { once } from "node:events";
import { borrowStack } from "../embedded/local-stack.ts";
import { interruptibly } from "../terminal/interruption.ts";

/** For a program in another language. Its end closes the pipe, however it comes. */
async function lendUntil(interrupted: AbortSignal): Promise<void> {
  const closed = new AbortController();
  process.stdin.once("close", () => closed.abort()).resume();
  const { url, token, lost, stop } = await borrowStack(interrupted);
  console.log(JSON.stringify({ url, token }));
  const over = AbortSignal.any([interrupted, lost, closed.signal]);
  if (!over.aborted) await once(over, "abort");
  await stop();
  lost.throwIfAborted();
}

export function lend(): Promise<void> {
  return interruptibly(lendUntil).finally(() => process.stdin.destroy());
}
