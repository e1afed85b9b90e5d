// An observation's files and results.
import {
  FluxfloorError,
  type FramesDocument,
  type FramesSummary,
  findingsSchema,
  framesDocumentSchema,
  framesQuerySchema,
  labelSchema,
  observationMapsSchema,
  pageSchema,
} from "@fluxfloor/contracts";
import { toCsv } from "@fluxfloor/report/csv";
import { candidateData, frameData, observedLimitData } from "@fluxfloor/report/findings";
import { z } from "zod";
import type { Context } from "../context.ts";
import { cellFields } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { idParams } from "../submissions/ids.ts";
import { resultRoute } from "../submissions/result-route.ts";
import { receive } from "../uploads/receive.ts";
import { findUpload } from "./kind.ts";
import { chooseMaps, observationFits } from "./maps.ts";

const kind = "observation";
const tags = ["observations"];

const ROWS = { ...findingsSchema.shape, frames: findingsSchema.shape.frames.unwrap() };
const TABLES = {
  candidates: { summary: "Its candidates, by rising p-value", data: candidateData },
  limits: { summary: "Its limits at each 0.5 λ/D", data: observedLimitData },
  frames: { summary: "What each of its frames was taken for", data: frameData },
};

function describeUpload(digest: string, summary: FramesSummary): FramesDocument {
  const { shape, name = null, parts, passedOver = null } = summary;
  return { digest, shape, name, header: parts?.[0].header ?? null, passedOver };
}

export function framesRoutes(app: App, { results, settings }: Context): void {
  app.post(
    "/frames",
    {
      config: {
        upload: "A FITS, NPY or NPZ file of frames or of one PSF, a list of angles, or a CSV table",
      },
      schema: {
        tags,
        summary: "Send a file of an observation. It is kept for an hour, or while one names it",
        querystring: framesQuerySchema,
        response: { 201: framesDocumentSchema },
      },
    },
    async (request, reply) => {
      const { query: options } = request;
      const upload = { kind: "frames", fileName: options.name ?? "The file", options } as const;
      const { summary, bundle } = await receive(request, settings, upload);
      const label = options.name ?? "frames";
      const blob = { kind: "frames", label, summaryJson: JSON.stringify(summary) } as const;
      const { key } = await results.putBlob(blob, bundle);
      reply.code(201);
      return describeUpload(key, summary);
    },
  );

  app.get(
    "/frames/:digest",
    {
      schema: {
        tags,
        summary: "What a file that was sent holds",
        params: z.object({ digest: labelSchema }),
        response: { 200: framesDocumentSchema },
      },
    },
    async ({ params: { digest } }) => {
      const summary = await findUpload(results, digest);
      if (summary) return describeUpload(digest, summary);
      throw new FluxfloorError("not-found", `The store holds no frames "${digest}".`);
    },
  );
}

export function observationResultRoutes(app: App, context: Context): void {
  const { results } = context;
  const params = idParams(kind);
  app.get(
    "/observations/:id/results",
    { schema: { tags, summary: "What it found", params, response: { 200: findingsSchema } } },
    async (request) => {
      const { mapsKey: _, ...findings } = await results.getResults(kind, request.params.id);
      return findings;
    },
  );

  for (const path of ["candidates", "limits", "frames"] as const) {
    resultRoute(app, context, {
      kind,
      path,
      summary: TABLES[path].summary,
      answer: pageSchema(ROWS[path].element),
      files: ["csv"],
      async read(id) {
        const findings = await results.getResults(kind, id);
        return {
          json: () => ({ items: findings[path] ?? [], nextCursor: null }),
          csv: () => toCsv(TABLES[path].data(findings)),
        };
      },
    });
  }

  resultRoute(app, context, {
    kind,
    path: "maps",
    summary: "The residuals, S/N and flux ratios of one detector and cutoff",
    query: {
      detector: labelSchema.optional().describe("Needed where it has several"),
      cutoff: cellFields.cutoff,
    },
    answer: observationMapsSchema,
    files: ["fits"],
    async read(id, query) {
      const { mapsKey, masPerLambdaD } = await results.getResults(kind, id);
      const maps = chooseMaps((await results.getBlob(mapsKey)).bytes, query);
      return {
        nameParts: [maps.detector],
        json: () => maps,
        fits: async () => observationFits(await results.get(kind, id), maps, masPerLambdaD),
      };
    },
  });
}
