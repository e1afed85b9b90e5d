import type { Settings } from "@fluxfloor/runtime";
import type { FastifyRequest } from "fastify";
import type { App } from "../http/validation.ts";
import { threadOf } from "../threads.ts";
import type { PARSERS, ThreadInput, Upload, UploadKind } from "./parsers.ts";
import { spool } from "./spool.ts";

/** In `scope` a body stays unread until its handler, having checked all else, asks for it. */
export function leaveBodiesUnread(scope: App): void {
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser("*", async () => undefined);
}

const inThread = threadOf("upload-thread");

/** Reads the request's body as a file, off the event loop. */
export async function receive<K extends UploadKind>(
  request: Pick<FastifyRequest, "raw">,
  { maxUploadBytes, maxUnpackedBytes }: Settings,
  upload: Upload<K>,
): Promise<Awaited<ReturnType<(typeof PARSERS)[K]>>> {
  const file = await spool(request.raw, maxUploadBytes, upload.kind === "cube");
  const input: ThreadInput = { ...upload, maxUnpackedBytes, descriptor: file.fd };
  try {
    return await inThread<never>(input);
  } finally {
    await file.close();
  }
}
