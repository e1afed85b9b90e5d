import { join } from "node:path";
import { FluxfloorError } from "@fluxfloor/contracts";
import { loadSettings } from "@fluxfloor/runtime/settings";
import { claimFolder, outlastGuests } from "./claim.ts";
import { forgetStack, makeDataFolder, recordStack } from "./data-folder.ts";
import type { FileLock } from "./file-lock.ts";
import { openLog } from "./log-file.ts";
import { randomToken, type Stack, type StackOptions, startStack } from "./stack.ts";

function optionsOf(env: NodeJS.ProcessEnv, signal: AbortSignal): Omit<StackOptions, "log"> {
  const settings = loadSettings(env);
  makeDataFolder(settings.dataDir);
  return { env, settings, signal };
}

/** Starts a stack in a folder that this process owns, and tells other commands of it. */
async function host(options: StackOptions, lock: FileLock, lasting: boolean): Promise<Stack> {
  const folder = options.settings.dataDir;
  const stack = await startStack(options);
  const { url, token, databaseUrl } = stack;
  recordStack(folder, { pid: process.pid, lasting, url, token, databaseUrl });
  return {
    ...stack,
    async stop(): Promise<void> {
      const closed = lasting ? undefined : await outlastGuests(folder);
      forgetStack(folder);
      closed?.release();
      await stack.stop();
      lock.release();
    },
  };
}

/** For one command: the stack that runs in the data folder, else one of its own on a free port. */
export async function borrowStack(signal: AbortSignal): Promise<Stack> {
  const own = { HOST: "127.0.0.1", PORT: "0", FLUXFLOOR_API_TOKENS: randomToken() };
  const base = optionsOf({ FLUXFLOOR_DRAIN_SECONDS: "2", ...process.env, ...own }, signal);
  const folder = base.settings.dataDir;
  const options = { ...base, log: openLog(join(folder, "services.log")) };
  if (options.settings.databaseUrl) return startStack(options);
  const claim = await claimFolder(folder, () => true, signal);
  if (!claim.host) return host(options, claim.lock, false);
  const lost = new AbortController().signal;
  return { ...claim.host, lost, stop: async () => claim.lock.release() };
}

/** For `serve`: on HOST and PORT, after any passing command is done with the data folder. */
export async function serveStack(signal: AbortSignal): Promise<Stack> {
  const options = { ...optionsOf(process.env, signal), log: process.stdout.fd };
  const folder = options.settings.dataDir;
  if (options.settings.databaseUrl) return startStack(options);
  const claim = await claimFolder(folder, ({ lasting }) => lasting, signal);
  if (!claim.host) return host(options, claim.lock, true);
  throw new FluxfloorError(
    "conflict",
    `${folder} is already served at ${claim.host.url}, by process ${claim.host.pid}. ` +
      "Use that server, or set FLUXFLOOR_DATA_DIR to another folder.",
  );
}
