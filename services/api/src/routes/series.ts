import {
  FluxfloorError,
  nameSchema,
  pageSchema,
  seriesDocumentSchema,
  seriesOptionsSchema,
} from "@fluxfloor/contracts";
import { z } from "zod";
import type { Context } from "../context.ts";
import { pageQuery, versionParams } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { receive } from "../uploads/receive.ts";

const tags = ["series"];

export function seriesUploadRoute(app: App, { results, settings }: Context): void {
  app.post(
    "/series",
    {
      config: { upload: "A CSV table of Zernike coefficients" },
      schema: {
        tags,
        summary: "Add a drift series, or a new version of one",
        querystring: seriesOptionsSchema.extend({ name: nameSchema }),
        response: { 201: seriesDocumentSchema },
      },
    },
    async (request, reply) => {
      const { name, ...options } = request.query;
      const table = await receive(request, settings, { kind: "series", fileName: name, options });
      reply.code(201).header("location", `/v1/series/${encodeURIComponent(name)}`);
      return results.addSeries(name, table.summary, table.bundle);
    },
  );
}

export function seriesRoutes(app: App, { results }: Context): void {
  app.get(
    "/series",
    {
      schema: {
        tags,
        summary: "List the newest version of each drift series",
        querystring: pageQuery,
        response: { 200: pageSchema(seriesDocumentSchema) },
      },
    },
    ({ query }) => results.listSeries(query),
  );

  app.get(
    "/series/:name",
    {
      schema: {
        tags,
        summary: "Describe a drift series",
        params: versionParams,
        response: { 200: seriesDocumentSchema },
      },
    },
    async ({ params }) => {
      const found = await results.findSeries(params.name);
      if (found) return found;
      throw new FluxfloorError("not-found", `There is no series "${params.name}".`);
    },
  );

  app.delete(
    "/series/:name",
    {
      schema: {
        tags,
        summary: "Delete a drift series that nothing uses: every version, or one as name@digest",
        params: versionParams,
        response: { 204: z.undefined() },
      },
    },
    async ({ params }, reply) => {
      await results.deleteVersions("series", params.name);
      reply.code(204);
    },
  );
}
