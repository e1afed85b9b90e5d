import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FluxfloorError } from "@fluxfloor/contracts";

function checkSize(bytes: number, maxBytes: number): void {
  if (bytes <= maxBytes) return;
  throw new FluxfloorError(
    "limit-exceeded",
    `The file is longer than ${maxBytes} bytes, the limit on uploads (FLUXFLOOR_MAX_UPLOAD_BYTES).`,
  );
}

function checkHeaders({ headers }: IncomingMessage, maxBytes: number, takesForm: boolean): void {
  checkSize(Number(headers["content-length"] ?? 0), maxBytes);
  if (!takesForm && /^multipart\//i.test(headers["content-type"] ?? "")) {
    throw new FluxfloorError(
      "unsupported-format",
      "The body is a form. Send the file itself as the body, as curl --data-binary @FILE does.",
    );
  }
}

async function copyBody(body: IncomingMessage, file: FileHandle, maxBytes: number): Promise<void> {
  let size = 0;
  // The socket outlives a refusal, which must still be sent on it.
  for await (const chunk of body.iterator({ destroyOnReturn: false })) {
    checkSize(size + chunk.length, maxBytes);
    // Writing by position leaves the file's own at 0, for the reader.
    for (let done = 0; done < chunk.length; ) {
      done += (await file.write(chunk, done, chunk.length - done, size + done)).bytesWritten;
    }
    size += chunk.length;
  }
  if (size > 0) return;
  throw new FluxfloorError(
    "invalid-request",
    "The body is empty. Send the file as the body, as curl --data-binary @FILE does.",
  );
}

function explain(error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ECONNRESET") return new FluxfloorError("invalid-request", "The upload broke off.");
  if (code !== "ENOSPC" && code !== "EDQUOT") return error;
  return new FluxfloorError("storage-full", "The server has no room for the upload in TMPDIR.");
}

/**
 * Receives a body into a file that has no name, so that uploads in progress cost no memory and a
 * crash leaves nothing behind. The caller closes it.
 */
export async function spool(
  body: IncomingMessage,
  maxBytes: number,
  takesForm = false,
): Promise<FileHandle> {
  checkHeaders(body, maxBytes, takesForm);
  const path = join(tmpdir(), `fluxfloor-upload-${randomUUID()}`);
  let file: FileHandle | undefined;
  try {
    file = await open(path, "wx+", 0o600);
    await unlink(path);
    await copyBody(body, file, maxBytes);
    return file;
  } catch (error) {
    body.resume();
    await file?.close();
    throw explain(error);
  }
}
