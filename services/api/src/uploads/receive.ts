import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { FluxfloorError, fromProblem } from "@fluxfloor/contracts";
import type { Settings } from "@fluxfloor/runtime";
import type { FastifyRequest } from "fastify";
import type { App } from "../http/validation.ts";
import type { PARSERS, ThreadInput, Upload, UploadKind } from "./parsers.ts";
import { spool } from "./spool.ts";

/** In `scope` a body stays unread until its handler, having checked all else, asks for it. */
export function leaveBodiesUnread(scope: App): void {
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser("*", async () => undefined);
}

function explain(error: NodeJS.ErrnoException): never {
  if (error.code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
  throw new FluxfloorError("limit-exceeded", "Reading the file takes more memory than there is.");
}

async function parseInThread(workerData: ThreadInput): Promise<unknown> {
  const thread = new Worker(new URL("./upload-thread.js", import.meta.url), { workerData });
  const [{ parsed, problem }] = await once(thread, "message").catch(explain);
  if (problem) throw fromProblem(problem);
  return parsed;
}

/** Files are parsed in turn, so that the limits on one also bound the memory that parsing takes. */
let lastTurn: Promise<unknown> = Promise.resolve();

/** Reads the request's body as a file, off the event loop. */
export async function receive<K extends UploadKind>(
  request: Pick<FastifyRequest, "raw">,
  { maxUploadBytes, maxUnpackedBytes }: Settings,
  upload: Upload<K>,
): Promise<Awaited<ReturnType<(typeof PARSERS)[K]>>> {
  const file = await spool(request.raw, maxUploadBytes, upload.kind === "cube");
  const turn = lastTurn.then(() =>
    parseInThread({ ...upload, maxUnpackedBytes, descriptor: file.fd }),
  );
  lastTurn = turn.then(
    () => {},
    () => {},
  );
  try {
    return (await turn) as Awaited<ReturnType<(typeof PARSERS)[K]>>;
  } finally {
    await file.close();
  }
}
