import type { Experiment } from "@fluxfloor/contracts";
import { cellCount, termWidth } from "@fluxfloor/detection";

const CHUNK_VALUES = 2 ** 17;
const GROUP_VALUES = 2 ** 22;

/**
 * How a sweep's terms are cut into chunks of 1 MB at most. Cells are grouped so that a group's
 * terms over all datasets fill 32 MB at most, or are one cell's.
 */
export interface TermLayout {
  cells: number;
  width: number;
  groupCells: number;
  chunkDatasets: number;
}

/** Stored chunks are read by this rule: changing it needs a migration. */
export function termLayout(experiment: Experiment): TermLayout {
  const { spec } = experiment.plan;
  const [cells, width] = [cellCount(spec), termWidth(experiment)];
  const batchSize = Math.min(spec.batchSize, spec.datasets);
  const fitting = Math.min(CHUNK_VALUES / batchSize, GROUP_VALUES / spec.datasets) / width;
  const groupCells = Math.max(1, Math.min(cells, Math.floor(fitting)));
  const chunkDatasets = Math.max(1, Math.floor(CHUNK_VALUES / (groupCells * width)));
  return { cells, width, groupCells, chunkDatasets };
}
