// OpenMP, MKL and Accelerate keep a count for each calling thread, so every thread sets its own.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const KEY = "fluxfloor.blasThreads";

/** Each library's setter of its number of threads, and what that takes for a count. */
export const THREAD_SETTERS: Record<string, (count: number) => number> = {
  openblas_set_num_threads: (count) => count,
  flexiblas_set_num_threads: (count) => count,
  // Unlike the global one, this also overrides MKL_DOMAIN_NUM_THREADS.
  MKL_Set_Num_Threads_Local: (count) => count,
  // Accelerate, from macOS 15, has only single-threaded (1) and its own choice (0).
  BLASSetThreading: (count) => Number(count === 1),
};

/** Has threads that are started later take this count when they load the library. */
export function bequeathThreads(count: number): void {
  setEnvironmentData(KEY, count);
  // Before macOS 15 this is Accelerate's only control, and counts only before its first call.
  if (process.platform === "darwin") process.env.VECLIB_MAXIMUM_THREADS = String(count);
}

export function inheritedThreads(): number | undefined {
  return getEnvironmentData(KEY) as number | undefined;
}
