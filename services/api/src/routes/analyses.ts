import {
  ANALYSIS_QUERIES,
  type AnalysisKind,
  type AnalysisRequest,
  anglesSchema,
  exampleFramesSchema,
  rawContrastSchema,
  regimeSchema,
  responseCheckSchema,
  spectrumSchema,
} from "@fluxfloor/contracts";
import { checkAnalysis } from "@fluxfloor/detection";
import type { z } from "zod";
import { answerKey, sendAnswer } from "../answers.ts";
import type { Context } from "../context.ts";
import { asDownload, MEDIA_TYPES } from "../http/download.ts";
import type { App } from "../http/validation.ts";
import { idParams } from "../submissions/ids.ts";

/** The others also come as tables: see budget.ts. */
type Kind = Exclude<AnalysisKind, "budget" | "noise-floor">;

/** Each answers with a document of its schema, or with a file of one of its `downloads`. */
const ANALYSES: Record<Kind, { summary: string; answer?: z.ZodType; downloads?: string[] }> = {
  spectrum: { summary: "A response's singular values and first modes", answer: spectrumSchema },
  frames: { summary: "A frame: nominal, aberrated, with a companion", answer: exampleFramesSchema },
  "response-check": {
    summary: "The true intensity error beside the linear and quadratic predictions",
    answer: responseCheckSchema,
  },
  regime: { summary: "Where the noise lies between the two regimes", answer: regimeSchema },
  "raw-contrast": { summary: "The mean starlight at each separation", answer: rawContrastSchema },
  angles: { summary: "Principal angles between two detectors' subspaces", answer: anglesSchema },
  projection: {
    summary: "The projection matrix K at a cutoff",
    downloads: [MEDIA_TYPES.fits, MEDIA_TYPES.npy],
  },
  simulation: {
    summary: "One dataset as FITS files, with an observation that searches them",
    downloads: [MEDIA_TYPES.zip],
  },
};

export function analysisRoutes(app: App, context: Context): void {
  for (const kind of Object.keys(ANALYSES) as Kind[]) {
    const { summary, answer, downloads } = ANALYSES[kind];
    app.get(
      `/sweeps/:id/${kind}`,
      {
        config: { downloads },
        schema: {
          tags: ["analyses"],
          summary,
          params: idParams("sweep"),
          querystring: ANALYSIS_QUERIES[kind],
          response: answer ? { 200: answer } : {},
        },
      },
      async ({ params: { id: sweepId }, query }, reply) => {
        const request = { kind, query } as AnalysisRequest;
        const { plan } = await context.results.getPlan("sweep", sweepId);
        checkAnalysis(plan, request);
        if (request.kind === "projection") {
          const { detector, cutoff, format } = request.query;
          asDownload(reply, [plan.spec.name ?? sweepId, kind, detector, `${cutoff}`], format);
        }
        if (request.kind === "simulation") {
          asDownload(
            reply,
            [plan.spec.name ?? sweepId, "dataset", `${request.query.dataset}`],
            "zip",
          );
        }
        const key = answerKey(sweepId, request);
        return sendAnswer(context, reply, { kind: "analysis", key, sweepId, request });
      },
    );
  }
}
