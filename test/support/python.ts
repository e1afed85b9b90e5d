import { cpSync } from "node:fs";
import { expect } from "vitest";
import { launch } from "./command.ts";
import { scratchFolder } from "./scratch.ts";

/** Debian's own, for which set-up installs the client's dependencies. */
export const SYSTEM_PYTHON = "/usr/bin/python3";

/** Installs the Python client with no index, and gives the folder for PYTHONPATH. */
export async function installClient(packageFolder: string): Promise<string> {
  const [source, installed] = [scratchFolder(), scratchFolder()];
  // A build leaves files beside its source.
  cpSync(packageFolder, source, { recursive: true });
  const offline = ["--no-index", "--no-build-isolation", "--no-deps"];
  const args = ["-m", "pip", "install", ...offline, "--target", installed, source];
  const { code, stdout, stderr } = await launch(SYSTEM_PYTHON, args, { timeout: 60_000 }).outcome;
  expect(code, stdout + stderr).toBe(0);
  return installed;
}
