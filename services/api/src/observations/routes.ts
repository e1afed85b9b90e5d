// Observations that stand alone. Frames that are scored against a sweep are in routes/.
import {
  FluxfloorError,
  findingsSchema,
  framesDocumentSchema,
  framesQuerySchema,
  labelSchema,
  observationDocumentSchema,
  observationInputSchema,
  observationManifestSchema,
  observationMapsSchema,
  pageSchema,
} from "@fluxfloor/contracts";
import { toCsv } from "@fluxfloor/report/csv";
import { candidateData, observedLimitData } from "@fluxfloor/report/findings";
import { z } from "zod";
import type { Context } from "../context.ts";
import { asDownload, MEDIA_TYPES, sendRaw } from "../http/download.ts";
import { cellFields, pageFields, tableQuery } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { receive } from "../uploads/receive.ts";
import { chooseMaps, observationFits } from "./maps.ts";
import { storeFrames, submitObservation } from "./submit.ts";

const tags = ["observations"];
const params = z.object({ id: labelSchema.describe("The observation's id") });
const response = { 200: observationDocumentSchema };
const { status } = observationDocumentSchema.shape;

const TABLES = {
  candidates: { summary: "Its candidates, by rising p-value", data: candidateData },
  limits: { summary: "Its limits at each 0.5 λ/D", data: observedLimitData },
};

export function framesUploadRoute(app: App, { results, settings }: Context): void {
  app.post(
    "/frames",
    {
      config: { upload: "A FITS, NPY or NPZ file of frames, or of one PSF" },
      schema: {
        tags,
        summary: "Send a file of an observation. It is kept for an hour, or while one names it",
        querystring: framesQuerySchema,
        response: { 201: framesDocumentSchema },
      },
    },
    async (request, reply) => {
      const upload = { kind: "frames", fileName: "The file", options: request.query } as const;
      const { summary: shape, bundle } = await receive(request, settings, upload);
      const digest = await storeFrames(results, shape, bundle);
      reply.code(201);
      return { digest, shape };
    },
  );
}

function resultRoutes(app: App, { results }: Context): void {
  app.get(
    "/observations/:id/results",
    { schema: { tags, summary: "What it found", params, response: { 200: findingsSchema } } },
    async (request) => {
      const { mapsKey: _, ...findings } = await results.getFindings(request.params.id);
      return findings;
    },
  );

  for (const table of ["candidates", "limits"] as const) {
    const { summary, data } = TABLES[table];
    const page = pageSchema(findingsSchema.shape[table].element);
    app.get(
      `/observations/:id/${table}`,
      {
        config: { downloads: [MEDIA_TYPES.csv] },
        schema: { tags, summary, params, querystring: tableQuery, response: { 200: page } },
      },
      async ({ params: { id }, query }, reply) => {
        const findings = await results.getFindings(id);
        if (query.format === "json") return { items: findings[table], nextCursor: null };
        asDownload(reply, [(await results.getObservation(id)).name ?? id, table], "csv");
        return sendRaw(reply, toCsv(data(findings)));
      },
    );
  }

  app.get(
    "/observations/:id/maps",
    {
      config: { downloads: [MEDIA_TYPES.fits] },
      schema: {
        tags,
        summary: "The residuals, S/N and flux ratios of one detector and cutoff",
        params,
        querystring: z.strictObject({
          detector: labelSchema.optional().describe("Needed where it has several"),
          cutoff: cellFields.cutoff,
          format: z.enum(["json", "fits"]).default("json"),
        }),
        response: { 200: observationMapsSchema },
      },
    },
    async ({ params: { id }, query }, reply) => {
      const { mapsKey, masPerLambdaD } = await results.getFindings(id);
      const maps = chooseMaps((await results.getBlob(mapsKey)).bytes, query);
      if (query.format === "json") return maps;
      const observation = await results.getObservation(id);
      asDownload(reply, [observation.name ?? id, "maps", maps.detector], "fits");
      return sendRaw(reply, observationFits(observation, maps, masPerLambdaD));
    },
  );

  app.get(
    "/observations/:id/manifest",
    {
      schema: {
        tags,
        summary: "All that repeats it",
        params,
        response: { 200: observationManifestSchema },
      },
    },
    async (request) => {
      const { id, status, spec, pins, provenance } = await results.getObservation(
        request.params.id,
      );
      if (!provenance) {
        throw new FluxfloorError(
          "conflict",
          `Observation ${id} is ${status}, and has no manifest.`,
        );
      }
      return {
        manifestVersion: 1 as const,
        observationId: id,
        observation: spec,
        pins,
        ...provenance,
      };
    },
  );
}

export function observationRoutes(app: App, context: Context): void {
  const { results } = context;
  app.post(
    "/observations",
    {
      schema: {
        tags,
        summary: "Search frames for companions, with no sweep",
        headers: z.looseObject({ "idempotency-key": labelSchema.optional() }),
        body: observationInputSchema,
        response: { 202: z.object({ id: z.string(), status }) },
      },
    },
    async ({ body, headers }, reply) => {
      const receipt = await submitObservation(context, body, headers["idempotency-key"]);
      reply.code(202).header("location", `/v1/observations/${receipt.id}`);
      return receipt;
    },
  );

  app.get(
    "/observations",
    {
      schema: {
        tags,
        summary: "List observations, newest first",
        querystring: z.strictObject({
          search: labelSchema.optional().describe("Part of a name, or the start of an id"),
          status: status.optional(),
          ...pageFields(),
        }),
        response: { 200: pageSchema(observationDocumentSchema) },
      },
    },
    ({ query }) => results.listObservations(query),
  );

  app.get(
    "/observations/:id",
    { schema: { tags, summary: "An observation's status and settings", params, response } },
    (request) => results.getObservation(request.params.id),
  );

  app.post(
    "/observations/:id/cancel",
    { schema: { tags, summary: "Stop an observation", params, response } },
    (request) => results.cancelObservation(request.params.id),
  );

  app.delete(
    "/observations/:id",
    {
      schema: {
        tags,
        summary: "Delete it and its frames",
        params,
        response: { 204: z.undefined() },
      },
    },
    async (request, reply) => {
      await results.deleteObservation(request.params.id);
      reply.code(204);
    },
  );
  resultRoutes(app, context);
}
