import { Readable } from "node:stream";
import {
  deltaMagOf,
  inMas,
  pageSchema,
  queryNumber,
  type Rate,
  rateSchema,
  rocSchema,
  type SweepDocument,
} from "@fluxfloor/contracts";
import { findCell } from "@fluxfloor/detection";
import type { RatesQuery, ResultsClient } from "@fluxfloor/runtime";
import { z } from "zod";
import type { Context } from "../context.ts";
import { MEDIA_TYPES, sendLongJson } from "../http/download.ts";
import { cellFields, pageFields, sweepParams, tableFormat } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { csvOf, sendCsv } from "../sweeps/tables.ts";

const tags = ["results"];
const config = { downloads: [MEDIA_TYPES.csv] };

const ratesQuery = z
  .strictObject({ ...cellFields, ...pageFields(100_000), format: tableFormat })
  .refine(
    ({ format, limit, cursor }) => format === "json" || (limit ?? cursor) === undefined,
    "A CSV holds every row. Leave out limit and cursor.",
  );

const rocQuery = z.strictObject({
  ...cellFields,
  fluxRatio: queryNumber
    .pipe(z.number().positive().max(1))
    .optional()
    .describe("Default: the cell's limit"),
  format: tableFormat,
});

const ROWS_AT_ONCE = 5000;

function inObserverTerms<T extends Rate>({ derived }: SweepDocument, rows: T[]): T[] {
  const { masPerLambdaD } = derived;
  return rows.map((row) => ({
    ...row,
    separationMas: masPerLambdaD && inMas(row.separation, masPerLambdaD),
    deltaMag: deltaMagOf(row.fluxRatio),
  }));
}

/** The first rows are fetched at once, while a failure can still be answered as one. */
async function ratesCsv(results: ResultsClient, id: string, cells: RatesQuery): Promise<Readable> {
  const query = { ...cells, limit: ROWS_AT_ONCE };
  const sweep = await results.getSweep(id);
  let page = await results.listRates(id, query);
  async function* pieces(): AsyncGenerator<string> {
    yield csvOf("rates", inObserverTerms(sweep, page.items));
    const header = csvOf("rates", []);
    while (page.nextCursor) {
      page = await results.listRates(id, { ...query, cursor: page.nextCursor });
      yield csvOf("rates", inObserverTerms(sweep, page.items)).slice(header.length);
    }
  }
  return Readable.from(pieces(), { objectMode: false });
}

export function rateRoutes(app: App, { results }: Context): void {
  app.get(
    "/sweeps/:id/rates",
    {
      config,
      schema: {
        tags,
        summary: "The true and false positive rates over the grid of flux ratios",
        params: sweepParams,
        querystring: ratesQuery,
        response: { 200: pageSchema(rateSchema) },
      },
    },
    async ({ params: { id }, query: { format, ...query } }, reply) => {
      if (format === "json") return sendLongJson(reply, await results.listRates(id, query));
      return sendCsv(results, reply, id, "rates", await ratesCsv(results, id, query));
    },
  );

  app.get(
    "/sweeps/:id/roc",
    {
      config,
      schema: {
        tags,
        summary: "One cell's ROC curve and histograms, at any flux ratio",
        params: sweepParams,
        querystring: rocQuery,
        response: { 200: rocSchema },
      },
    },
    async ({ params: { id }, query: { format, fluxRatio, ...cell } }, reply) => {
      const sweep = await results.getSweep(id);
      const roc = await results.getRoc(id, findCell(sweep.spec, cell), fluxRatio);
      if (format === "json") return roc;
      const rows = roc.curve.map((point) => ({ ...roc, ...point }));
      return sendCsv(results, reply, id, "roc", csvOf("roc", inObserverTerms(sweep, rows)));
    },
  );
}
