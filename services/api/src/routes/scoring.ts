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
import type { App } from "../http/validation.ts";
import { resultRoute } from "../submissions/result-route.ts";
import { csvOf } from "../sweeps/tables.ts";
import { receive } from "../uploads/receive.ts";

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

export function scoringRoute(app: App, context: Context): void {
  const { results, settings } = context;
  resultRoute(app, context, {
    kind: "sweep",
    path: "observations",
    fileName: "observation",
    tag: "analyses",
    summary: "Score your own frames against the sweep's datasets",
    upload:
      "A FITS, NPY or NPZ cube (frame, row, column) with the starlight in it; or multipart/form-data with files as `frames`, and any as `reference`",
    query: scoringOptionsSchema.shape,
    answer: scoringSchema,
    files: ["csv"],
    async read(sweepId, asked, request, reply) {
      const sweep = await results.get("sweep", sweepId);
      checkCanScore(sweep);
      const { plan } = await results.getPlan("sweep", sweepId);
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
      const job = { kind: "scoring", key, sweepId, cubeKey, isOutdated } as const;
      const { bytes } = await awaitAnswer(context, reply, job);
      const scored: Scoring = JSON.parse(new TextDecoder().decode(bytes));
      const rows = scored.items.map((item) => ({ ...item, fitOk: scored.fit.ok }));
      return { json: () => scored, csv: () => csvOf("scoring", rows) };
    },
  });
}
