import {
  BUILTIN_INSTRUMENT,
  imageSchema,
  importOptionsSchema,
  instrumentDocumentSchema,
  nameSchema,
  pageSchema,
  parseReference,
} from "@fluxfloor/contracts";
import type { InstrumentJob } from "@fluxfloor/contracts/jobs";
import { z } from "zod";
import { answerKey, sendAnswer } from "../answers.ts";
import { deleteInstrument, getInstrument, listInstruments } from "../catalogue.ts";
import type { Context } from "../context.ts";
import { asDownload, MEDIA_TYPES } from "../http/download.ts";
import { pageQuery, versionParams } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { receive } from "../uploads/receive.ts";

const tags = ["instruments"];

const uploadQuery = importOptionsSchema.extend({
  name: nameSchema.refine(
    (name) => name !== BUILTIN_INSTRUMENT,
    "is that of the built-in instrument. Choose another.",
  ),
});

export function instrumentUploadRoute(app: App, { results, settings }: Context): void {
  app.post(
    "/instruments",
    {
      config: { upload: "An NPZ, FITS or MAT file" },
      schema: {
        tags,
        summary: "Add an instrument, or a new version of one",
        querystring: uploadQuery,
        response: { 201: instrumentDocumentSchema },
      },
    },
    async (request, reply) => {
      const { name, ...options } = request.query;
      const upload = { kind: "instrument", fileName: name, options } as const;
      const { summary, bundle } = await receive(request, settings, upload);
      const document = await results.addInstrument(name, summary, bundle);
      reply.code(201).header("location", `/v1/instruments/${encodeURIComponent(name)}`);
      return document;
    },
  );
}

export function instrumentRoutes(app: App, context: Context): void {
  const { results } = context;

  async function jobOf(name: string, product: InstrumentJob["product"]): Promise<InstrumentJob> {
    const { digest } = await getInstrument(results, name);
    return { kind: "instrument", key: answerKey(digest, product), digest, product };
  }

  app.get(
    "/instruments",
    {
      schema: {
        tags,
        summary: "List the newest version of each instrument",
        querystring: pageQuery,
        response: { 200: pageSchema(instrumentDocumentSchema) },
      },
    },
    ({ query }) => listInstruments(results, query),
  );

  app.get(
    "/instruments/:name",
    {
      schema: {
        tags,
        summary: "Describe an instrument",
        params: versionParams,
        response: { 200: instrumentDocumentSchema },
      },
    },
    ({ params }) => getInstrument(results, params.name),
  );

  app.delete(
    "/instruments/:name",
    {
      schema: {
        tags,
        summary: "Delete an instrument that nothing uses: every version, or one as name@digest",
        params: versionParams,
        response: { 204: z.undefined() },
      },
    },
    async ({ params }, reply) => {
      await deleteInstrument(results, params.name);
      reply.code(204);
    },
  );

  app.get(
    "/instruments/:name/image",
    {
      schema: {
        tags,
        summary: "The nominal intensity, over the whole frame and in the dark hole",
        params: versionParams,
        response: { 200: z.object({ frame: imageSchema, darkHole: imageSchema }) },
      },
    },
    async ({ params }, reply) => sendAnswer(context, reply, await jobOf(params.name, "image")),
  );

  app.get(
    "/instruments/:name/file",
    {
      config: { downloads: [MEDIA_TYPES.npz, MEDIA_TYPES.fits] },
      schema: {
        tags,
        summary: "Export an instrument",
        params: versionParams,
        querystring: z.strictObject({ format: z.enum(["npz", "fits"]).default("npz") }),
      },
    },
    async ({ params, query }, reply) => {
      asDownload(reply, [parseReference(params.name).name], query.format);
      return sendAnswer(context, reply, await jobOf(params.name, query.format));
    },
  );
}
