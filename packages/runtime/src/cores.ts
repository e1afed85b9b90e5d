import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";

function read(...steps: string[]): string {
  try {
    return readFileSync(join(...steps), "utf8");
  } catch {
    return "";
  }
}

/** In cores. Version 2 writes "max" for no quota, and version 1 writes −1. */
function quotaOf(group: string): number {
  const [quota, period] = (
    read(group, "cpu.max") || read(group, "cpu.cfs_quota_us") + read(group, "cpu.cfs_period_us")
  ).split(/\s+/);
  const cores = Number(quota) / Number(period);
  return cores > 0 ? cores : Number.POSITIVE_INFINITY;
}

/**
 * The tightest CPU quota of this process's control groups and their parents. A container may see
 * its own group at the top of the tree, under whatever path it has on the host.
 */
export function cpuQuota(root = "/"): number {
  const groups = read(root, "proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, path] = /^\d+:(.*?):(.*)$/.exec(line) ?? [];
      const isVersion1 = controllers?.split(",").includes("cpu");
      if (!isVersion1 && controllers !== "") return [];
      const steps = path.split("/");
      const top = join(root, "sys/fs/cgroup", isVersion1 ? "cpu" : "");
      return steps.map((_, depth) => join(top, ...steps.slice(0, depth + 1)));
    });
  return Math.min(...groups.map(quotaOf));
}

/** Node.js 20 counts the host's cores, whatever a container's quota. */
export function usableCores(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota())));
}
