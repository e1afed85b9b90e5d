import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import {
  connectResults,
  createLogger,
  createRegistry,
  openJobQueue,
  repeat,
  type Service,
  type Settings,
} from "@fluxfloor/runtime";
import { buildApp } from "./app.ts";
import type { Context } from "./context.ts";
import { refuseOpenServer } from "./http/access.ts";
import type { App } from "./http/validation.ts";
import { checkDependencies } from "./routes/service.ts";
import { createScheduler } from "./schedules/scheduler.ts";
import { startWebhook } from "./schedules/webhook.ts";
import { createStudyDriver } from "./studies/driver.ts";
import { reconcile } from "./submissions/submit.ts";

const START_PATIENCE_MS = 15_000;

async function listen(app: App, { host, port }: Settings): Promise<number> {
  await app.ready();
  await app.listen({ host, port }).catch((error) => {
    const detail = `Cannot listen on HOST ${host} and PORT ${port}: ${messageOf(error)}`;
    throw new FluxfloorError("invalid-settings", detail);
  });
  return (app.server.address() as AddressInfo).port;
}

/** Services start together. If the others stay away, the API goes on without, and answers 503. */
async function awaitDependencies(context: Context): Promise<void> {
  const deadline = Date.now() + START_PATIENCE_MS;
  for (;;) {
    try {
      return await checkDependencies(context);
    } catch (err) {
      if (Date.now() > deadline) return context.log.warn({ err }, "a dependency is down");
    }
    await sleep(50);
  }
}

/** Lets requests in progress finish. Node by itself would wait for their connections to time out. */
async function drain(app: App, seconds: number): Promise<void> {
  const sweeper = setInterval(() => app.server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => app.server.closeAllConnections(), 1000 * seconds);
  await app.close();
  clearInterval(sweeper);
  clearTimeout(deadline);
}

export async function startApi(settings: Settings): Promise<Service> {
  refuseOpenServer(settings);
  const log = createLogger("api", settings);
  const results = connectResults(settings);
  const queue = openJobQueue(settings, NUMERICAL_VERSION, log);
  const draining = new AbortController();
  const reach = { settings, log, results, queue, draining: draining.signal };
  const context: Context = { ...reach, driveStudies: createStudyDriver(reach) };
  const registry = createRegistry();
  const scheduler = createScheduler(context);
  const app = await buildApp(context, scheduler, registry);
  const port = await listen(app, settings);
  await awaitDependencies(context);

  const rounds = [
    repeat("reconciling", settings.reconcileSeconds, log, () => reconcile(context)),
    repeat("advancing studies", settings.reconcileSeconds, log, context.driveStudies),
    repeat("checking the schedules", settings.reconcileSeconds, log, scheduler.catchUp),
    startWebhook(context, registry),
  ];
  return {
    port,
    async stop(): Promise<void> {
      draining.abort();
      await Promise.all([drain(app, settings.drainSeconds), ...rounds.map((each) => each?.stop())]);
      await Promise.all([scheduler.close(), queue.close()]);
      results.close();
    },
  };
}
