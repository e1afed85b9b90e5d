import type { IncomingMessage, Server, ServerResponse } from "node:http";
import {
  type ErrorCode,
  observationInputSchema,
  parseOrThrow,
  scheduleSchema,
  studySchema,
  sweepSchema,
} from "@fluxfloor/contracts";
import type { FastifyBaseLogger, FastifyInstance } from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { z } from "zod";
import { parseBody } from "./body.ts";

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
  [observationInputSchema, "invalid-observation"],
  [studySchema, "invalid-study"],
  [scheduleSchema, "invalid-schedule"],
]);

export function useZodSchemas(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, parseBody);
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
