import { Histogram, type Registry } from "prom-client";
import type { App } from "./validation.ts";

/** Gives each request one log line, with its id, and a place in a histogram. */
export function observeRequests(app: App, registry: Registry): void {
  const seconds = new Histogram({
    name: "fluxfloor_http_request_seconds",
    help: "The time to answer a request",
    labelNames: ["method", "route", "status"],
    buckets: [0.005, 0.02, 0.1, 0.5, 2, 10, 60],
    registers: [registry],
  });
  app.addHook("onRequest", async (request, reply) => {
    reply.header("x-request-id", request.id);
  });
  app.addHook("onResponse", async (request, { statusCode: status, elapsedTime }) => {
    const { method } = request;
    const route = request.routeOptions.url ?? "unknown";
    seconds.observe({ method, route, status }, elapsedTime / 1000);
    // Polling would bury all else. The query is left out, as a client may put a secret there.
    const level = method === "GET" && status < 400 ? "debug" : "info";
    const sweepId = (request.params as { id?: string } | undefined)?.id;
    const [path] = request.url.split("?");
    request.log[level]({ method, path, status, sweepId, ms: Math.round(elapsedTime) }, "request");
  });
}
