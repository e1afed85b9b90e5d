import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

const DATA = fileURLToPath(new URL("../../../../../shared/data", import.meta.url));
const PYTHON = "/usr/bin/python3";

function notice(present: boolean, what: string): boolean {
  if (!present) console.warn(`Skipping the tests that need ${what}.`);
  return present;
}

export function hasSharedData(): boolean {
  return notice(existsSync(DATA), "../shared/data");
}

export function readShared(path: string): Uint8Array {
  return readFileSync(join(DATA, path));
}

export function hasPython(): boolean {
  const { status } = spawnSync(PYTHON, ["-c", "import numpy, scipy, astropy"]);
  return notice(status === 0, "Python with NumPy, SciPy and Astropy");
}

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "fluxfloor-formats-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function runPython(script: string, cwd: string): string {
  return execFileSync(PYTHON, ["-c", script], { cwd, encoding: "utf8" });
}
