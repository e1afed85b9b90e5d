import { randomInt } from "node:crypto";
import {
  type Study,
  studyDocumentSchema,
  studyItemSchema,
  studyManifestSchema,
  studyReferences,
  studyResultsSchema,
  studySchema,
  targetTableSchema,
} from "@fluxfloor/contracts";
import {
  checkStudySize,
  combinationCount,
  expandStudy,
  planStudy,
} from "@fluxfloor/detection/studies";
import { slowPath } from "@fluxfloor/linalg";
import { toCsv } from "@fluxfloor/report/csv";
import { studyData } from "@fluxfloor/report/study-table";
import { readCatalogue } from "../catalogue.ts";
import type { Context } from "../context.ts";
import type { App } from "../http/validation.ts";
import type { RoutedKind } from "../submissions/kind.ts";
import { resultRoute } from "../submissions/result-route.ts";
import { EXAMPLE_SWEEP } from "../sweeps/kind.ts";
import { threadOf } from "../threads.ts";
import { receive } from "../uploads/receive.ts";

/** More combinations than this would keep other requests waiting, so a thread plans them. */
const FEW_COMBINATIONS = 20;
const inThread = threadOf("study-thread");

export const STUDIES: RoutedKind<"study", Study> = {
  name: "study",
  schemas: {
    body: studySchema,
    document: studyDocumentSchema,
    item: studyItemSchema,
    manifest: studyManifestSchema,
  },
  summaries: {
    submit: "Submit a study",
    cancel: "Stop a study, and keep its rows so far",
    delete: "Stop a study, and delete it with its sweeps",
  },
  example: {
    sweep: { ...EXAMPLE_SWEEP, detectors: [{ kind: "raw" }] },
    vary: { "noise.amplitudeNm": [10, 30, 100] },
  },
  async plan({ results, settings }, study) {
    checkStudySize(study, settings.maxStudySweeps);
    const spec = expandStudy(study, randomInt(2 ** 32));
    const catalogue = await readCatalogue(results, studyReferences(spec));
    const inputs: Parameters<typeof planStudy> = [spec, catalogue, settings, slowPath()];
    if (combinationCount(spec) <= FEW_COMBINATIONS) return planStudy(...inputs);
    return inThread(inputs);
  },
  begin: ({ driveStudies }) => driveStudies(),
};

export function studyResultRoute(app: App, context: Context): void {
  const { results } = context;
  resultRoute(app, context, {
    kind: "study",
    path: "results",
    summary: "A limit or a solution for each combination, detector and companion",
    answer: studyResultsSchema,
    files: ["csv"],
    async read(id) {
      const rows = await results.getResults("study", id);
      return {
        json: () => rows,
        csv: async () => toCsv(studyData((await results.get("study", id)).spec, rows)),
      };
    },
  });
}

export function targetsRoute(app: App, { settings }: Context): void {
  app.post(
    "/targets",
    {
      config: { upload: "A CSV or ECSV table with a row for each planet" },
      schema: {
        tags: ["studies"],
        summary: "Read a table as the targets of a study. Nothing is stored",
        response: { 200: targetTableSchema },
      },
    },
    (request) =>
      receive(request, settings, { kind: "targets", fileName: "targets", options: undefined }),
  );
}
