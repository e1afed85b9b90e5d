import { runService, type Service, type Settings } from "@fluxfloor/runtime";
import { reportFailure } from "../terminal/failure.ts";

/** A start that fails halfway leaves connections open, so the process is ended here. */
function runAlone(name: string, start: (settings: Settings) => Promise<Service>): Promise<void> {
  return runService(name, start).catch((error) => process.exit(reportFailure(error)));
}

export async function api(): Promise<void> {
  return runAlone("api", (await import("@fluxfloor/api")).startApi);
}

export async function worker(): Promise<void> {
  return runAlone("worker", (await import("@fluxfloor/worker")).startWorker);
}

export async function results(): Promise<void> {
  return runAlone("results", (await import("@fluxfloor/results")).startResults);
}
