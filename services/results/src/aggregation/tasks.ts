import { FluxfloorError, type Roc, type Scores } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { cellRoc, rankScores } from "@fluxfloor/detection";
import type { Store } from "../database/connect.ts";
import { readTerms } from "../store/outcomes/read-terms.ts";
import { requireRow } from "../store/submissions/rows.ts";
import { experimentOf } from "../store/sweeps/describe-sweep.ts";
import { aggregateSweep } from "./aggregate-sweep.ts";

function aggregate(store: Store, { sweepId }: { sweepId: string }): Promise<boolean> {
  return aggregateSweep(store, sweepId);
}

async function roc(store: Store, { sweepId, cell, fluxRatio }: Wire.RocQuery): Promise<Roc> {
  const sweep = await requireRow(store.db, "sweep", sweepId);
  if (sweep.datasetsDone === 0) {
    throw new FluxfloorError("conflict", `Sweep ${sweepId} is ${sweep.status}, with no datasets.`);
  }
  const experiment = experimentOf(sweep);
  const terms = await readTerms(store, sweepId, experiment);
  if (cell >= terms.cells) throw new FluxfloorError("not-found", `The sweep has no cell ${cell}.`);
  return cellRoc(experiment, cell, await terms.columnsOf(cell), fluxRatio);
}

async function scoring(
  store: Store,
  { sweepId, shape, data }: Wire.ObservedTerms,
): Promise<Scores> {
  const sweep = await requireRow(store.db, "sweep", sweepId);
  if (sweep.status !== "completed") {
    const cause = `Sweep ${sweepId} is ${sweep.status}. Frames are scored against a completed one.`;
    throw new FluxfloorError("conflict", cause);
  }
  const experiment = experimentOf(sweep);
  const terms = await readTerms(store, sweepId, experiment);
  if (
    shape?.datasets !== 1 ||
    shape.cells !== terms.cells ||
    data.length !== 8 * shape.cells * shape.width
  ) {
    throw new FluxfloorError("invalid-request", "The terms are not one dataset's of this sweep.");
  }
  const values = new Float64Array(new Uint8Array(data).buffer);
  return rankScores(experiment, { ...shape, values }, terms.columnsOf);
}

/** All that reads a sweep's terms, and so runs in a thread. */
export const TASKS = {
  provisional: aggregate,
  final: aggregate,
  roc,
  scoring,
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<T extends TaskName> = Parameters<(typeof TASKS)[T]>[1];
export type TaskOutput<T extends TaskName> = Awaited<ReturnType<(typeof TASKS)[T]>>;
