import type { IncomingMessage, Server, ServerResponse } from "node:http";
import {
  type ErrorCode,
  FluxfloorError,
  messageOf,
  parseOrThrow,
  scheduleSchema,
  sweepSchema,
} from "@fluxfloor/contracts";
import { decodeText } from "@fluxfloor/formats";
import type { FastifyBaseLogger, FastifyInstance, FastifyRequest } from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { z } from "zod";

/** A Fastify whose routes take their types from their zod schemas. */
export type App = FastifyInstance<
  Server,
  IncomingMessage,
  ServerResponse,
  FastifyBaseLogger,
  ZodTypeProvider
>;

const CODES = new Map<z.ZodType, ErrorCode>([
  [sweepSchema, "invalid-sweep"],
  [scheduleSchema, "invalid-schedule"],
]);

/** Older engines give only the offset of a fault in JSON. */
function locateFault(message: string, text: string): string {
  return message.replace(/at position (\d+).*/, (_, offset) => {
    const lines = text.slice(0, Number(offset)).split("\n");
    return `at line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
  });
}

async function parseJsonBody(request: FastifyRequest, bytes: Buffer): Promise<unknown> {
  if (bytes.length === 0 || !request.routeOptions.schema?.body) return undefined;
  const text = decodeText(bytes, "The body");
  try {
    return JSON.parse(text);
  } catch (error) {
    const fault = locateFault(messageOf(error), text);
    throw new FluxfloorError("invalid-text", `The body is not JSON: ${fault}.`);
  }
}

/** Bodies are JSON whatever type they claim, since `curl -d` calls them forms. */
export function useZodSchemas(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, parseJsonBody);
  app.setValidatorCompiler<z.ZodType>(({ schema }) => (data) => {
    try {
      return { value: parseOrThrow(schema, data, CODES.get(schema) ?? "invalid-request") };
    } catch (error) {
      return { error: error as Error };
    }
  });
  // Answers are typed by the compiler, and held to their schemas by tests, not at every poll.
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
}
