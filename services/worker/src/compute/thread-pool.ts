import type { Experiment, Plan, Spec, Terms } from "@fluxfloor/contracts";
import type { ScoringJob } from "@fluxfloor/contracts/jobs";
import { batchesOf, blocksOf, emptyTerms, type ScoredCube } from "@fluxfloor/detection";
import type { Settings } from "@fluxfloor/runtime";
import type { Files } from "./file-loader.ts";
import { noteDiscarded } from "./garbage.ts";
import { createProgramCache } from "./program-cache.ts";
import { openProgram, type SharedProgram } from "./shared-program.ts";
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
  keep(key: string, spec: Spec, shared: SharedProgram, signal: AbortSignal): Promise<void>;
  compile(key: string, experiment: Experiment, files: Files, signal: AbortSignal): Promise<void>;
  simulate(key: string, batchIndex: number, signal: AbortSignal): Promise<Simulated>;
  /** How many datasets of the batch being simulated are surely done. */
  datasetsDone(): number;
  /** The terms and the fit of a user's frames, given as a bundle. */
  score(job: ScoringJob, cube: Uint8Array, signal: AbortSignal): Promise<ScoredCube>;
  stop(): Promise<void>;
}

/** How long a thread gets to finish its block after an abort, before it is replaced. */
const GRACE_MS = 1500;

export function startThreadPool(
  { threads: size, programBytes }: Pick<Settings, "threads" | "programBytes">,
  liveSweeps: () => Promise<string[]>,
): ThreadPool {
  let threads = Array.from({ length: size }, startThread);
  let datasetsDone = (): number => 0;
  let output = new SharedArrayBuffer(0);
  const programs = createProgramCache(programBytes);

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

  async function keep(
    key: string,
    spec: Spec,
    shared: SharedProgram,
    signal: AbortSignal,
  ): Promise<void> {
    const shape = emptyTerms(openProgram(shared), 0);
    const live = new Set(programs.isCrowded() ? await liveSweeps() : []);
    const bytes = programs.add(key, { spec, batches: batchesOf(spec), shared, shape }, live);
    noteDiscarded(bytes);
    await onThreads(size, signal, async (thread) => {
      const keys = [...thread.loaded].filter((loaded) => !programs.has(loaded));
      for (const each of keys) thread.loaded.delete(each);
      if (keys.length > 0) await thread.call("unload", { keys, bytes });
    });
  }

  async function load(thread: Thread, key: string): Promise<void> {
    const { shared } = programs.use(key);
    if (!thread.loaded.has(key)) await thread.call("load", { key, shared });
    thread.loaded.add(key);
  }

  function sharedTerms(shape: Terms, datasets: number): Terms {
    const length = shape.cells * shape.width * datasets;
    if (output.byteLength < 8 * length) output = new SharedArrayBuffer(8 * length);
    return { ...shape, datasets, values: new Float64Array(output, 0, length) };
  }

  return {
    has: (key) => programs.has(key),
    datasetsDone: () => datasetsDone(),
    keep,

    async prepare(plan, files, signal): Promise<SharedPreparation> {
      const [prepared] = await onThreads(1, signal, (thread) =>
        thread.call("prepare", { plan, files }),
      );
      return prepared;
    },

    async compile(key, experiment, files, signal): Promise<void> {
      const [shared] = await onThreads(1, signal, (thread) =>
        thread.call("compile", { experiment, files }),
      );
      await keep(key, experiment.plan.spec, shared, signal);
    },

    async simulate(key, batchIndex, signal): Promise<Simulated> {
      const program = programs.use(key);
      const { first, datasets } = program.batches[batchIndex];
      const blocks = blocksOf(program.spec, first, datasets);
      const next = new Int32Array(new SharedArrayBuffer(4));
      const terms = sharedTerms(program.shape, datasets);
      const batch: SharedBatch = { programKey: key, blocks, next, terms };
      datasetsDone = () => {
        const done = Math.min(Atomics.load(next, 0) - size, blocks.length - 1);
        return done > 0 ? blocks[done].first - first : 0;
      };
      const takeBlocks = async (thread: Thread): Promise<number> => {
        await load(thread, key);
        return thread.call("simulate", batch);
      };
      const seconds = await onThreads(Math.min(size, blocks.length), signal, takeBlocks, () =>
        Atomics.store(next, 0, blocks.length),
      );
      return { terms, kernelSeconds: seconds.reduce((sum, each) => sum + each, 0) / size };
    },

    async score(job, cube, signal): Promise<ScoredCube> {
      const [scored] = await onThreads(1, signal, async (thread) => {
        await load(thread, job.sweepId);
        return thread.call("score", { ...job, cube });
      });
      return scored;
    },

    async stop(): Promise<void> {
      await Promise.all(threads.map((thread) => thread.terminate()));
    },
  };
}
