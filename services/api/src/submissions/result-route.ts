import type { Readable } from "node:stream";
import { COLLECTIONS, type SubmissionKind } from "@fluxfloor/contracts";
import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import type { Context } from "../context.ts";
import { asDownload, MEDIA_TYPES, sendLongJson, sendRaw } from "../http/download.ts";
import type { App } from "../http/validation.ts";
import { idParams } from "./ids.ts";

type Later<T> = () => T | Promise<T>;
type FileFormat = keyof typeof MEDIA_TYPES;

/** How to write one answer in each format. Only the format that was asked for is written. */
type Writers<Format extends FileFormat, Json> = {
  json: Later<Json>;
  /** What the name of a file says besides the submission and the route. */
  nameParts?: string[];
} & Record<Format, Later<string | Uint8Array | Readable>>;

interface ResultRoute<Format extends FileFormat, Query extends z.ZodRawShape, Json> {
  kind: SubmissionKind;
  /** The last step of the route. */
  path: string;
  /** Default: the path. */
  fileName?: string;
  tag?: string;
  summary: string;
  /** Makes the route a POST, and says what file its body is. */
  upload?: string;
  query?: Query;
  answer: z.ZodType<Json>;
  /** The formats besides JSON. */
  files: Format[];
  read(
    id: string,
    query: z.output<z.ZodObject<Query>>,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<Writers<NoInfer<Format>, NoInfer<Json>>>;
}

/** A route under one submission that answers in JSON, or with the file that `format` asks for. */
export function resultRoute<
  Format extends FileFormat,
  Query extends z.ZodRawShape,
  Json extends object,
>(app: App, { results }: Context, route: ResultRoute<Format, Query, Json>): void {
  const { kind, path, fileName = path, tag = COLLECTIONS[kind], summary, upload, files } = route;
  const format = z.enum(["json", ...files] as string[]).default("json");
  app.route({
    method: upload ? "POST" : "GET",
    url: `/${COLLECTIONS[kind]}/:id/${path}`,
    config: { upload, downloads: files.map((each) => MEDIA_TYPES[each]) },
    schema: {
      tags: [tag],
      summary,
      params: idParams(kind),
      querystring: z.strictObject({ ...route.query, format }),
      response: { 200: route.answer as z.ZodType },
    },
    async handler(request, reply) {
      const { id } = request.params;
      const { format, ...query } = request.query as { format: "json" | Format };
      const writers = await route.read(id, query as never, request, reply);
      if (format === "json") return sendLongJson(reply, await writers.json());
      const file = await writers[format]();
      const { name } = await results.get(kind, id);
      asDownload(reply, [name ?? id, fileName, ...(writers.nameParts ?? [])], format);
      return sendRaw(reply, file);
    },
  });
}
