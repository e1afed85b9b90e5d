import { copyFileSync, existsSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { readCacheFile } from "../src/cache/cache-file.ts";
import { openDiskCache } from "../src/cache/disk-cache.ts";

const content = (value: number) => Buffer.alloc(1000, value);

test("gives back what was added, under a key that never becomes a path", async () => {
  const folder = join(scratchFolder(), "not-yet-made");
  const cache = openDiskCache(folder, 1e6);
  expect(await cache.find("../key")).toBeUndefined();
  const path = await cache.add("../key", content(1));
  expect(dirname(path)).toBe(folder);
  expect(await cache.find("../key")).toBe(path);
  expect(readCacheFile(path)).toEqual(content(1));
});

test.each([
  ["a changed byte", (path) => writeFileSync(path, readFileSync(path).fill(9, 500, 501))],
  ["a lost end", (path) => writeFileSync(path, readFileSync(path).subarray(0, 20))],
  ["another key's content", (path, other) => copyFileSync(other, path)],
])("refuses and removes a file with %s", async (_, damage) => {
  const cache = openDiskCache(scratchFolder(), 1e6);
  const path = await cache.add("a", content(1));
  damage(path, await cache.add("b", content(2)));
  expect(() => readCacheFile(path)).toThrow("is damaged");
  expect(await cache.find("a")).toBeUndefined();
});

test("trims the least recently used files, and no file that is not its own", async () => {
  const folder = scratchFolder();
  const cache = openDiskCache(folder, 2500);
  const notes = join(folder, "notes.txt");
  writeFileSync(notes, content(0));
  const paths = [notes];
  for (const key of ["a", "b", "c"]) paths.push(await cache.add(key, content(1)));
  for (const [time, path] of paths.entries()) utimesSync(path, time, time);
  await cache.find("a");
  await cache.trim();
  expect(paths.map(existsSync)).toEqual([true, true, false, true]);
});

test("the cache empties itself on a disk that is nearly full", async () => {
  const folder = scratchFolder();
  const path = await openDiskCache(folder, 1e9).add("key", content(1));
  await openDiskCache(folder, 1e9).trim();
  expect(existsSync(path)).toBe(true);
  await openDiskCache(folder, 1e9, Number.MAX_SAFE_INTEGER).trim();
  expect(existsSync(path)).toBe(false);
});

test("the cache leaves room on its disk", async () => {
  const cache = openDiskCache(scratchFolder(), 1e9, Number.MAX_SAFE_INTEGER);
  await expect(cache.add("key", new Uint8Array(9))).rejects.toMatchObject({ code: "storage-full" });
  expect(await cache.find("key")).toBeUndefined();
});
