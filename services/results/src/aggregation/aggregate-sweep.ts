import { setImmediate as nextTurn } from "node:timers/promises";
import type { Rate } from "@fluxfloor/contracts";
import {
  bestCells,
  type CellSummary,
  cellRates,
  fluxGrid,
  limitWarnings,
  nextRound,
  precisionWarnings,
  summariseCell,
} from "@fluxfloor/detection";
import type { Queries, Store } from "../database/connect.ts";
import { violatesForeignKey } from "../database/errors.ts";
import { lockAggregation } from "../store/outcomes/lock-aggregation.ts";
import { markAggregated } from "../store/outcomes/mark-aggregated.ts";
import { readTerms } from "../store/outcomes/read-terms.ts";
import { writeLimits } from "../store/outcomes/write-limits.ts";
import { writeRates } from "../store/outcomes/write-rates.ts";
import { requireRoom } from "../store/room.ts";
import { finishSubmission } from "../store/submissions/finish.ts";
import { findRow } from "../store/submissions/rows.ts";
import { experimentOf } from "../store/sweeps/describe-sweep.ts";
import { SWEEPS } from "../store/sweeps/kind.ts";
import { extendSweep } from "../store/work/extend-sweep.ts";

/** About what the rows of limits and rates take, with their log. */
const [CELL_BYTES, RATE_BYTES] = [800, 64];
const CHECK_MS = 50;
const ABANDONED = new Error("The aggregation is no longer wanted.");

/** Lets the thread's other work have a turn, and gives up if the sweep has moved on. */
function checkpoints(tx: Queries, sweepId: string, isWhole: boolean): () => Promise<void> {
  let checkedAt = performance.now();
  return async () => {
    if (performance.now() - checkedAt < CHECK_MS) return;
    await nextTurn();
    const sweep = await findRow(tx, "sweep", sweepId);
    if (sweep?.status !== "running") throw ABANDONED;
    if (!isWhole && sweep.datasetsDone === sweep.datasetsTotal) throw ABANDONED;
    checkedAt = performance.now();
  };
}

async function aggregate(store: Store, tx: Queries, sweepId: string): Promise<boolean> {
  await lockAggregation(tx, sweepId);
  const sweep = await findRow(tx, "sweep", sweepId);
  if (sweep?.status !== "running" || sweep.datasetsDone === sweep.datasetsInLimits) return false;
  const experiment = experimentOf(sweep);
  const terms = await readTerms({ ...store, db: tx }, sweepId, experiment);
  const isWhole = terms.datasets === sweep.datasetsTotal;
  const checkpoint = checkpoints(tx, sweepId, isWhole);

  const summaries: CellSummary[] = [];
  for (let cell = 0; cell < terms.cells; cell++) {
    summaries.push(summariseCell(experiment, cell, await terms.columnsOf(cell)));
    await checkpoint();
  }
  const limits = summaries.map(({ limit }) => limit);
  const best = bestCells(experiment, summaries);
  await writeLimits(tx, sweepId, limits, best);

  // The grid spans every cell's limit, so the rates need a second pass.
  const grid = fluxGrid(experiment, limits);
  await requireRoom(store, "cell_rates", terms.cells * (CELL_BYTES + grid.length * RATE_BYTES));
  async function* ratesByCell(): AsyncGenerator<Rate[]> {
    for (let cell = 0; cell < terms.cells; cell++) {
      yield cellRates(experiment, cell, await terms.columnsOf(cell), grid);
      await checkpoint();
    }
  }
  await writeRates(tx, sweepId, ratesByCell());

  const { plan, preparation } = experiment;
  const wanted = isWhole ? nextRound(plan.spec, best, terms.datasets) : sweep.datasetsTotal;
  const isFinal = wanted === terms.datasets;
  const warnings = isFinal
    ? [...precisionWarnings(plan, best), ...limitWarnings(plan, best, preparation.ranks)]
    : [];
  if (!(await markAggregated(tx, sweepId, terms.datasets, warnings))) throw ABANDONED;
  if (isWhole && !isFinal) await extendSweep(tx, sweepId, plan.spec, wanted);
  return isFinal && finishSubmission(tx, SWEEPS, sweepId, { status: "completed" });
}

/**
 * Replaces a running sweep's limits and rates with those of all its batches so far, in one
 * transaction. With every batch in, a sweep that lacks its precision gets another round. Any other
 * is completed, and the answer is true.
 */
export async function aggregateSweep(store: Store, sweepId: string): Promise<boolean> {
  try {
    return await store.db.$transaction((tx) => aggregate(store, tx, sweepId));
  } catch (error) {
    if (error === ABANDONED || violatesForeignKey(error)) return false;
    throw error;
  }
}
