import { FluxfloorError } from "@fluxfloor/contracts";
import { createLogger } from "./logger.ts";
import { loadSettings, type Settings } from "./settings.ts";

export interface Service {
  stop(): Promise<void>;
  port?: number;
}

/**
 * Time beyond the drain, for a service to hand back what it could not finish. On a busy machine a
 * worker's threads, which yield to other programs, take seconds to end. Deployments allow 10 s.
 */
const GRACE_MS = 9000;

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

  const started = start(settings).catch((error) => {
    // What it had opened by then would keep the process alive after the caller has reported.
    setTimeout(() => process.exit(process.exitCode || 1), 500).unref();
    throw error;
  });
  const service = await Promise.race([started, stopping.then(() => undefined)]);
  // A service that still waits for a dependency has nothing to drain.
  if (!service) process.exit(0);
  log.info({ port: service.port }, "ready");
  if (process.connected) process.send?.({ ready: true, port: service.port }, () => {});

  log.info({ reason: await stopping }, "draining");
  setTimeout(
    () => crash(new FluxfloorError("internal", "Draining overran FLUXFLOOR_DRAIN_SECONDS.")),
    settings.drainSeconds * 1000 + GRACE_MS,
  );
  await service.stop().catch(crash);
  log.info("stopped");
  process.exit(0);
}
