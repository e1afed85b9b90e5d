// Memory and processor time are read from /proc, so these figures need Linux.
import { readFileSync } from "node:fs";

function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

function statusMb(pid: number, field: string): number {
  const kilobytes = new RegExp(`^${field}:\\s*(\\d+)`, "m").exec(read(`/proc/${pid}/status`))?.[1];
  return (Number(kilobytes) * 1024) / 1e6;
}

function residentMb(pid: number): number {
  return statusMb(pid, "VmRSS");
}

/** The most that one process has ever held. */
export function highWaterMb(pid: number): number {
  return statusMb(pid, "VmHWM");
}

function childrenOf(pid: number): number[] {
  return read(`/proc/${pid}/task/${pid}/children`).split(" ").filter(Boolean).map(Number);
}

function familyMb(pid: number): number {
  return childrenOf(pid).reduce((sum, child) => sum + (familyMb(child) || 0), residentMb(pid));
}

/** The processor time of a process and of its descendants, living or ended. */
export function familySeconds(pid: number): number {
  const fields = read(`/proc/${pid}/stat`).split(") ").at(-1)?.split(" ") ?? [];
  const own = fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks) / 100, 0);
  return childrenOf(pid).reduce((sum, child) => sum + familySeconds(child), own);
}

/** Samples a process with its children. The function returned stops, and gives the peak. */
export function watchMemory(pid: number): () => number {
  let peak = familyMb(pid);
  const timer = setInterval(() => {
    peak = Math.max(peak, familyMb(pid) || 0);
  }, 50);
  return () => {
    clearInterval(timer);
    return peak;
  };
}
