import {
  type Best,
  contrastPointSchema,
  deltaMagOf,
  FluxfloorError,
  fieldErrors,
  type Limit,
  type LimitsDocument,
  labelSchema,
  limitsDocumentSchema,
  pageSchema,
  type Spec,
  sensitivityMapSchema,
} from "@fluxfloor/contracts";
import { contrastCurve, sensitivityMap } from "@fluxfloor/detection";
import { cellKey } from "@fluxfloor/report/cells";
import { z } from "zod";
import { pinnedInstrument } from "../catalogue.ts";
import type { Context } from "../context.ts";
import { asDownload, MEDIA_TYPES, sendLongJson, sendRaw } from "../http/download.ts";
import { sweepParams, tableQuery } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { mapFits } from "../sweeps/map-fits.ts";
import { csvOf, longCsvOf, sendCsv } from "../sweeps/tables.ts";

const tags = ["results"];

const mapQuery = z.strictObject({
  detector: labelSchema.optional().describe("Needed where the sweep has several"),
  format: z.enum(["json", "csv", "fits"]).default("json"),
});

type Basis = Pick<LimitsDocument, "datasets" | "final">;

function withBasis<T>(rows: T[], { datasets, final }: Basis): (T & Basis)[] {
  return rows.map((row) => ({ ...row, datasets, final }));
}

function withHeldOutDeltaMag(best: Best): Best & { heldOutDeltaMag: number | null } {
  return { ...best, heldOutDeltaMag: deltaMagOf(best.heldOutFluxRatio) };
}

/** In CSV, the row of a detector's best cutoff also holds its held-out limit. */
function limitsCsv(document: LimitsDocument): Promise<Buffer> {
  const best = new Map(document.best.map((cell) => [cellKey(cell), withHeldOutDeltaMag(cell)]));
  const complete = (limit: Limit): Limit & { isBest: boolean } => {
    const own = best.get(cellKey(limit));
    return { ...(own ?? limit), isBest: own !== undefined };
  };
  return longCsvOf("limits", document.limits, (rows) => withBasis(rows.map(complete), document));
}

function onlyDetector({ detectors }: Spec): string {
  if (detectors.length === 1) return detectors[0].name;
  const message = `is required. Choose from: ${detectors.map(({ name }) => name).join(", ")}.`;
  throw fieldErrors("invalid-request", [{ path: "detector", message }]);
}

export function limitRoutes(app: App, { results }: Context): void {
  app.get(
    "/sweeps/:id/limits",
    {
      config: { downloads: [MEDIA_TYPES.csv] },
      schema: {
        tags,
        summary: "The limit of each cell, provisional while the sweep runs",
        params: sweepParams,
        querystring: tableQuery,
        response: { 200: limitsDocumentSchema },
      },
    },
    async ({ params: { id }, query }, reply) => {
      const document = await results.getLimits(id);
      if (query.format === "json") return sendLongJson(reply, document);
      return sendCsv(results, reply, id, "limits", await limitsCsv(document));
    },
  );

  app.get(
    "/sweeps/:id/contrast-curve",
    {
      config: { downloads: [MEDIA_TYPES.csv] },
      schema: {
        tags,
        summary: "Each detector's limit against separation",
        params: sweepParams,
        querystring: tableQuery,
        response: { 200: pageSchema(contrastPointSchema) },
      },
    },
    async ({ params: { id }, query }, reply) => {
      const limits = await results.getLimits(id);
      const items = contrastCurve(limits.best);
      if (query.format === "json") return { items, nextCursor: null };
      const csv = csvOf("contrast-curve", withBasis(items, limits));
      return sendCsv(results, reply, id, "contrast-curve", csv);
    },
  );

  app.get(
    "/sweeps/:id/map",
    {
      config: { downloads: [MEDIA_TYPES.csv, MEDIA_TYPES.fits] },
      schema: {
        tags,
        summary: "One detector's best limit and cutoff at every position",
        params: sweepParams,
        querystring: mapQuery,
        response: { 200: sensitivityMapSchema },
      },
    },
    async ({ params: { id }, query }, reply) => {
      const [sweep, limits] = await Promise.all([results.getSweep(id), results.getLimits(id)]);
      if (limits.best.length === 0) {
        throw new FluxfloorError("conflict", `The sweep is ${sweep.status}, and has no limits.`);
      }
      const detector = query.detector ?? onlyDetector(sweep.spec);
      const map = sensitivityMap(limits.best, await pinnedInstrument(results, sweep), detector);
      if (query.format === "json") return map;
      asDownload(reply, [sweep.name ?? id, "map", detector], query.format);
      if (query.format === "fits") return sendRaw(reply, mapFits(sweep, map, limits));
      return sendRaw(reply, csvOf("map", withBasis(map.items.map(withHeldOutDeltaMag), limits)));
    },
  );
}
