import { randomInt } from "node:crypto";
import type { Sweep } from "@fluxfloor/contracts";
import { type Catalogue, NUMERICAL_VERSION, planSweep, referencesOf } from "@fluxfloor/detection";
import { slowPath } from "@fluxfloor/linalg";
import type { NewSweep, ResultsClient } from "@fluxfloor/runtime";
import { findInstrument, uploadsOf } from "../catalogue.ts";
import type { Context } from "../context.ts";
import { VERSION } from "../version.ts";

async function lookUp<T extends { digest: string }>(
  references: string[],
  find: (reference: string) => Promise<T | undefined>,
): Promise<Map<string, { digest: string; summary: T }>> {
  const found = await Promise.all(references.map(find));
  return new Map(
    found.flatMap((summary, i) =>
      summary ? [[references[i], { digest: summary.digest, summary }]] : [],
    ),
  );
}

export async function readCatalogue(
  results: ResultsClient,
  references: Record<keyof Catalogue, string[]>,
): Promise<Catalogue> {
  const [instruments, series] = await Promise.all([
    lookUp(references.instruments, (reference) => findInstrument(results, reference)),
    lookUp(references.series, results.findSeries),
  ]);
  return { instruments, series };
}

/** Checks a sweep against the newest version of all that it names, and pins those. */
export async function planNewSweep(
  { results, settings }: Context,
  sweep: Sweep,
): Promise<NewSweep> {
  const catalogue = await readCatalogue(results, referencesOf(sweep));
  const plan = planSweep(sweep, catalogue, settings, randomInt(2 ** 32), slowPath());
  const uploads = uploadsOf(plan.pins);
  return { plan, uploads, version: VERSION, numericalVersion: NUMERICAL_VERSION };
}
