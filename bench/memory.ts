// Memory is read from /proc, so these figures need Linux.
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

function familyMb(pid: number): number {
  const children = read(`/proc/${pid}/task/${pid}/children`).split(" ").filter(Boolean);
  return children.reduce((sum, child) => sum + (familyMb(Number(child)) || 0), residentMb(pid));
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
