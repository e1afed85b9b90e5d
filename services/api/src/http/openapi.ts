import swagger from "@fastify/swagger";
import swaggerUi from "@fastify/swagger-ui";
import { ERRORS, type ErrorCode } from "@fluxfloor/contracts";
import { jsonSchemaTransform } from "fastify-type-provider-zod";
import { z } from "zod";
import type { App } from "./validation.ts";

declare module "fastify" {
  interface FastifyContextConfig {
    /** Says what file the route takes as its body. Its handler reads that itself. */
    upload?: string;
    /** The media types that the route can answer with, besides any JSON in its schema. */
    downloads?: string[];
    /** A JSON body that /docs offers to send. */
    example?: object;
  }
}

export const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  code: z.enum(Object.keys(ERRORS) as ErrorCode[]).describe("Stable"),
  detail: z.string(),
  errors: z.array(z.object({ path: z.string(), message: z.string() })),
  blockers: z
    .array(z.object({ kind: z.string(), id: z.string(), name: z.string().nullable() }))
    .optional()
    .describe(
      "Of a refused delete: the first few sweeps, studies, observations or schedules in its way",
    ),
});

const FILE = { schema: { type: "string", format: "binary" } };
const PROBLEM = {
  description: "An RFC 9457 problem document",
  content: { "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } } },
};

type Transform = typeof jsonSchemaTransform;

/** A number in a query is converted from text, which hides whether it is needed, and its default. */
function describeQuery({ shape }: z.ZodObject, described: unknown): object {
  const query = described as { properties: Record<string, object> };
  const required: string[] = [];
  for (const [name, field] of Object.entries(shape)) {
    const absent = z.safeParse(field, undefined);
    if (absent.success) Object.assign(query.properties[name], { default: absent.data });
    else required.push(name);
  }
  return { ...query, required };
}

/** `GET /v1/sweeps/:id/limits` is getSweepLimits, and `POST /v1/sweeps/:id/cancel` cancelSweep. */
function operationIdOf(method: string, url: string): string {
  const steps = url.split("/").filter((step) => step && step !== "v1");
  const singular = (name: string): string =>
    name === "series" ? name : name.replace(/ies$/, "y").replace(/s$/, "");
  const nouns = steps.flatMap((step, i) => {
    if (step.startsWith(":")) return [];
    return steps[i + 1]?.startsWith(":") ? singular(step) : step;
  });
  const isList = method === "GET" && steps.length === 1 && url.startsWith("/v1/");
  const verb = nouns.at(-1) === "cancel" ? nouns.pop() : isList ? "list" : method.toLowerCase();
  const words = nouns.flatMap((noun) => noun.split(/\W/)).filter(Boolean);
  return verb + words.map((word) => word[0].toUpperCase() + word.slice(1)).join("");
}

/** Adds what zod does not describe: files, errors and tokens. */
function describeRoute(document: Parameters<Transform>[0]): ReturnType<Transform> {
  const { url, schema } = jsonSchemaTransform(document);
  if (!schema || schema.hide) return { url, schema };
  const { upload, downloads, example } = document.route.config ?? {};
  const response: Record<string, unknown> = { ...(schema.response as object), default: PROBLEM };
  if (downloads) {
    const json = response[200] ? { "application/json": { schema: response[200] } } : {};
    const files = Object.fromEntries(downloads.map((type) => [type.split(";")[0], FILE]));
    response[200] = { description: schema.summary, content: { ...json, ...files } };
  }
  const body = upload
    ? { description: upload, content: { "application/octet-stream": FILE } }
    : schema.body && { ...schema.body, examples: example && [example] };
  const security: Record<string, string[]>[] = url.startsWith("/v1/") ? [{ bearer: [] }, {}] : [];
  const query = document.schema.querystring as z.ZodObject | undefined;
  const querystring = query && describeQuery(query, schema.querystring);
  const operationId = operationIdOf(String(document.route.method), url);
  return { url, schema: { ...schema, operationId, querystring, body, response, security } };
}

/** Register it before the routes that it is to list. */
export async function describeApi(app: App, version: string): Promise<void> {
  await app.register(swagger, {
    transform: describeRoute,
    openapi: {
      openapi: "3.1.0",
      info: {
        title: "fluxfloor",
        description: "Monte Carlo detection limits for coronagraphs",
        version,
      },
      components: {
        schemas: { Problem: z.toJSONSchema(problemSchema) as object },
        securitySchemes: { bearer: { type: "http", scheme: "bearer" } },
      },
    },
  });
  await app.register(swaggerUi, {
    routePrefix: "/docs",
    theme: { title: "fluxfloor API" },
    uiConfig: { validatorUrl: null, docExpansion: "list" },
    // Swagger UI draws its icons with inline styles.
    transformStaticCSP: (policy) => `${policy};style-src 'self' 'unsafe-inline'`,
  });
  app.get(
    "/openapi.json",
    { schema: { tags: ["service"], summary: "This document", response: { 200: z.unknown() } } },
    async () => app.swagger(),
  );
}
