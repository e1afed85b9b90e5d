import {
  COLLECTIONS,
  FluxfloorError,
  labelSchema,
  type SubmissionKind,
} from "@fluxfloor/contracts";
import type { ResultsClient } from "@fluxfloor/runtime";
import { z } from "zod";
import type { App } from "../http/validation.ts";

/** The start of an id, from the eight digits that the dashboard shows. */
const SHORT_ID = /^[0-9a-f]{8}[0-9a-f-]{0,27}$/i;

export function idParams(kind: SubmissionKind): z.ZodObject<{ id: typeof labelSchema }> {
  return z.object({ id: labelSchema.describe(`The ${kind}'s id`) });
}

/** The id that begins so. Any other text is given back, for its route to look up or refuse. */
export async function wholeId(
  results: ResultsClient,
  kind: SubmissionKind,
  text: string,
): Promise<string> {
  if (!SHORT_ID.test(text)) return text;
  const { items } = await results.list(kind, { search: text, limit: 1000 });
  const ids = items.map(({ id }) => id).filter((id) => id.startsWith(text.toLowerCase()));
  if (ids.length <= 1) return ids[0] ?? text;
  throw new FluxfloorError("conflict", `${text} begins ${ids.join(" and ")}. Give the whole id.`);
}

export function acceptShortIds(app: App, results: ResultsClient): void {
  app.addHook("preHandler", async ({ params, routeOptions }) => {
    const named = params as { id: string };
    for (const [kind, step] of Object.entries(COLLECTIONS)) {
      if (!routeOptions.url?.startsWith(`/v1/${step}/:id`)) continue;
      named.id = await wholeId(results, kind as SubmissionKind, named.id);
    }
  });
}
