import { type IncomingHttpHeaders, request } from "node:http";
import { buffer } from "node:stream/consumers";
import { ERRORS, type ErrorCode } from "@fluxfloor/contracts";
import { parse } from "csv-parse/sync";
import { expect } from "vitest";

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  text: string;
  // biome-ignore lint/suspicious/noExplicitAny: each test asserts the shape that it expects
  json: any;
}

export interface Options {
  /** Text and bytes go as they are, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

/** One request such as "GET /v1/sweeps". Unlike fetch, it sends any header and path as given. */
export function call(server: { url: string }, route: string, options: Options = {}) {
  const [method, path] = route.split(" ");
  const { body } = options;
  const isRaw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
  const headers = { ...(isRaw ? {} : { "content-type": "application/json" }), ...options.headers };
  return new Promise<Answer>((resolve, reject) => {
    const sent = request(server.url, { method, path, headers, agent: false }, (response) => {
      buffer(response).then((bytes) => {
        const text = bytes.toString();
        const isJson = text !== "" && response.headers["content-type"]?.includes("json");
        const json = isJson ? JSON.parse(text) : undefined;
        resolve({ status: response.statusCode ?? 0, headers: response.headers, bytes, text, json });
      }, reject);
    });
    sent.on("error", reject).end(isRaw ? body : JSON.stringify(body));
  });
}

/** The JSON of a GET that must succeed. */
export async function get(server: { url: string }, path: string) {
  const answer = await call(server, `GET ${path}`);
  expect(answer.status, answer.text).toBe(200);
  return answer.json;
}

/** Checks that the answer is a whole problem document with this code, and gives that. */
export function problem(answer: Answer, code: ErrorCode) {
  expect(answer.json?.code, answer.text).toBe(code);
  expect(answer.status).toBe(ERRORS[code].status);
  expect(answer.headers["content-type"]).toMatch(/^application\/problem\+json/);
  expect(answer.json).toMatchObject({ type: `urn:fluxfloor:${code}`, ...ERRORS[code] });
  return answer.json as { detail: string; errors: { path: string; message: string }[] };
}

export function csvRows(answer: Answer): Record<string, string>[] {
  expect(answer.headers["content-type"], answer.text).toBe("text/csv; charset=utf-8");
  return parse(answer.text, { columns: true });
}

/** The value of one line of /metrics, such as `fluxfloor_queue_jobs{state="waiting"}`. */
export async function metric(server: { url: string }, series: string) {
  const lines = (await call(server, "GET /metrics")).text.split("\n");
  const line = lines.find((each) => each.startsWith(`${series} `));
  return line === undefined ? undefined : Number(line.slice(series.length));
}

export function logLines(service: { logs(): string }): Record<string, unknown>[] {
  const whole = service.logs().split("\n").slice(0, -1);
  return whole.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
}
