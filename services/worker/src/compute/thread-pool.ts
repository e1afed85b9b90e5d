import type { Experiment, Plan, Spec, Terms } from "@fluxfloor/contracts";
import {
  batchesOf,
  blocksOf,
  type DatasetRange,
  emptyTerms,
  type Program,
} from "@fluxfloor/detection";
import { unpackBundle } from "@fluxfloor/formats";
import type { Files } from "./file-loader.ts";
import { noteDiscarded } from "./garbage.ts";
import { startThread, type Thread } from "./thread.ts";
import type { SharedBatch, SharedPreparation } from "./thread-tasks.ts";

export interface Simulated {
  /** Overwritten by the next batch. */
  terms: Terms;
  /** The time in the numerical kernel, as a mean over all the threads. */
  kernelSeconds: number;
}

/** Threads that stay warm, and the programs that they share. It does one thing at a time. */
export interface ThreadPool {
  has(key: string): boolean;
  prepare(plan: Plan, files: Files, signal: AbortSignal): Promise<SharedPreparation>;
  /** Holds a program that preparing has compiled. */
  keep(key: string, spec: Spec, bundle: Uint8Array, signal: AbortSignal): Promise<void>;
  compile(key: string, experiment: Experiment, files: Files, signal: AbortSignal): Promise<void>;
  simulate(key: string, batchIndex: number, signal: AbortSignal): Promise<Simulated>;
  /** The terms of a user's frames, given as a bundle. */
  score(key: string, cube: Uint8Array, signal: AbortSignal): Promise<Terms>;
  stop(): Promise<void>;
}

interface Compiled {
  spec: Spec;
  batches: DatasetRange[];
  bundle: Uint8Array;
  /** The terms of no datasets, for their shape. */
  shape: Terms;
}

/** The newest program stays whatever its size. Others stay within both of these. */
const MOST_PROGRAMS = 4;
const MOST_OLDER_BYTES = 128 * 2 ** 20;
/** How long a thread gets to finish its block after an abort, before it is replaced. */
const GRACE_MS = 1500;

export function startThreadPool(size: number): ThreadPool {
  let threads = Array.from({ length: size }, startThread);
  let output = new SharedArrayBuffer(0);
  /** Least recently used first. */
  const programs = new Map<string, Compiled>();

  /** Runs `work` on the first `count` threads. However it ends, none of them is still busy. */
  async function onThreads<T>(
    count: number,
    signal: AbortSignal,
    work: (thread: Thread) => Promise<T>,
    halt: () => void = () => {},
  ): Promise<T[]> {
    signal.throwIfAborted();
    threads = threads.map((thread) => (thread.isAlive() ? thread : startThread()));
    const busy = new Set(threads.slice(0, count));
    let grace: NodeJS.Timeout | undefined;
    const abort = (): void => {
      halt();
      grace ??= setTimeout(() => {
        for (const thread of busy) void thread.terminate();
      }, GRACE_MS);
    };
    const failures: unknown[] = [];
    signal.addEventListener("abort", abort);
    const results = await Promise.all(
      [...busy].map((thread) =>
        work(thread)
          .catch((error) => {
            failures.push(error);
            abort();
          })
          .finally(() => busy.delete(thread)),
      ),
    );
    signal.removeEventListener("abort", abort);
    clearTimeout(grace);
    signal.throwIfAborted();
    if (failures.length > 0) throw failures[0];
    return results as T[];
  }

  function forgetOldPrograms(): number {
    let [count, bytes, forgottenBytes] = [1, 0, 0];
    for (const [key, { bundle }] of [...programs].reverse().slice(1)) {
      bytes += bundle.length;
      if (++count <= MOST_PROGRAMS && bytes <= MOST_OLDER_BYTES) continue;
      programs.delete(key);
      forgottenBytes += bundle.length;
    }
    return forgottenBytes;
  }

  async function unloadForgotten(thread: Thread): Promise<void> {
    for (const key of [...thread.loaded].filter((key) => !programs.has(key))) {
      thread.loaded.delete(key);
      await thread.call("unload", key);
    }
  }

  async function keep(
    key: string,
    spec: Spec,
    bundle: Uint8Array,
    signal: AbortSignal,
  ): Promise<void> {
    const shape = emptyTerms(unpackBundle<Program>(bundle), 0);
    programs.set(key, { spec, batches: batchesOf(spec), bundle, shape });
    noteDiscarded(forgetOldPrograms());
    await onThreads(size, signal, unloadForgotten);
  }

  function use(key: string): Compiled {
    const program = programs.get(key);
    if (!program) throw new Error(`The program of ${key} is not compiled`);
    programs.delete(key);
    programs.set(key, program);
    return program;
  }

  async function load(thread: Thread, key: string): Promise<void> {
    const { bundle } = use(key);
    if (!thread.loaded.has(key)) await thread.call("load", { key, bundle });
    thread.loaded.add(key);
  }

  function sharedTerms(shape: Terms, datasets: number): Terms {
    const length = shape.cells * shape.width * datasets;
    if (output.byteLength < 8 * length) output = new SharedArrayBuffer(8 * length);
    return { ...shape, datasets, values: new Float64Array(output, 0, length) };
  }

  return {
    has: (key) => programs.has(key),
    keep,

    async prepare(plan, files, signal): Promise<SharedPreparation> {
      const [prepared] = await onThreads(1, signal, (thread) =>
        thread.call("prepare", { plan, files }),
      );
      return prepared;
    },

    async compile(key, experiment, files, signal): Promise<void> {
      const [bundle] = await onThreads(1, signal, (thread) =>
        thread.call("compile", { experiment, files }),
      );
      await keep(key, experiment.plan.spec, bundle, signal);
    },

    async simulate(key, batchIndex, signal): Promise<Simulated> {
      const program = use(key);
      const { first, datasets } = program.batches[batchIndex];
      const blocks = blocksOf(program.spec, first, datasets);
      const next = new Int32Array(new SharedArrayBuffer(4));
      const terms = sharedTerms(program.shape, datasets);
      const batch: SharedBatch = { programKey: key, blocks, next, terms };
      const takeBlocks = async (thread: Thread): Promise<number> => {
        await load(thread, key);
        return thread.call("simulate", batch);
      };
      const seconds = await onThreads(Math.min(size, blocks.length), signal, takeBlocks, () =>
        Atomics.store(next, 0, blocks.length),
      );
      return { terms, kernelSeconds: seconds.reduce((sum, each) => sum + each, 0) / size };
    },

    async score(key, cube, signal): Promise<Terms> {
      const [terms] = await onThreads(1, signal, async (thread) => {
        await load(thread, key);
        return thread.call("score", { key, cube });
      });
      return terms;
    },

    async stop(): Promise<void> {
      await Promise.all(threads.map((thread) => thread.terminate()));
    },
  };
}
