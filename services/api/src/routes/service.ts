import { checkReady } from "@fluxfloor/runtime";
import type { Registry } from "prom-client";
import { z } from "zod";
import type { Context } from "../context.ts";
import { createGauges } from "../gauges.ts";
import type { App } from "../http/validation.ts";

const tags = ["service"];
const response = { 200: z.object({ status: z.literal("ok") }) };
const OK = { status: "ok" } as const;

export function checkDependencies({ results, queue }: Context): Promise<void> {
  return checkReady({ results: results.ping, queue: queue.depth });
}

export function serviceRoutes(app: App, context: Context, registry: Registry): void {
  const readGauges = createGauges(context, registry);

  app.get("/healthz", { schema: { tags, summary: "Liveness", response } }, async () => OK);

  app.get(
    "/readyz",
    { schema: { tags, summary: "Readiness; a 503 names each dependency that is down", response } },
    () => checkDependencies(context).then(() => OK),
  );

  app.get(
    "/metrics",
    { config: { downloads: ["text/plain"] }, schema: { tags, summary: "Prometheus metrics" } },
    async (_, reply) => {
      await readGauges();
      reply.type(registry.contentType);
      return registry.metrics();
    },
  );
}
