import {
  ANALYSIS_QUERIES,
  type AnalysisRequest,
  type Budget,
  budgetSchema,
  type NoiseFloor,
  noiseFloorSchema,
  type Plan,
} from "@fluxfloor/contracts";
import { checkAnalysis } from "@fluxfloor/detection";
import type { FastifyReply } from "fastify";
import { answerKey, awaitAnswer } from "../answers.ts";
import type { Context } from "../context.ts";
import type { App } from "../http/validation.ts";
import { resultRoute } from "../submissions/result-route.ts";
import { noiseFloorFits } from "../sweeps/noise-floor-fits.ts";
import { budgetCsv, csvOf } from "../sweeps/tables.ts";

const ofSweep = { kind: "sweep", tag: "analyses" } as const;

export function budgetRoutes(app: App, context: Context): void {
  async function compute<T>(
    sweepId: string,
    request: AnalysisRequest,
    reply: FastifyReply,
  ): Promise<{ plan: Plan; answer: T }> {
    const { plan } = await context.results.getPlan("sweep", sweepId);
    checkAnalysis(plan, request);
    const key = answerKey(sweepId, request);
    const { bytes } = await awaitAnswer(context, reply, {
      kind: "analysis",
      key,
      sweepId,
      request,
    });
    return { plan, answer: JSON.parse(Buffer.from(bytes).toString()) };
  }

  resultRoute(app, context, {
    ...ofSweep,
    path: "budget",
    summary: "How much of each fixed filter's noise in a visit comes from each source",
    query: ANALYSIS_QUERIES.budget.shape,
    answer: budgetSchema,
    files: ["csv"],
    async read(id, query, _, reply) {
      const { answer } = await compute<Budget>(id, { kind: "budget", query }, reply);
      return { json: () => answer, csv: () => budgetCsv(answer) };
    },
  });

  resultRoute(app, context, {
    ...ofSweep,
    path: "noise-floor",
    summary: "The share of the raw speckles that a fixed filter leaves, for EXOSIMS and pyEDITH",
    query: ANALYSIS_QUERIES["noise-floor"].shape,
    answer: noiseFloorSchema,
    files: ["csv", "fits"],
    async read(id, query, _, reply) {
      const { plan, answer } = await compute<NoiseFloor>(id, { kind: "noise-floor", query }, reply);
      const { detector, noisefloorPpf, assumes } = answer;
      const rows = answer.items.map((item) => ({ ...item, detector, noisefloorPpf, assumes }));
      return {
        nameParts: [detector],
        json: () => answer,
        csv: () => csvOf("noise-floor", rows),
        fits: () => noiseFloorFits(id, plan, answer),
      };
    },
  });
}
