import type { Wire } from "@fluxfloor/contracts/rpc";
import type pg from "pg";
import type { TermLayout } from "./term-layout.ts";

/** A sweep of many datasets has small chunks, and a statement for each would cost more than they. */
const CHUNKS_A_STATEMENT = 8;

type Chunk = [firstCell: number, offset: number, datasets: number, data: Buffer];

function bytesOf(values: Float64Array): Buffer {
  return Buffer.from(values.buffer, values.byteOffset, values.byteLength);
}

function* chunksOf(layout: TermLayout, values: Float64Array): Generator<Chunk> {
  const { cells, width, groupCells, chunkDatasets } = layout;
  const datasets = values.length / (cells * width);
  for (let firstCell = 0; firstCell < cells; firstCell += groupCells) {
    const columns = Math.min(groupCells, cells - firstCell) * width;
    for (let offset = 0; offset < datasets; offset += chunkDatasets) {
      const length = Math.min(chunkDatasets, datasets - offset);
      const part = (column: number, count: number): Buffer => {
        const start = (firstCell * width + column) * datasets + offset;
        return bytesOf(values.subarray(start, start + count));
      };
      const data =
        length === datasets
          ? part(0, columns * length)
          : Buffer.concat(Array.from({ length: columns }, (_, column) => part(column, length)));
      yield [firstCell, offset, length, data];
    }
  }
}

export async function writeTerms(
  tx: pg.ClientBase,
  { sweepId, index }: Wire.BatchHeader,
  layout: TermLayout,
  values: Float64Array,
): Promise<void> {
  let chunks: Chunk[] = [];
  async function flush(): Promise<void> {
    const rows = chunks.map((chunk, i) => `($1, $2, ${chunk.map((_, j) => `$${3 + 4 * i + j}`)})`);
    await tx.query(
      `INSERT INTO term_chunks (sweep_id, batch, first_cell, dataset_offset, datasets, data)
       VALUES ${rows}`,
      [sweepId, index, ...chunks.flat()],
    );
    chunks = [];
  }
  for (const chunk of chunksOf(layout, values)) {
    if (chunks.push(chunk) === CHUNKS_A_STATEMENT) await flush();
  }
  if (chunks.length > 0) await flush();
}
