import { webcrypto } from "node:crypto";
import {
  FluxfloorError,
  type Scoring,
  type SweepDocument,
  scoringOptionsSchema,
  scoringSchema,
} from "@fluxfloor/contracts";
import { checkCube, NUMERICAL_VERSION } from "@fluxfloor/detection";
import { answerKey, awaitAnswer } from "../answers.ts";
import { pinnedInstrument } from "../catalogue.ts";
import type { Context } from "../context.ts";
import { MEDIA_TYPES } from "../http/download.ts";
import { sweepParams, tableQuery } from "../http/parameters.ts";
import type { App } from "../http/validation.ts";
import { csvOf, sendCsv } from "../sweeps/tables.ts";
import { receive } from "../uploads/receive.ts";

const query = tableQuery.extend(scoringOptionsSchema.shape);

function checkCanScore({ status, provenance }: SweepDocument): void {
  if (status !== "completed") {
    const detail = `The sweep is ${status}. Frames are scored against a completed one.`;
    throw new FluxfloorError("conflict", detail);
  }
  if (provenance.numericalVersion > NUMERICAL_VERSION) {
    const detail = "The sweep's datasets come from newer numerical code. Finish the upgrade.";
    throw new FluxfloorError("conflict", detail);
  }
}

export function observationRoute(app: App, context: Context): void {
  const { results, settings } = context;
  app.post(
    "/sweeps/:id/observations",
    {
      config: {
        upload:
          "A FITS, NPY or NPZ cube (frame, row, column) with the starlight in it; or multipart/form-data with files as `frames`, and any as `reference`",
        downloads: [MEDIA_TYPES.csv],
      },
      schema: {
        tags: ["analyses"],
        summary: "Score your own frames against the sweep's datasets",
        params: sweepParams,
        querystring: query,
        response: { 200: scoringSchema },
      },
    },
    async (request, reply) => {
      const sweepId = request.params.id;
      const { format, ...asked } = request.query;
      const sweep = await results.getSweep(sweepId);
      checkCanScore(sweep);
      const { plan } = await results.getExperiment(sweepId);
      const options = {
        ...asked,
        badPixels: plan.spec.badPixels,
        contentType: request.headers["content-type"],
      };
      const upload = { kind: "cube", fileName: "The cube", options } as const;
      const { summary: shapes, bundle } = await receive(request, settings, upload);
      checkCube(plan, await pinnedInstrument(results, plan), ...shapes);

      const digest = Buffer.from(await webcrypto.subtle.digest("SHA-256", bundle)).toString("hex");
      const [cubeKey, key] = ["cube", "scores"].map((part) => answerKey(sweepId, part, digest));
      await results.putBlob({ key: cubeKey, kind: "analysis", label: "cube", sweepId }, bundle);
      const isOutdated = sweep.provenance.numericalVersion < NUMERICAL_VERSION;
      const job = { kind: "observation", key, sweepId, cubeKey, isOutdated } as const;
      const { bytes } = await awaitAnswer(context, reply, job);
      const observation: Scoring = JSON.parse(new TextDecoder().decode(bytes));
      if (format === "json") return observation;
      const csv = csvOf(
        "observation",
        observation.items.map((item) => ({ ...item, fitOk: observation.fit.ok })),
      );
      return sendCsv(results, reply, sweepId, "observation", csv);
    },
  );
}
