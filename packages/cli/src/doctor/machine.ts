import { accessSync, constants, existsSync, statfsSync, statSync } from "node:fs";
import { totalmem } from "node:os";
import { dirname } from "node:path";
import { blasSearch, slowPath } from "@fluxfloor/linalg";
import type { Settings } from "@fluxfloor/runtime/settings";
import { ok, type Verdict, warning } from "./finding.ts";

const LEAST_FREE_BYTES = 2e9;

function sizeText(bytes: number): string {
  if (bytes < 1e9) return `${Math.floor(bytes / 1e6)} MB`;
  return `${(bytes / 1e9).toFixed(1)} GB`;
}

export function checkMachine({ threads }: Settings): Verdict {
  const { version, platform, arch } = process;
  return ok(
    `Node.js ${version} on ${platform}-${arch}, ${threads} threads, ${sizeText(totalmem())}`,
  );
}

export function checkBlas(): Verdict {
  const { backend, rejected } = blasSearch();
  const { library, description } = backend.info;
  const slow = slowPath();
  if (slow) return warning([slow.notice, ...rejected].join("\n"));
  const found = `${library}: ${description}`;
  if (!process.env.OPENBLAS_CORETYPE) return ok(found);
  return warning(`${found}\nOPENBLAS_CORETYPE chooses that kernel, which may not be the fastest.`);
}

export function checkDashboard(): Verdict {
  if (existsSync(new URL("./dashboard/index.html", import.meta.url))) return ok("built");
  throw new Error("Its files are missing. Install fluxfloor again, or run: npm run build");
}

/** Looks at the nearest folder that exists, and makes none. */
export function checkDataFolder({ dataDir, minFreeBytes }: Settings): Verdict {
  let existing = dataDir;
  while (!existsSync(existing)) existing = dirname(existing);
  try {
    if (!statSync(existing).isDirectory()) throw new Error("not a folder");
    accessSync(existing, constants.W_OK);
  } catch {
    throw new Error(`${existing} is not a folder that you can write. Set FLUXFLOOR_DATA_DIR.`);
  }
  const { bavail, bsize } = statfsSync(existing);
  const text = `${dataDir}, with ${sizeText(bavail * bsize)} free`;
  if (bavail * bsize < minFreeBytes) throw new Error(`${text}. Its disk is full: free some space.`);
  return bavail * bsize < LEAST_FREE_BYTES ? warning(`${text}. Free some space.`) : ok(text);
}
