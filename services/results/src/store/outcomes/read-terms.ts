import { type Experiment, FluxfloorError } from "@fluxfloor/contracts";
import pg from "pg";
import type { Queries } from "../../database/connect.ts";
import { copyRows } from "../../database/copy-rows.ts";
import { termLayout } from "../work/term-layout.ts";

/** The terms of the batches that a sweep had when this was opened. */
export interface TermReader {
  datasets: number;
  cells: number;
  /** An array for each term, in the order of datasets. They last until the next call. */
  columnsOf(cell: number): Promise<Float64Array[]>;
}

/** Holds one group of cells at a time, so cells are best read in order. */
export async function readTerms(
  { db, pool }: { db: Queries; pool: pg.Pool },
  sweepId: string,
  experiment: Experiment,
): Promise<TermReader> {
  const { cells, width, groupCells } = termLayout(experiment);
  const batches = await db.batch.findMany({
    where: { sweepId },
    select: { index: true, datasets: true },
    orderBy: { index: "asc" },
  });
  const starts = new Map<number, number>();
  let datasets = 0;
  for (const batch of batches) {
    starts.set(batch.index, datasets);
    datasets += batch.datasets;
  }
  const group = new Float64Array(groupCells * width * datasets);
  const groupBytes = new Uint8Array(group.buffer);
  let loaded: number | undefined;

  async function load(firstCell: number): Promise<void> {
    const columns = Math.min(groupCells, cells - firstCell) * width;
    let bytesRead = 0;
    const select = `SELECT batch, dataset_offset, datasets, data FROM term_chunks
      WHERE sweep_id = ${pg.escapeLiteral(sweepId)} AND first_cell = ${firstCell}`;
    await copyRows(pool, select, (fields) => {
      const [batch, offset, length] = fields.slice(0, 3).map((field) => field.readInt32BE());
      const [start, data] = [starts.get(batch), fields[3]];
      if (start === undefined) return;
      for (let column = 0; column < columns; column++) {
        const part = data.subarray(8 * column * length, 8 * (column + 1) * length);
        groupBytes.set(part, 8 * (column * datasets + start + offset));
      }
      bytesRead += data.length;
    });
    if (bytesRead === 8 * columns * datasets) return;
    throw new FluxfloorError("conflict", `Terms of sweep ${sweepId} are gone from the store.`);
  }

  return {
    datasets,
    cells,
    async columnsOf(cell: number): Promise<Float64Array[]> {
      const firstCell = cell - (cell % groupCells);
      if (loaded !== firstCell) await load(firstCell);
      loaded = firstCell;
      return Array.from({ length: width }, (_, term) => {
        const start = ((cell - firstCell) * width + term) * datasets;
        return group.subarray(start, start + datasets);
      });
    },
  };
}
