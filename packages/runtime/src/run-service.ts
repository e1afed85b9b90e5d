import { FluxfloorError } from "@fluxfloor/contracts";
import { createLogger } from "./logger.ts";
import { loadSettings, type Settings } from "./settings.ts";

export interface Service {
  stop(): Promise<void>;
  port?: number;
}

/** Time beyond the drain, for a service to hand back what it could not finish. */
const GRACE_MS = 3000;

function stopRequested(): Promise<string> {
  return new Promise((resolve) => {
    process.on("SIGTERM", resolve).on("SIGINT", resolve);
    if (!process.send) return;
    process.on("disconnect", () => resolve("the parent is gone"));
    if (!process.connected) resolve("the parent is gone");
  });
}

/**
 * Runs a service as this process, until a signal or the end of its IPC channel; then drains it and
 * exits. Wrong settings are thrown, for the caller to print.
 */
export async function runService(
  name: string,
  start: (settings: Settings) => Promise<Service>,
): Promise<never> {
  const settings = loadSettings(process.env);
  const log = createLogger(name, settings);
  const stopping = stopRequested();
  const crash = (err: unknown): never => {
    log.fatal({ err }, "crashed");
    process.exit(1);
  };
  process.on("uncaughtException", crash);

  const started = start(settings);
  const stopped = stopping.then(async (reason) => {
    log.info({ reason }, "draining");
    setTimeout(
      () => crash(new FluxfloorError("internal", "Draining overran FLUXFLOOR_DRAIN_SECONDS.")),
      settings.drainSeconds * 1000 + GRACE_MS,
    );
    await (await started).stop();
  });
  stopped.catch(crash);

  const { port } = await started;
  log.info({ port }, "ready");
  if (process.connected) process.send?.({ ready: true, port }, () => {});
  await stopped;
  log.info("stopped");
  process.exit(0);
}
