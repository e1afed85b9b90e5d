import {
  labelSchema,
  pageSchema,
  type StudyInput,
  studyDocumentSchema,
  studyItemSchema,
  studyManifestSchema,
  studyResultsSchema,
  studySchema,
  sweepStatusSchema,
} from "@fluxfloor/contracts";
import { toCsv } from "@fluxfloor/report/csv";
import { studyData } from "@fluxfloor/report/study-table";
import { z } from "zod";
import type { Context } from "../context.ts";
import { asDownload, MEDIA_TYPES, sendRaw } from "../http/download.ts";
import { submitHeaders } from "../http/idempotency.ts";
import { tableQuery } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { submitStudy } from "../studies/submit.ts";
import { EXAMPLE_SWEEP, listQuery } from "./sweeps.ts";

const tags = ["studies"];
const params = z.object({ id: labelSchema.describe("The study's id") });
const response = { 200: studyDocumentSchema };

const EXAMPLE_STUDY: StudyInput = {
  sweep: { ...EXAMPLE_SWEEP, detectors: [{ kind: "raw" }] },
  vary: { "noise.amplitudeNm": [10, 30, 100] },
};

export function studyRoutes(app: App, context: Context): void {
  const { results, driveStudies } = context;

  app.post(
    "/studies",
    {
      config: { example: EXAMPLE_STUDY },
      schema: {
        tags,
        summary: "Submit a study",
        headers: submitHeaders,
        body: studySchema,
        response: { 202: z.object({ id: z.string(), status: sweepStatusSchema }) },
      },
    },
    async ({ body, headers, log }, reply) => {
      const { id, status, created } = await submitStudy(context, body, headers["idempotency-key"]);
      log.info({ studyId: id, created }, "study accepted");
      driveStudies().catch((err) => log.warn({ err }, "the study is left to the reconciler"));
      reply.code(202).header("location", `/v1/studies/${id}`);
      return { id, status };
    },
  );

  app.get(
    "/studies",
    {
      schema: {
        tags,
        summary: "List studies, newest first",
        querystring: listQuery,
        response: { 200: pageSchema(studyItemSchema) },
      },
    },
    ({ query }) => results.listStudies(query),
  );

  app.get(
    "/studies/:id",
    { schema: { tags, summary: "A study's status, progress and settings", params, response } },
    (request) => results.getStudy(request.params.id),
  );

  app.get(
    "/studies/:id/results",
    {
      config: { downloads: [MEDIA_TYPES.csv] },
      schema: {
        tags,
        summary: "A limit or a solution for each combination, detector and companion",
        params,
        querystring: tableQuery,
        response: { 200: studyResultsSchema },
      },
    },
    async ({ params: { id }, query }, reply) => {
      const document = await results.getStudyResults(id);
      if (query.format === "json") return document;
      const { name, spec } = await results.getStudy(id);
      asDownload(reply, [name ?? id, "results"], "csv");
      return sendRaw(reply, toCsv(studyData(spec, document)));
    },
  );

  app.get(
    "/studies/:id/manifest",
    {
      schema: {
        tags,
        summary: "All that repeats a study",
        params,
        response: { 200: studyManifestSchema },
      },
    },
    async (request) => {
      const { id, spec, pins, provenance } = await results.getStudy(request.params.id);
      return { manifestVersion: 1 as const, studyId: id, study: spec, pins, ...provenance };
    },
  );

  app.post(
    "/studies/:id/cancel",
    { schema: { tags, summary: "Stop a study, and keep its rows so far", params, response } },
    (request) => results.cancelStudy(request.params.id),
  );

  app.delete(
    "/studies/:id",
    {
      schema: {
        tags,
        summary: "Stop a study, and delete it with its sweeps",
        params,
        response: { 204: z.undefined() },
      },
    },
    async (request, reply) => {
      await results.deleteStudy(request.params.id);
      reply.code(204);
    },
  );
}
