import { hasCode } from "@fluxfloor/contracts";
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
  return checkReady({ results: results.ping, queue: queue.check });
}

export function serviceRoutes(app: App, context: Context, registry: Registry): void {
  const { results, queue } = context;
  const readGauges = createGauges(context, registry);
  // A store that is down is named once, as `results`.
  const storage = (): Promise<unknown> =>
    results.checkRoom().catch((error) => hasCode(error, "storage-full") && Promise.reject(error));

  app.get("/healthz", { schema: { tags, summary: "Liveness", response } }, async () => OK);

  app.get(
    "/readyz",
    { schema: { tags, summary: "Readiness; a 503 names each dependency that is down", response } },
    () => checkReady({ results: results.ping, queue: queue.check, storage }).then(() => OK),
  );

  app.get(
    "/readyz/store",
    {
      schema: {
        tags,
        summary: "Readiness for a load balancer: without a queue or room, the API is still of use",
        response,
      },
    },
    () => checkReady({ results: results.ping }).then(() => OK),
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
