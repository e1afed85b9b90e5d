import { webcrypto } from "node:crypto";
import {
  FluxfloorError,
  type Observation,
  observationSchema,
  type SweepDocument,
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

const CUBE = { kind: "cube", fileName: "The cube", options: undefined } as const;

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
        upload: "A FITS or NPY cube (frame, row, column) in contrast units, starlight included",
        downloads: [MEDIA_TYPES.csv],
      },
      schema: {
        tags: ["analyses"],
        summary: "Score your own frames against the sweep's datasets",
        params: sweepParams,
        querystring: tableQuery,
        response: { 200: observationSchema },
      },
    },
    async (request, reply) => {
      const sweepId = request.params.id;
      checkCanScore(await results.getSweep(sweepId));
      const { plan } = await results.getExperiment(sweepId);
      const { summary: shape, bundle } = await receive(request, settings, CUBE);
      checkCube(plan, await pinnedInstrument(results, plan), shape);

      const digest = Buffer.from(await webcrypto.subtle.digest("SHA-256", bundle)).toString("hex");
      const [cubeKey, key] = ["cube", "scores"].map((part) => answerKey(sweepId, part, digest));
      await results.putBlob({ key: cubeKey, kind: "analysis", label: "cube", sweepId }, bundle);
      const job = { kind: "observation", key, sweepId, cubeKey } as const;
      const { bytes } = await awaitAnswer(context, reply, job);
      const observation: Observation = JSON.parse(new TextDecoder().decode(bytes));
      if (request.query.format === "json") return observation;
      const csv = csvOf("observation", observation.items);
      return sendCsv(results, reply, sweepId, "observation", csv);
    },
  );
}
