import type { ObservationLoader } from "@fluxfloor/detection";
import { unpackBundle } from "@fluxfloor/formats";
import { readCacheFile } from "../cache/cache-file.ts";

/** The cache file of each instrument, series and artifact that a task may read, by its key. */
export type Files = Record<string, string>;

/** Reads each file when it is first asked for. */
export function fileLoader(files: Files): ObservationLoader {
  const loaded = new Map<string, unknown>();
  function load<T>(key: string): T {
    if (!files[key]) throw new Error(`${key} was not fetched for this job`);
    if (!loaded.has(key)) loaded.set(key, unpackBundle(readCacheFile(files[key])));
    return loaded.get(key) as T;
  }
  return { instrument: load, series: load, artifact: load, frames: load };
}
