import { type ChildProcess, spawn } from "node:child_process";

export function hasEnded(child: ChildProcess): boolean {
  return child.pid === undefined || child.exitCode !== null || child.signalCode !== null;
}

export function ended(child: ChildProcess): Promise<void> {
  return new Promise((resolve) => {
    if (hasEnded(child)) resolve();
    else child.once("exit", () => resolve());
  });
}

/** Signals the child and waits for its end. It is killed if it takes longer than `graceMs`. */
export async function stopChild(
  child: ChildProcess,
  signal: NodeJS.Signals,
  graceMs: number,
): Promise<void> {
  child.kill(signal);
  const timer = setTimeout(() => child.kill("SIGKILL"), graceMs);
  await ended(child);
  clearTimeout(timer);
}

/**
 * Has a program that knows nothing of its parent stop when this process ends, even by kill -9:
 * a shell waits on a pipe that only this process holds open, then sends SIGINT.
 */
export function stopWithParent(child: ChildProcess): void {
  if (hasEnded(child)) return;
  const script = 'read -r line; kill -INT "$1"';
  const watchdog = spawn("/bin/sh", ["-c", script, "fluxfloor-watchdog", String(child.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  child.once("exit", () => watchdog.kill("SIGKILL"));
}
