import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import etag from "@fastify/etag";
import serveFiles from "@fastify/static";
import Fastify, { type FastifyBaseLogger, LogController } from "fastify";
import type { Registry } from "prom-client";
import type { Context } from "./context.ts";
import { guardMetrics, refuseOtherSites, requireTokens } from "./http/access.ts";
import { observeRequests } from "./http/observe.ts";
import { describeApi } from "./http/openapi.ts";
import { answerBrokenHttp, refuseUnknownRoute, sendProblem } from "./http/problems.ts";
import { sendSecurityHeaders } from "./http/security-headers.ts";
import { type App, useZodSchemas } from "./http/validation.ts";
import { OBSERVATIONS } from "./observations/kind.ts";
import { framesRoutes, observationResultRoutes } from "./observations/routes.ts";
import { analysisRoutes } from "./routes/analyses.ts";
import { budgetRoutes } from "./routes/budget.ts";
import { instrumentRoutes, instrumentUploadRoute } from "./routes/instruments.ts";
import { limitRoutes } from "./routes/limits.ts";
import { rateRoutes } from "./routes/rates.ts";
import { scheduleRoutes } from "./routes/schedules.ts";
import { scoringRoute } from "./routes/scoring.ts";
import { seriesRoutes, seriesUploadRoute } from "./routes/series.ts";
import { serviceRoutes } from "./routes/service.ts";
import type { Scheduler } from "./schedules/scheduler.ts";
import { STUDIES, studyResultRoute, targetsRoute } from "./studies/kind.ts";
import { acceptShortIds } from "./submissions/ids.ts";
import { submissionRoutes } from "./submissions/routes.ts";
import { SWEEPS } from "./sweeps/kind.ts";
import { leaveBodiesUnread } from "./uploads/receive.ts";
import { VERSION } from "./version.ts";

const DASHBOARD = fileURLToPath(new URL("./dashboard/", import.meta.url));
/** Room for the longest name with each of its characters percent-encoded. */
const LONGEST_PARAMETER = 2000;
/** The time to send a request, which may be a large file on a slow link. */
const REQUEST_TIMEOUT_MS = 3_600_000;

async function versionOne(v1: App, context: Context, scheduler: Scheduler): Promise<void> {
  await requireTokens(v1, context.settings);
  v1.addHook("onRequest", async (_, reply) => {
    reply.header("cache-control", "private, no-cache");
  });
  acceptShortIds(v1, context.results);
  await v1.register(async (uploads: App) => {
    leaveBodiesUnread(uploads);
    instrumentUploadRoute(uploads, context);
    seriesUploadRoute(uploads, context);
    targetsRoute(uploads, context);
    framesRoutes(uploads, context);
    scoringRoute(uploads, context);
  });
  instrumentRoutes(v1, context);
  seriesRoutes(v1, context);
  for (const kind of [SWEEPS, STUDIES, OBSERVATIONS]) submissionRoutes(v1, context, kind);
  limitRoutes(v1, context);
  rateRoutes(v1, context);
  analysisRoutes(v1, context);
  budgetRoutes(v1, context);
  studyResultRoute(v1, context);
  observationResultRoutes(v1, context);
  scheduleRoutes(v1, context, scheduler);
}

export async function buildApp(
  context: Context,
  scheduler: Scheduler,
  registry: Registry,
): Promise<App> {
  const app: App = Fastify({
    loggerInstance: context.log as FastifyBaseLogger,
    logController: new LogController({
      disableRequestLogging: true,
      requestIdLogLabel: "requestId",
    }),
    genReqId: () => randomUUID(),
    bodyLimit: context.settings.maxJsonBytes,
    requestTimeout: REQUEST_TIMEOUT_MS,
    routerOptions: { maxParamLength: LONGEST_PARAMETER },
    return503OnClosing: false,
    frameworkErrors: sendProblem,
    clientErrorHandler: answerBrokenHttp,
  });
  app.setErrorHandler(sendProblem).setNotFoundHandler(refuseUnknownRoute);
  useZodSchemas(app);
  observeRequests(app, registry);
  await sendSecurityHeaders(app);
  refuseOtherSites(app, context.settings);
  guardMetrics(app, context.settings);
  await app.register(etag);
  await describeApi(app, VERSION);
  await app.register((v1: App) => versionOne(v1, context, scheduler), { prefix: "/v1" });
  serviceRoutes(app, context, registry);
  await app.register(serveFiles, { root: DASHBOARD, wildcard: false, decorateReply: false });
  return app;
}
