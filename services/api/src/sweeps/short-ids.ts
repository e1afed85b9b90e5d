import { FluxfloorError } from "@fluxfloor/contracts";
import type { ResultsClient } from "@fluxfloor/runtime";
import type { App } from "../http/validation.ts";

/** The start of an id, from the eight digits that the dashboard shows. */
const SHORT_ID = /^[0-9a-f]{8}[0-9a-f-]{0,27}$/i;

/** The id that begins so. Any other text is given back, for its route to look up or refuse. */
export async function wholeSweepId(results: ResultsClient, text: string): Promise<string> {
  if (!SHORT_ID.test(text)) return text;
  const { items } = await results.listSweeps({ search: text, limit: 1000 });
  const ids = items.map(({ id }) => id).filter((id) => id.startsWith(text.toLowerCase()));
  if (ids.length <= 1) return ids[0] ?? text;
  throw new FluxfloorError("conflict", `${text} begins ${ids.join(" and ")}. Give the whole id.`);
}

export function acceptShortIds(app: App, results: ResultsClient): void {
  app.addHook("preHandler", async ({ params, routeOptions }) => {
    if (!routeOptions.url?.startsWith("/v1/sweeps/:id")) return;
    const named = params as { id: string };
    named.id = await wholeSweepId(results, named.id);
  });
}
