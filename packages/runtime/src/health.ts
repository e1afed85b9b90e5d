import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import { FluxfloorError, messageOf, toProblem } from "@fluxfloor/contracts";
import { collectDefaultMetrics, Registry } from "prom-client";
import type { Settings } from "./settings.ts";

/** For each dependency by name, a call that fails while it is down. */
export type Checks = Record<string, () => Promise<unknown>>;

/** Throws an `unavailable` error that names each dependency that is down. */
export async function checkReady(checks: Checks): Promise<void> {
  const outcomes = await Promise.all(
    Object.entries(checks).map(([path, check]) =>
      check().then(
        () => [],
        (error) => [{ path, message: messageOf(error) }],
      ),
    ),
  );
  const down = outcomes.flat();
  if (down.length === 0) return;
  const lines = down.map(({ path, message }) => `${path}: ${message}`);
  throw new FluxfloorError("unavailable", lines.join("\n"), down);
}

/** A registry that holds the process's own metrics: memory, processor time, event loop lag. */
export function createRegistry(): Registry {
  const register = new Registry();
  // At the default of 10 ms, watching the event loop costs an idle service 1% of a core.
  collectDefaultMetrics({ register, eventLoopMonitoringPrecision: 100 });
  return register;
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { "content-type": type }).end(body);
}

/** Serves /healthz, /readyz and /metrics on FLUXFLOOR_METRICS_PORT, if that is set. */
export async function serveHealth(
  settings: Settings,
  registry: Registry,
  checks: Checks,
): Promise<{ port?: number; close(): Promise<void> }> {
  if (settings.metricsPort === undefined) return { close: async (): Promise<void> => {} };
  const server = createServer(async (request, response) => {
    try {
      const [path] = (request.url ?? "").split("?");
      if (path === "/metrics") {
        return send(response, 200, registry.contentType, await registry.metrics());
      }
      if (path === "/readyz") await checkReady(checks);
      else if (path !== "/healthz") {
        throw new FluxfloorError("not-found", "This port has /healthz, /readyz and /metrics.");
      }
      send(response, 200, "application/json", '{"status":"ok"}');
    } catch (error) {
      const problem = toProblem(error);
      send(response, problem.status, "application/problem+json", JSON.stringify(problem));
    }
  });
  await once(server.listen(settings.metricsPort, settings.host), "listening").catch((error) => {
    throw new FluxfloorError("invalid-settings", `FLUXFLOOR_METRICS_PORT: ${messageOf(error)}`);
  });
  return {
    port: (server.address() as { port: number }).port,
    close: async (): Promise<void> => {
      server.close().closeAllConnections();
    },
  };
}
