import { createHash } from "node:crypto";
import { mkdir, readdir, rm, stat, statfs, utimes } from "node:fs/promises";
import { join } from "node:path";
import { diskFull, writeCacheFile } from "./cache-file.ts";

export interface DiskCache {
  /** The file of a key, if it is there. `readCacheFile` checks it. */
  find(key: string): Promise<string | undefined>;
  add(key: string, content: Uint8Array): Promise<string>;
  /**
   * Removes the least recently used files until the rest fit, and all of them where the disk is
   * nearly full. Call it between jobs.
   */
  trim(): Promise<void>;
}

/** The folder is the operator's choice, so nothing else in it is ever touched. */
const OWN_FILE = /^[0-9a-f]{64}\.blob(\.[0-9a-f-]{36}\.partial)?$/;
const ABANDONED_AFTER_MS = 3_600_000;
/** The embedded Postgres has the same disk, and the store refuses data as this much runs out. */
const STORE_RESERVE_BYTES = 600e6;

interface Entry {
  path: string;
  size: number;
  usedAt: number;
}

async function listEntries(folder: string): Promise<Entry[]> {
  const names = await readdir(folder).catch(() => []);
  const entries: Entry[] = [];
  for (const name of names.filter((name) => OWN_FILE.test(name))) {
    const path = join(folder, name);
    const stats = await stat(path).catch(() => undefined);
    if (stats) entries.push({ path, size: stats.size, usedAt: stats.mtimeMs });
  }
  return entries.sort((a, b) => b.usedAt - a.usedAt);
}

async function freeBytes(folder: string): Promise<number> {
  const { bavail, bsize } = await statfs(folder);
  return bavail * bsize;
}

export function openDiskCache(
  folder: string,
  maxBytes: number,
  minFreeBytes: number = 0,
): DiskCache {
  const pathOf = (key: string): string =>
    join(folder, `${createHash("sha256").update(key).digest("hex")}.blob`);
  let mayBeOverfull = true;
  return {
    find(key: string): Promise<string | undefined> {
      const [path, now] = [pathOf(key), new Date()];
      return utimes(path, now, now).then(
        () => path,
        () => undefined,
      );
    },

    async add(key: string, content: Uint8Array): Promise<string> {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      if ((await freeBytes(folder)) - content.length < minFreeBytes) throw diskFull();
      await writeCacheFile(pathOf(key), content);
      mayBeOverfull = true;
      return pathOf(key);
    },

    async trim(): Promise<void> {
      const free = await freeBytes(folder).catch(() => Number.POSITIVE_INFINITY);
      const bound = free < minFreeBytes + STORE_RESERVE_BYTES ? 0 : maxBytes;
      if (!mayBeOverfull && bound > 0) return;
      mayBeOverfull = false;
      let kept = 0;
      for (const { path, size, usedAt } of await listEntries(folder)) {
        if (path.endsWith(".partial")) {
          if (Date.now() - usedAt > ABANDONED_AFTER_MS) await rm(path, { force: true });
        } else if (kept + size > bound) await rm(path, { force: true });
        else kept += size;
      }
    },
  };
}
