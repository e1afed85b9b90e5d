import { createHash } from "node:crypto";
import { mkdir, readdir, rm, stat, statfs, utimes } from "node:fs/promises";
import { join } from "node:path";
import { diskFull, writeCacheFile } from "./cache-file.ts";

export interface DiskCache {
  /** The file of a key, if it is there. `readCacheFile` checks it. */
  find(key: string): Promise<string | undefined>;
  add(key: string, content: Uint8Array): Promise<string>;
  /** Removes the least recently used files until the rest fit. Call it between jobs. */
  trim(): Promise<void>;
}

/** The folder is the operator's choice, so nothing else in it is ever touched. */
const OWN_FILE = /^[0-9a-f]{64}\.blob(\.[0-9a-f-]{36}\.partial)?$/;
const ABANDONED_AFTER_MS = 3_600_000;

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
      // The embedded Postgres has the same disk, and stops when that is full.
      const { bavail, bsize } = await statfs(folder);
      if (bavail * bsize - content.length < minFreeBytes) throw diskFull();
      await writeCacheFile(pathOf(key), content);
      mayBeOverfull = true;
      return pathOf(key);
    },

    async trim(): Promise<void> {
      if (!mayBeOverfull) return;
      mayBeOverfull = false;
      let kept = 0;
      for (const { path, size, usedAt } of await listEntries(folder)) {
        if (path.endsWith(".partial")) {
          if (Date.now() - usedAt > ABANDONED_AFTER_MS) await rm(path, { force: true });
        } else if (kept + size > maxBytes) await rm(path, { force: true });
        else kept += size;
      }
    },
  };
}
