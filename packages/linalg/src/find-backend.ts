import type { Backend } from "./backend.ts";
import { nativeBackend } from "./native.ts";
import { portableBackend } from "./portable.ts";

const SYSTEM_LIBRARIES =
  process.platform === "darwin"
    ? ["/System/Library/Frameworks/Accelerate.framework/Accelerate"]
    : ["libopenblas.so.0", "libopenblas.so", "libflexiblas.so.3"];

export const SLOW_PATH_NOTICE =
  "No BLAS is in use, so products run in JavaScript, about a hundred times slower. For the fast " +
  "path run `sudo apt-get install libopenblas0`, or set FLUXFLOOR_BLAS to an OpenBLAS library.";

export interface Search {
  backend: Backend;
  /** Why each library before it was passed over. */
  rejected: string[];
}

/** The named library, which must work; else the system's; else the portable path. */
export function findBackend(named: string | undefined, candidates = SYSTEM_LIBRARIES): Search {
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

let found: Search | undefined;

/** This thread's backend, loaded at first use. */
export function blasSearch(): Search {
  found ??= findBackend(process.env.FLUXFLOOR_BLAS || undefined);
  return found;
}
