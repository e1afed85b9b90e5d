import type { Spec } from "@fluxfloor/contracts";
import { usedReferenceFrames } from "../detectors/registry.ts";
import type { DatasetRange } from "../sources/datasets.ts";
import { poolOf } from "../sources/pool.ts";

function split(first: number, datasets: number, size: number): DatasetRange[] {
  return Array.from({ length: Math.ceil(datasets / size) }, (_, i) => ({
    first: first + i * size,
    datasets: Math.min(size, datasets - i * size),
  }));
}

export function batchesOf(spec: Spec): (DatasetRange & { index: number })[] {
  return split(0, spec.datasets, spec.batchSize).map((range, index) => ({ index, ...range }));
}

/** Enough frames for BLAS to run near its peak, and few enough to share a batch among threads. */
const BLOCK_FRAMES = 512;
const DIRECT_BLOCK = 5000;
/** A visit's frames are made one dataset at a time, however large its block is. */
const VISIT_BLOCK = 64;
const FEWEST_BLOCKS = 8;

export function blockSize(spec: Spec): number {
  if (spec.sampling === "direct") return Math.ceil(DIRECT_BLOCK / spec.companions.length);
  if (spec.visit) return Math.ceil(Math.min(VISIT_BLOCK, spec.batchSize / FEWEST_BLOCKS));
  const pool = poolOf(spec);
  if (pool) return pool.perDeal * pool.deals;
  const frames = Math.max(spec.framesPerDataset, usedReferenceFrames(spec));
  // Injections can make a dataset so costly that a batch has few.
  const shared = spec.photons ? spec.batchSize / FEWEST_BLOCKS : Infinity;
  return Math.max(1, Math.floor(Math.min(BLOCK_FRAMES / frames, shared)));
}

/** The pieces in which a batch is computed. They depend on the sweep alone, never on load. */
export function blocksOf(spec: Spec, first: number, datasets: number): DatasetRange[] {
  return split(first, datasets, blockSize(spec));
}
