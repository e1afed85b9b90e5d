// What each thread of the pool can do.
import type { Experiment, Plan, Preparation, Terms } from "@fluxfloor/contracts";
import type { ScoringJob } from "@fluxfloor/contracts/jobs";
import {
  compileProgram,
  createSimulator,
  createWorkspace,
  type DatasetRange,
  type Program,
  placeTerms,
  prepareSweep,
  type ScoredCube,
  scoreCube,
} from "@fluxfloor/detection";
import { forecastsOf } from "@fluxfloor/detection/studies";
import { unpackBundle } from "@fluxfloor/formats";
import { type Files, fileLoader } from "./file-loader.ts";
import { noteDiscarded } from "./garbage.ts";
import { openProgram, type SharedProgram, shareProgram } from "./shared-program.ts";

/** A batch as every thread gets it. All its arrays are in shared memory. */
export interface SharedBatch {
  programKey: string;
  blocks: DatasetRange[];
  /** One element: the index of the next block that no thread has taken. */
  next: Int32Array;
  terms: Terms;
}

export interface SharedPreparation {
  preparation: Preparation;
  /** The program. With photons there is none: another worker's pilot may reach the store first. */
  shared: SharedProgram | null;
}

const programs = new Map<string, Program>();
/** One for all programs, which would otherwise each hold tens of MB. */
let workspace = createWorkspace();

function compile({ experiment, files }: { experiment: Experiment; files: Files }): SharedProgram {
  return shareProgram(compileProgram(experiment, fileLoader(files)));
}

function prepare({ plan, files }: { plan: Plan; files: Files }): SharedPreparation {
  const load = fileLoader(files);
  const { preparation: own, program } = prepareSweep(plan, load);
  const preparation = { ...own, ...forecastsOf(plan, load) };
  return { preparation, shared: preparation.injectedAt ? null : shareProgram(program) };
}

function load({ key, shared }: { key: string; shared: SharedProgram }): void {
  // What compiling left behind is about twice this size.
  noteDiscarded(Object.values(shared).reduce((sum, { bundle }) => sum + 2 * bundle.length, 0));
  programs.set(key, openProgram(shared));
}

function loaded(key: string): Program {
  const found = programs.get(key);
  if (!found) throw new Error(`The program of ${key} is not loaded`);
  return found;
}

/** The workspace goes too, since it may have grown to these programs' sizes. */
function unload({ keys, bytes }: { keys: string[]; bytes: number }): void {
  for (const key of keys) programs.delete(key);
  workspace = createWorkspace();
  noteDiscarded(bytes);
}

/** Takes blocks until none is left. Returns the seconds spent on them. */
function simulate({ programKey, blocks, next, terms }: SharedBatch): number {
  const simulator = createSimulator(loaded(programKey), workspace);
  const startedAt = performance.now();
  for (let i = Atomics.add(next, 0, 1); i < blocks.length; i = Atomics.add(next, 0, 1)) {
    const { first, datasets } = blocks[i];
    placeTerms(terms, simulator(first, datasets), first - blocks[0].first);
  }
  return (performance.now() - startedAt) / 1000;
}

function score({ sweepId, isOutdated, cube }: ScoringJob & { cube: Uint8Array }): ScoredCube {
  return scoreCube(loaded(sweepId), unpackBundle(cube), isOutdated);
}

export const threadTasks = { prepare, compile, load, unload, simulate, score };
