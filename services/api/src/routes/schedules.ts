import {
  FluxfloorError,
  fieldErrors,
  hasCode,
  labelSchema,
  pageSchema,
  type Run,
  runSchema,
  scheduleDocumentSchema,
  scheduleSchema,
} from "@fluxfloor/contracts";
import { z } from "zod";
import type { Context } from "../context.ts";
import { pageQuery, nameParams as params } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { checkTiming, nextRunAfter } from "../schedules/cron.ts";
import { startRun } from "../schedules/runs.ts";
import type { Scheduler } from "../schedules/scheduler.ts";
import { wholeId } from "../submissions/ids.ts";
import { EXAMPLE_SWEEP, SWEEPS } from "../sweeps/kind.ts";

const tags = ["schedules"];
const response = { 200: scheduleDocumentSchema };

/** The faults of a sweep, with the paths that they have inside a schedule. */
function inSchedule(error: unknown): never {
  if (!(error instanceof FluxfloorError) || error.errors.length === 0) throw error;
  throw fieldErrors(
    error.code === "invalid-sweep" ? "invalid-schedule" : error.code,
    error.errors.map(({ path, message }) => ({ path: path ? `sweep.${path}` : "sweep", message })),
  );
}

function unlessAbsent(error: unknown): undefined {
  if (!hasCode(error, "not-found")) throw error;
  return undefined;
}

export function scheduleRoutes(app: App, context: Context, scheduler: Scheduler): void {
  const { results } = context;

  app.put(
    "/schedules/:name",
    {
      config: { example: { cron: "0 3 * * *", sweep: { ...EXAMPLE_SWEEP, seed: 1 } } },
      schema: { tags, summary: "Add or change a schedule", params, body: scheduleSchema, response },
    },
    async ({ params: { name }, body }) => {
      checkTiming(body, await results.getSchedule(name).catch(unlessAbsent));
      await SWEEPS.plan(context, body.sweep).catch(inSchedule);
      const document = await results.putSchedule(name, body, nextRunAfter(body, new Date()));
      await scheduler.refresh();
      return document;
    },
  );

  app.get(
    "/schedules",
    {
      schema: {
        tags,
        summary: "List schedules",
        querystring: pageQuery,
        response: { 200: pageSchema(scheduleDocumentSchema) },
      },
    },
    ({ query }) => results.listSchedules(query),
  );

  app.get(
    "/schedules/:name",
    { schema: { tags, summary: "A schedule, its next time and last verdict", params, response } },
    (request) => results.getSchedule(request.params.name),
  );

  app.delete(
    "/schedules/:name",
    {
      schema: {
        tags,
        summary: "Delete a schedule, and keep its sweeps",
        params,
        response: { 204: z.undefined() },
      },
    },
    async (request, reply) => {
      await results.deleteSchedule(request.params.name);
      await scheduler.refresh();
      reply.code(204);
    },
  );

  app.post(
    "/schedules/:name/runs",
    { schema: { tags, summary: "Run a schedule now", params, response: { 202: runSchema } } },
    async (request, reply) => {
      const run = (await startRun(context, await results.getSchedule(request.params.name))) as Run;
      if (run.sweepId) reply.header("location", `/v1/sweeps/${run.sweepId}`);
      reply.code(202);
      return run;
    },
  );

  app.get(
    "/schedules/:name/runs",
    {
      schema: {
        tags,
        summary: "List a schedule's runs and verdicts, newest first",
        params,
        querystring: pageQuery,
        response: { 200: pageSchema(runSchema) },
      },
    },
    (request) => results.listRuns(request.params.name, request.query),
  );

  app.put(
    "/schedules/:name/baseline",
    {
      schema: {
        tags,
        summary: "Accept one of its completed runs as the baseline",
        params,
        body: z.strictObject({ sweepId: labelSchema }),
        response,
      },
    },
    async ({ params: { name }, body }) =>
      results.setBaseline(name, await wholeId(results, "sweep", body.sweepId)),
  );
}
