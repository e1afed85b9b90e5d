import { spawnSync } from "node:child_process";

function processTable(): { pid: number; parent: number }[] {
  const { stdout } = spawnSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" });
  return stdout
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

export function descendantsOf(pid: number, generations = Number.POSITIVE_INFINITY): number[] {
  const table = processTable();
  const below = (ancestor: number, depth: number): number[] =>
    table
      .filter(({ parent }) => parent === ancestor && depth > 0)
      .flatMap((child) => [child.pid, ...below(child.pid, depth - 1)]);
  return below(pid, generations);
}

export function anyAlive(pids: number[]): boolean {
  return processTable().some(({ pid }) => pids.includes(pid));
}

/** kill -9 of processes that the test started. One that has just ended by itself is no fault. */
export function killEach(pids: number[]): void {
  for (const pid of pids) {
    try {
      process.kill(pid, "SIGKILL");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
    }
  }
}
