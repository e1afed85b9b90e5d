import {
  COLLECTIONS,
  FluxfloorError,
  isFinished,
  labelSchema,
  pageSchema,
  sweepStatusSchema,
} from "@fluxfloor/contracts";
import { z } from "zod";
import type { Context } from "../context.ts";
import { pageFields } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { idParams } from "./ids.ts";
import type { RoutedKind } from "./kind.ts";
import { submit } from "./submit.ts";

const headers = z.looseObject({
  "idempotency-key": labelSchema
    .optional()
    .describe("The same request sent again under the same key is run once"),
});

const listQuery = z.strictObject({
  search: z
    .string()
    .pipe(labelSchema.or(z.literal("")))
    .optional()
    .describe("Part of a name or of a sweep's instrument, or the start of an id"),
  status: sweepStatusSchema.optional(),
  ...pageFields(),
});

/** Submit, list, show, manifest, cancel and delete. */
export function submissionRoutes(app: App, context: Context, kind: RoutedKind): void {
  const { results, queue } = context;
  const { name, schemas, summaries } = kind;
  const [path, tags] = [`/${COLLECTIONS[name]}`, [COLLECTIONS[name]]];
  const ofOne = { tags, params: idParams(name), response: { 200: schemas.document } };
  // Validation replaces a body with a copy that has the defaults.
  const asSent = new WeakMap<object, unknown>();

  app.post(
    path,
    {
      config: { example: kind.example },
      schema: {
        tags,
        summary: summaries.submit,
        headers,
        body: schemas.body,
        response: { 202: z.object({ id: z.string(), status: schemas.document.shape.status }) },
      },
      preValidation: async (request) => void asSent.set(request, request.body),
    },
    async (request, reply) => {
      const sent = { request: asSent.get(request), body: request.body };
      const key = request.headers["idempotency-key"];
      const { id, status, created } = await submit(context, kind, sent, key);
      request.log.info({ [`${name}Id`]: id, created }, `${name} accepted`);
      reply.code(202).header("location", `/v1${path}/${id}`);
      return { id, status };
    },
  );

  const querystring = listQuery.extend({ ...schemas.listQuery } as Record<never, never>);
  const summary = `List ${COLLECTIONS[name]}, newest first`;
  app.get(
    path,
    { schema: { tags, summary, querystring, response: { 200: pageSchema(schemas.item) } } },
    ({ query }) => results.list(name, query),
  );

  app.get(
    `${path}/:id`,
    { schema: { ...ofOne, summary: "Its status, progress and settings" } },
    async ({ params }) => {
      const document = await results.get(name, params.id);
      // Every replica tries to enqueue what unfinished submissions lack, so each knows if that fails.
      const { reason } = queue.failures();
      if (reason === undefined || isFinished(document.status)) return document;
      const message = `${reason.replace(/\.?$/, ".")} The ${name} is stored, and goes on once that is mended.`;
      return { ...document, warnings: [...document.warnings, { code: "not-enqueued", message }] };
    },
  );

  app.get(
    `${path}/:id/manifest`,
    { schema: { ...ofOne, summary: "All that repeats it", response: { 200: schemas.manifest } } },
    async ({ params }) => {
      const document = await results.get(name, params.id);
      const { id, status, spec, pins, provenance } = document;
      if (!provenance) {
        throw new FluxfloorError(
          "conflict",
          `The ${name} ${id} is ${status}, and has no manifest.`,
        );
      }
      const named = { [`${name}Id`]: id, [name]: spec };
      return { manifestVersion: 1, ...named, ...kind.manifest?.(document), pins, ...provenance };
    },
  );

  app.post(
    `${path}/:id/cancel`,
    { schema: { ...ofOne, summary: summaries.cancel } },
    ({ params }) => results.cancel(name, params.id),
  );

  app.delete(
    `${path}/:id`,
    { schema: { ...ofOne, summary: summaries.delete, response: { 204: z.undefined() } } },
    async ({ params }, reply) => {
      await results.delete(name, params.id);
      reply.code(204);
    },
  );
}
