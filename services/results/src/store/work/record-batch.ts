import { FluxfloorError } from "@fluxfloor/contracts";
import type { BatchJob } from "@fluxfloor/contracts/jobs";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type pg from "pg";
import { inBulkTransaction, type Store } from "../../database/connect.ts";
import { violatesForeignKey } from "../../database/errors.ts";
import { requireRoom } from "../room.ts";
import { experimentOf } from "../sweeps/describe-sweep.ts";
import { findOpenSweep } from "./find-open-sweep.ts";
import { BATCH_WINDOW } from "./list-lacking-jobs.ts";
import { termLayout } from "./term-layout.ts";
import { writeTerms } from "./write-terms.ts";

export interface BatchOutcome {
  /** Dropped: the sweep is finished or gone, or has another numerical version. */
  state: "stored" | "duplicate" | "dropped";
  /** This was the sweep's last batch. */
  isLast: boolean;
  /** It has a precision, for which it may get another round. */
  mayGoOn?: boolean;
  next: BatchJob[];
}

const DROPPED: BatchOutcome = { state: "dropped", isLast: false, next: [] };

async function receiveValues(
  chunks: AsyncIterable<Uint8Array>,
  count: number,
  index: number,
): Promise<Float64Array> {
  const values = new Float64Array(count);
  const bytes = new Uint8Array(values.buffer);
  let filled = 0;
  for await (const chunk of chunks) {
    if (filled + chunk.length <= bytes.length) bytes.set(chunk, filled);
    filled += chunk.length;
  }
  if (filled !== bytes.length) {
    const cause = `Batch ${index} arrived with ${filled} bytes in place of ${bytes.length}.`;
    throw new FluxfloorError("invalid-request", cause);
  }
  for (let i = 0; i < count; i++) {
    if (Number.isFinite(values[i])) continue;
    throw new FluxfloorError(
      "numerical-failure",
      `Batch ${index} has a term that is ${values[i]}.`,
    );
  }
  return values;
}

/** Comes last in the transaction, so that a sweep's batches wait for each other only briefly. */
async function countBatch(
  tx: pg.ClientBase,
  header: Wire.BatchHeader,
  datasets: number,
): Promise<boolean> {
  const { sweepId, numericalVersion, blas } = header;
  const { rows } = await tx.query(
    `UPDATE sweeps SET
       batches_done = batches_done + 1,
       datasets_done = datasets_done + $3,
       blas = array_append(array_remove(blas, $4), $4),
       last_batch_at = $5
     WHERE id = $1 AND status = 'running' AND numerical_version = $2
     RETURNING batches_done = batches_total AS is_last`,
    [sweepId, numericalVersion, datasets, blas, new Date()],
  );
  if (rows.length === 0) throw DROPPED;
  return rows[0].is_last;
}

/** Stores a batch whole or not at all, and once however often it arrives. */
export async function recordBatch(
  store: Store,
  header: Wire.BatchHeader,
  chunks: AsyncIterable<Uint8Array>,
): Promise<BatchOutcome> {
  const { sweepId, index, shape } = header;
  const sweep = await findOpenSweep(store.db, sweepId, header.numericalVersion);
  if (!sweep) return DROPPED;
  const experiment = experimentOf(sweep);
  const layout = termLayout(experiment);
  const { batchSize } = experiment.plan.spec;
  const datasets = Math.min(batchSize, sweep.datasetsTotal - index * batchSize);
  if (
    shape?.datasets !== datasets ||
    shape.cells !== layout.cells ||
    shape.width !== layout.width
  ) {
    throw new FluxfloorError("invalid-request", `Batch ${index} does not have its sweep's shape.`);
  }
  const values = await receiveValues(chunks, datasets * layout.cells * layout.width, index);
  await requireRoom(store, "term_chunks", values.byteLength);
  const mayGoOn = sweep.datasetsTotal < experiment.plan.spec.datasets;
  const following = index + BATCH_WINDOW;
  const job = { kind: "batch", sweepId, index: following, ahead: sweep.batchesAhead } as const;
  const next = following < sweep.batchesTotal ? [job] : [];
  try {
    return await inBulkTransaction(store.pool, async (tx): Promise<BatchOutcome> => {
      const { rowCount } = await tx.query(
        "INSERT INTO batches (sweep_id, index, datasets) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        [sweepId, index, datasets],
      );
      if (rowCount === 0) return { state: "duplicate", isLast: false, next };
      await writeTerms(tx, header, layout, values);
      return { state: "stored", isLast: await countBatch(tx, header, datasets), mayGoOn, next };
    });
  } catch (error) {
    if (error === DROPPED || violatesForeignKey(error)) return DROPPED;
    throw error;
  }
}
