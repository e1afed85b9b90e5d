import { FluxfloorError } from "@fluxfloor/contracts";
import type { ResultsClient, SweepsQuery } from "@fluxfloor/runtime";
import type { App } from "../http/validation.ts";

/** The start of an id, from the eight digits that the dashboard shows. */
const SHORT_ID = /^[0-9a-f]{8}[0-9a-f-]{0,27}$/i;

type List = (query: SweepsQuery) => Promise<{ items: { id: string }[] }>;

/** The id that begins so. Any other text is given back, for its route to look up or refuse. */
export async function wholeId(list: List, text: string): Promise<string> {
  if (!SHORT_ID.test(text)) return text;
  const { items } = await list({ search: text, limit: 1000 });
  const ids = items.map(({ id }) => id).filter((id) => id.startsWith(text.toLowerCase()));
  if (ids.length <= 1) return ids[0] ?? text;
  throw new FluxfloorError("conflict", `${text} begins ${ids.join(" and ")}. Give the whole id.`);
}

export function acceptShortIds(app: App, results: ResultsClient): void {
  app.addHook("preHandler", async ({ params, routeOptions }) => {
    const named = params as { id: string };
    const lists = {
      sweeps: results.listSweeps,
      studies: results.listStudies,
      observations: results.listObservations,
    };
    for (const [step, list] of Object.entries(lists)) {
      if (routeOptions.url?.startsWith(`/v1/${step}/:id`)) named.id = await wholeId(list, named.id);
    }
  });
}
