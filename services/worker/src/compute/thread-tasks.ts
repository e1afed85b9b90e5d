// What each thread of the pool can do.
import type { Experiment, Plan, Preparation, Terms } from "@fluxfloor/contracts";
import {
  compileProgram,
  createSimulator,
  type DatasetRange,
  type Program,
  placeTerms,
  prepareSweep,
  scoreCube,
} from "@fluxfloor/detection";
import { packBundle, unpackBundle } from "@fluxfloor/formats";
import { inHugePages } from "@fluxfloor/linalg";
import { type Files, fileLoader } from "./file-loader.ts";
import { noteDiscarded } from "./garbage.ts";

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
  bundle: Uint8Array | null;
}

interface Loaded {
  bytes: number;
  program: Program;
  simulate: ReturnType<typeof createSimulator>;
}

const programs = new Map<string, Loaded>();

function share(program: Program): Uint8Array {
  return packBundle(program, (length) =>
    inHugePages(new Uint8Array(new SharedArrayBuffer(length))),
  );
}

function compile({ experiment, files }: { experiment: Experiment; files: Files }): Uint8Array {
  return share(compileProgram(experiment, fileLoader(files)));
}

function prepare({ plan, files }: { plan: Plan; files: Files }): SharedPreparation {
  const { preparation, program } = prepareSweep(plan, fileLoader(files));
  return { preparation, bundle: preparation.injectedAt ? null : share(program) };
}

function load({ key, bundle }: { key: string; bundle: Uint8Array }): void {
  // What compiling left behind is about twice this size.
  noteDiscarded(2 * bundle.length);
  const program = unpackBundle<Program>(bundle);
  programs.set(key, { bytes: bundle.length, program, simulate: createSimulator(program) });
}

function loaded(key: string): Loaded {
  const found = programs.get(key);
  if (!found) throw new Error(`The program of ${key} is not loaded`);
  return found;
}

function unload(key: string): void {
  const bytes = programs.get(key)?.bytes ?? 0;
  programs.delete(key);
  noteDiscarded(bytes);
}

/** Takes blocks until none is left. Returns the seconds spent on them. */
function simulate({ programKey, blocks, next, terms }: SharedBatch): number {
  const program = loaded(programKey);
  const startedAt = performance.now();
  for (let i = Atomics.add(next, 0, 1); i < blocks.length; i = Atomics.add(next, 0, 1)) {
    const { first, datasets } = blocks[i];
    placeTerms(terms, program.simulate(first, datasets), first - blocks[0].first);
  }
  return (performance.now() - startedAt) / 1000;
}

function score({ key, cube }: { key: string; cube: Uint8Array }): Terms {
  return scoreCube(loaded(key).program, unpackBundle(cube));
}

export const threadTasks = { prepare, compile, load, unload, simulate, score };
