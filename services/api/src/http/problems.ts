import type { Socket } from "node:net";
import { FluxfloorError, type Problem, toProblem } from "@fluxfloor/contracts";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";

const MEDIA_TYPE = "application/problem+json; charset=utf-8";
const RETRY_AFTER_SECONDS = 2;

function problemOf(error: Error, request: FastifyRequest): Problem {
  if (error instanceof FluxfloorError && error.code !== "internal") return toProblem(error);
  const { code, statusCode = 500 } = error as FastifyError;
  if (code === "FST_ERR_CTP_BODY_TOO_LARGE") {
    const detail = `The body is longer than ${request.routeOptions.bodyLimit} bytes, the limit on JSON (FLUXFLOOR_MAX_JSON_BYTES).`;
    return toProblem(new FluxfloorError("limit-exceeded", detail));
  }
  if (statusCode >= 400 && statusCode < 500) {
    return toProblem(new FluxfloorError("invalid-request", error.message));
  }
  // An unexpected error's text may hold paths and addresses, so only the log gets it.
  request.log.error({ err: error }, "request failed");
  return toProblem(new Error(`The server's log has the cause, under request ${request.id}.`));
}

/** Answers any error with an RFC 9457 problem document. */
export function sendProblem(error: Error, request: FastifyRequest, reply: FastifyReply): void {
  const problem = problemOf(error, request);
  if ((problem.status === 503 || problem.status === 429) && !reply.hasHeader("retry-after")) {
    reply.header("retry-after", RETRY_AFTER_SECONDS);
  }
  if (problem.status === 401) reply.header("www-authenticate", 'Bearer realm="fluxfloor"');
  // Closing on a client that is still sending would give it a reset in place of this answer.
  reply.removeHeader("connection").removeHeader("content-disposition");
  reply.removeHeader("etag").header("cache-control", "no-store");
  reply.code(problem.status).type(MEDIA_TYPE).send(JSON.stringify(problem));
}

export function refuseUnknownRoute(request: FastifyRequest): never {
  const path = request.url.split("?")[0];
  throw new FluxfloorError("not-found", `There is no ${request.method} ${path}. See /docs.`);
}

/** For bytes that never became a request: broken HTTP, or headers that are too long or too late. */
export function answerBrokenHttp(error: Error, socket: Socket): void {
  if (socket.writable) {
    const detail = `The HTTP request cannot be read: ${error.message}.`;
    const body = JSON.stringify(toProblem(new FluxfloorError("invalid-request", detail)));
    const head = `Content-Type: ${MEDIA_TYPE}\r\nContent-Length: ${Buffer.byteLength(body)}`;
    socket.write(`HTTP/1.1 400 Bad Request\r\nConnection: close\r\n${head}\r\n\r\n${body}`);
  }
  socket.destroy();
}
