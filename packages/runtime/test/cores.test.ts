import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { cpuQuota } from "../src/cores.ts";

test.each([
  ["a container", "0::/", { "cpu.max": "250000 100000" }, 2.5],
  ["no quota", "0::/", { "cpu.max": "max 100000" }, Infinity],
  ["a job's parent", "0::/a/b", { "a/cpu.max": "200000 100000", "a/b/cpu.max": "max 100000" }, 2],
  [
    "version 1, seen from inside",
    "4:cpuset:/x\n3:cpu,cpuacct:/docker/abc",
    { "cpu/cpu.cfs_quota_us": "150000", "cpu/cpu.cfs_period_us": "50000" },
    3,
  ],
  [
    "version 1 without one",
    "1:cpu:/",
    { "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000" },
    Infinity,
  ],
  ["no control groups", "", {}, Infinity],
])("the CPU quota of %s", (_, membership, files, cores) => {
  const root = scratchFolder();
  const inTree = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  for (const [path, text] of [["proc/self/cgroup", membership], ...inTree]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  expect(cpuQuota(root)).toBe(cores);
});
