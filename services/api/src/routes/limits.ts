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
import { pinnedInstrument } from "../catalogue.ts";
import type { Context } from "../context.ts";
import type { App } from "../http/validation.ts";
import { resultRoute } from "../submissions/result-route.ts";
import { mapFits } from "../sweeps/map-fits.ts";
import { csvOf, longCsvOf } from "../sweeps/tables.ts";

const ofSweep = { kind: "sweep", tag: "results" } as const;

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

export function limitRoutes(app: App, context: Context): void {
  const { results } = context;
  resultRoute(app, context, {
    ...ofSweep,
    path: "limits",
    summary: "The limit of each cell, provisional while the sweep runs",
    answer: limitsDocumentSchema,
    files: ["csv"],
    async read(id) {
      const limits = await results.getResults("sweep", id);
      return { json: () => limits, csv: () => limitsCsv(limits) };
    },
  });

  resultRoute(app, context, {
    ...ofSweep,
    path: "contrast-curve",
    summary: "Each detector's limit against separation",
    answer: pageSchema(contrastPointSchema),
    files: ["csv"],
    async read(id) {
      const limits = await results.getResults("sweep", id);
      const items = contrastCurve(limits.best);
      return {
        json: () => ({ items, nextCursor: null }),
        csv: () => csvOf("contrast-curve", withBasis(items, limits)),
      };
    },
  });

  resultRoute(app, context, {
    ...ofSweep,
    path: "map",
    summary: "One detector's best limit and cutoff at every position",
    query: { detector: labelSchema.optional().describe("Needed where the sweep has several") },
    answer: sensitivityMapSchema,
    files: ["csv", "fits"],
    async read(id, query) {
      const [sweep, limits] = await Promise.all([
        results.get("sweep", id),
        results.getResults("sweep", id),
      ]);
      if (limits.best.length === 0) {
        throw new FluxfloorError("conflict", `The sweep is ${sweep.status}, and has no limits.`);
      }
      const detector = query.detector ?? onlyDetector(sweep.spec);
      const map = sensitivityMap(limits.best, await pinnedInstrument(results, sweep), detector);
      return {
        nameParts: [detector],
        json: () => map,
        csv: () => csvOf("map", withBasis(map.items.map(withHeldOutDeltaMag), limits)),
        fits: () => mapFits(sweep, map, limits),
      };
    },
  });
}
