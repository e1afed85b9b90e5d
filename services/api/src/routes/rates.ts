import { Readable } from "node:stream";
import {
  deltaMagOf,
  fieldErrors,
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
import { cellFields, pageFields } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { resultRoute } from "../submissions/result-route.ts";
import { csvOf } from "../sweeps/tables.ts";

const ofSweep = { kind: "sweep", tag: "results" } as const;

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
  if ((cells.limit ?? cells.cursor) !== undefined) {
    const message = "A CSV holds every row. Leave out limit and cursor.";
    throw fieldErrors("invalid-request", [{ path: "", message }]);
  }
  const query = { ...cells, limit: ROWS_AT_ONCE };
  const sweep = await results.get("sweep", id);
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

export function rateRoutes(app: App, context: Context): void {
  const { results } = context;
  resultRoute(app, context, {
    ...ofSweep,
    path: "rates",
    summary: "The true and false positive rates over the grid of flux ratios",
    query: { ...cellFields, ...pageFields(100_000) },
    answer: pageSchema(rateSchema),
    files: ["csv"],
    read: async (id, query) => ({
      json: () => results.listRates(id, query),
      csv: () => ratesCsv(results, id, query),
    }),
  });

  const fluxRatio = queryNumber.pipe(z.number().positive().max(1)).optional();
  resultRoute(app, context, {
    ...ofSweep,
    path: "roc",
    summary: "One cell's ROC curve and histograms, at any flux ratio",
    query: { ...cellFields, fluxRatio: fluxRatio.describe("Default: the cell's limit") },
    answer: rocSchema,
    files: ["csv"],
    async read(id, { fluxRatio, ...cell }) {
      const sweep = await results.get("sweep", id);
      const roc = await results.getRoc(id, findCell(sweep.spec, cell), fluxRatio);
      const rows = roc.curve.map((point) => ({ ...roc, ...point }));
      return { json: () => roc, csv: () => csvOf("roc", inObserverTerms(sweep, rows)) };
    },
  });
}
