import { randomInt } from "node:crypto";
import { type Study, studyReferences } from "@fluxfloor/contracts";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import { checkStudySize, expandStudy, planStudy } from "@fluxfloor/detection/studies";
import { slowPath } from "@fluxfloor/linalg";
import type { SweepReceipt } from "@fluxfloor/runtime";
import { uploadsOf } from "../catalogue.ts";
import type { Context } from "../context.ts";
import { idempotencyOf } from "../http/idempotency.ts";
import { readCatalogue } from "../sweeps/plan.ts";
import { VERSION } from "../version.ts";

/** Checks every combination against the newest version of all that it names, and pins those. */
export async function submitStudy(
  { results, settings }: Context,
  study: Study,
  key?: string,
): Promise<SweepReceipt> {
  const idempotency = idempotencyOf(study, key);
  const earlier = idempotency && (await results.findStudySubmission(idempotency));
  if (earlier) return earlier;
  checkStudySize(study, settings.maxStudySweeps);
  const spec = expandStudy(study, randomInt(2 ** 32));
  const catalogue = await readCatalogue(results, studyReferences(spec));
  const plan = planStudy(spec, catalogue, settings, slowPath());
  const versions = { version: VERSION, numericalVersion: NUMERICAL_VERSION };
  return results.createStudy({ plan, uploads: uploadsOf(plan.pins), idempotency, ...versions });
}
