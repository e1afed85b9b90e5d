import {
  labelSchema,
  type Manifest,
  manifestSchema,
  pageSchema,
  type Sweep,
  type SweepDocument,
  type SweepInput,
  sweepDocumentSchema,
  sweepItemSchema,
  sweepSchema,
  sweepStatusSchema,
  withPlainDefaults,
} from "@fluxfloor/contracts";
import type { SweepReceipt } from "@fluxfloor/runtime";
import { z } from "zod";
import type { Context } from "../context.ts";
import { idempotencyOf, submitHeaders } from "../http/idempotency.ts";
import { pageFields, sweepParams as params } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { enqueueSweep, withQueueWarning } from "../sweeps/enqueue.ts";
import { planNewSweep } from "../sweeps/plan.ts";

const tags = ["sweeps"];

export const EXAMPLE_SWEEP: SweepInput = {
  noise: { kind: "power-law", amplitudeNm: 130 },
  companions: [{ separation: 4 }],
};

export const listQuery = z.strictObject({
  search: z
    .string()
    .pipe(labelSchema.or(z.literal("")))
    .optional()
    .describe("Part of a name, instrument or id"),
  status: sweepStatusSchema.optional(),
  ...pageFields(),
});

async function submit(context: Context, sweep: Sweep, key?: string): Promise<SweepReceipt> {
  const idempotency = idempotencyOf(withPlainDefaults(sweep), key);
  // A repeat gets its first answer even if the instrument has changed, and would now refuse it.
  const earlier = idempotency && (await context.results.findSubmission(idempotency));
  if (earlier) return earlier;
  const planned = await planNewSweep(context, sweep);
  const receipt = await context.results.createSweep({ ...planned, idempotency });
  if (receipt.created) await enqueueSweep(context, receipt.id);
  return receipt;
}

function manifestOf({ id, spec, pins, provenance }: SweepDocument): Manifest {
  return {
    manifestVersion: 1,
    sweepId: id,
    sweep: spec,
    seed: spec.seed,
    instrumentDigest: pins.instruments[spec.instrument],
    pins,
    ...provenance,
  };
}

export function sweepRoutes(app: App, context: Context): void {
  const { results } = context;
  const response = { 200: sweepDocumentSchema };

  app.post(
    "/sweeps",
    {
      config: { example: EXAMPLE_SWEEP },
      schema: {
        tags,
        summary: "Submit a sweep",
        headers: submitHeaders,
        body: sweepSchema,
        response: { 202: z.object({ id: z.string(), status: sweepStatusSchema }) },
      },
    },
    async ({ body, headers, log }, reply) => {
      const { id, status, created } = await submit(context, body, headers["idempotency-key"]);
      log.info({ sweepId: id, created }, "sweep accepted");
      reply.code(202).header("location", `/v1/sweeps/${id}`);
      return { id, status };
    },
  );

  app.get(
    "/sweeps",
    {
      schema: {
        tags,
        summary: "List sweeps, newest first",
        querystring: listQuery.extend({
          study: labelSchema
            .optional()
            .describe("A study's id, for its sweeps, which are otherwise left out"),
        }),
        response: { 200: pageSchema(sweepItemSchema) },
      },
    },
    ({ query }) => results.listSweeps(query),
  );

  app.get(
    "/sweeps/:id",
    { schema: { tags, summary: "A sweep's status, progress and settings", params, response } },
    async (request) => withQueueWarning(context, await results.getSweep(request.params.id)),
  );

  app.get(
    "/sweeps/:id/manifest",
    { schema: { tags, summary: "All that repeats it", params, response: { 200: manifestSchema } } },
    async (request) => manifestOf(await results.getSweep(request.params.id)),
  );

  app.post(
    "/sweeps/:id/cancel",
    { schema: { tags, summary: "Stop a sweep, and keep its results so far", params, response } },
    (request) => results.cancelSweep(request.params.id),
  );

  app.delete(
    "/sweeps/:id",
    {
      schema: {
        tags,
        summary: "Stop a sweep, and free its storage",
        params,
        response: { 204: z.undefined() },
      },
    },
    async (request, reply) => {
      await results.deleteSweep(request.params.id);
      reply.code(204);
    },
  );
}
