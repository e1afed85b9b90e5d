import { join } from "node:path";
import type { Backend } from "./backend.ts";
import { nativeBackend } from "./native.ts";
import { portableBackend } from "./portable.ts";

/** The system's come first, so that entering a conda environment changes no digit. */
export function candidateLibraries({ CONDA_PREFIX }: NodeJS.ProcessEnv): string[] {
  if (process.platform === "darwin") {
    return ["/System/Library/Frameworks/Accelerate.framework/Accelerate"];
  }
  const system = ["libopenblas.so.0", "libopenblas.so", "libflexiblas.so.3"];
  if (!CONDA_PREFIX) return system;
  const conda = ["libopenblas.so.0", "libmkl_rt.so"].map((name) => join(CONDA_PREFIX, "lib", name));
  return [...system, ...conda];
}

export interface BackendLookup {
  backend: Backend;
  /** Why each library before it was passed over. */
  rejected: string[];
}

/** The named library, which must work; else the first candidate that does; else the portable path. */
export function findBackend(
  named: string | undefined,
  candidates = candidateLibraries(process.env),
): BackendLookup {
  if (named === "portable") return { backend: portableBackend, rejected: [] };
  const rejected: string[] = [];
  for (const library of named ? [named] : candidates) {
    try {
      return { backend: nativeBackend(library), rejected };
    } catch (error) {
      rejected.push(`${library}: ${(error as Error).message}`);
    }
  }
  if (named) throw new Error(`FLUXFLOOR_BLAS names a library that cannot be used. ${rejected[0]}`);
  return { backend: portableBackend, rejected };
}

let found: BackendLookup | undefined;

/** This thread's backend, loaded at first use. */
export function blasSearch(): BackendLookup {
  found ??= findBackend(process.env.FLUXFLOOR_BLAS || undefined);
  return found;
}
