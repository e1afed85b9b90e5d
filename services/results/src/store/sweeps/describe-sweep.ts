import {
  derivedOf,
  type Experiment,
  FluxfloorError,
  type Plan,
  type Preparation,
  requestOf,
  type SweepDocument,
} from "@fluxfloor/contracts";
import { outdatedWarnings } from "@fluxfloor/detection";
import type { Sweep } from "../../generated/client.ts";
import { describeRow } from "../submissions/rows.ts";

function secondsBetween(start: Date | null, end: Date | null): number | null {
  return start && end && (end.getTime() - start.getTime()) / 1000;
}

function doneOf({ status, datasetsDone, datasetsUnderWay }: Sweep): number {
  return status === "running" ? datasetsDone || datasetsUnderWay : datasetsDone;
}

/** From stored times alone, so that the document, and its ETag, change only with the sweep. */
function etaSeconds(sweep: Sweep): number | null {
  if (sweep.status === "completed") return 0;
  const spent = secondsBetween(sweep.simulateStartedAt, sweep.lastBatchAt);
  if (sweep.status !== "running" || spent === null) return null;
  const done = doneOf(sweep);
  return Math.round((10 * spent * (sweep.datasetsTotal - done)) / done) / 10;
}

export function describeSweep(sweep: Sweep): SweepDocument {
  const plan: Plan = JSON.parse(sweep.plan);
  const preparation: Preparation | null = JSON.parse(sweep.preparation ?? "null");
  const { instrument, studyId, datasetsTotal } = sweep;
  return {
    ...describeRow(sweep),
    instrument,
    studyId,
    request: JSON.parse(sweep.request ?? "null"),
    progress: { datasetsDone: doneOf(sweep), datasetsTotal, etaSeconds: etaSeconds(sweep) },
    estimate: plan.estimate ?? null,
    spec: requestOf(plan),
    derived: derivedOf(plan),
    warnings: [
      ...outdatedWarnings(sweep.numericalVersion, plan),
      ...plan.warnings,
      ...(preparation?.warnings ?? []),
      ...JSON.parse(sweep.limitWarnings),
    ],
    seconds: {
      prepare: secondsBetween(sweep.prepareStartedAt, sweep.preparedAt),
      simulate: secondsBetween(sweep.simulateStartedAt, sweep.finishedAt),
    },
    pins: plan.pins,
    provenance: {
      version: sweep.version,
      numericalVersion: sweep.numericalVersion,
      blas: sweep.blas.toSorted(),
    },
    ranks: preparation?.ranks ?? null,
    distinctRuns: plan.distinctRuns,
    independentRuns: plan.independentRuns ?? null,
    artifacts: { built: sweep.artifactsBuilt, reused: sweep.artifactsReused },
  };
}

export function experimentOf({ id, plan, preparation }: Sweep): Experiment {
  if (!preparation) throw new FluxfloorError("conflict", `Sweep ${id} has not been prepared.`);
  return { plan: JSON.parse(plan), preparation: JSON.parse(preparation) };
}
