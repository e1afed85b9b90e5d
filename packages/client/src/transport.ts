import { FluxfloorError } from "@fluxfloor/contracts";
import { pause } from "./pause.ts";
import { errorOfNetwork, errorOfResponse, isHangUp } from "./problem.ts";

export interface ClientOptions {
  /** Such as `http://127.0.0.1:3000`. It may end in the path at which a proxy serves the API. */
  server: string;
  /** A bearer token. */
  token?: string;
  /** Aborts every request and wait of this client. */
  signal?: AbortSignal;
}

export type Query = Record<string, string | number | null | undefined>;
export type Upload = Uint8Array | Blob;

export interface Call {
  method?: "GET" | "POST" | "PUT" | "DELETE";
  /** The steps of the path. Each is escaped, so a name can hold any character. */
  path: string[];
  query?: Query;
  json?: unknown;
  upload?: Upload | FormData;
  headers?: Record<string, string>;
  /** The answer takes no computing, so a server that is slow to give it counts as away. */
  prompt?: boolean;
}

export interface Transport {
  /** An unchanged document comes back as the same object: do not alter it. */
  json<T>(call: Call): Promise<T>;
  bytes(call: Call): Promise<Uint8Array>;
}

/** Documents remembered by URL, so that asking again costs a 304. */
export type Documents = Map<string, { etag: string; value: unknown }>;

const MOST_DOCUMENTS = 64;
const PROMPT_SECONDS = 20;
const PATIENCE_MS = 60 * 60_000;
const MOST_RATE_LIMITED_TRIES = 3;
/** A proxy also says 504 of a server that is down, so that is not waited out for the whole hour. */
const MOST_TIME_OUTS = 10;

function baseOf(server: string): URL {
  const base = URL.canParse(server) ? new URL(server) : undefined;
  if (base?.protocol !== "http:" && base?.protocol !== "https:") {
    throw new FluxfloorError(
      "invalid-request",
      `The server "${server}" is not a URL such as http://127.0.0.1:3000.`,
    );
  }
  if (base.username || base.password) {
    throw new FluxfloorError(
      "invalid-request",
      "The server's URL holds a user name or password. Remove it, and give a token instead.",
    );
  }
  base.pathname = base.pathname.replace(/\/*$/, "/");
  return base;
}

function urlOf(base: URL, { path, query = {} }: Call): string {
  const wrong = path.find((step) => /^\.{0,2}$/.test(step));
  if (wrong !== undefined) {
    throw new FluxfloorError("invalid-request", `"${wrong}" cannot be a name or an id.`);
  }
  const url = new URL(path.map(encodeURIComponent).join("/"), base);
  for (const [key, value] of Object.entries(query)) {
    if (value !== undefined && value !== null) url.searchParams.set(key, String(value));
  }
  return url.href;
}

/** Uploads are stored by their content, so a second one adds nothing. */
function isRepeatable({ method, upload, headers = {} }: Call): boolean {
  return (method !== "POST" && method !== "DELETE") || !!upload || "idempotency-key" in headers;
}

function requestOf(call: Call, token: string | undefined): RequestInit {
  const headers = { ...call.headers };
  if (token) {
    if (/[^\x20-\x7e]/.test(token)) {
      throw new FluxfloorError("unauthorized", "The token holds a character that no token has.");
    }
    headers.authorization = `Bearer ${token}`;
  }
  if (call.upload && !(call.upload instanceof FormData))
    headers["content-type"] = "application/octet-stream";
  if (call.json !== undefined) headers["content-type"] = "application/json";
  const body = call.json === undefined ? (call.upload as BodyInit) : JSON.stringify(call.json);
  return { method: call.method ?? "GET", headers, body };
}

export function createTransport(options: ClientOptions, documents: Documents): Transport {
  const { token, signal } = options;
  const base = baseOf(options.server);

  async function overNetwork<T>(step: Promise<T>): Promise<T> {
    try {
      return await step;
    } catch (error) {
      signal?.throwIfAborted();
      throw errorOfNetwork(error, base.href);
    }
  }

  async function sendOnce(call: Call): Promise<Response> {
    const [url, request] = [urlOf(base, call), requestOf(call, token)];
    const deadline = new AbortController();
    const late = new Error(`no answer in ${PROMPT_SECONDS} s`);
    const timer = call.prompt
      ? setTimeout(() => deadline.abort(late), 1000 * PROMPT_SECONDS)
      : undefined;
    request.signal = signal ? AbortSignal.any([signal, deadline.signal]) : deadline.signal;
    // A connection kept from an earlier request may have been closed by the server meanwhile.
    const answer = fetch(url, request).catch((error) => {
      if (isHangUp(error) && isRepeatable(call)) return fetch(url, request);
      throw error;
    });
    return overNetwork(answer).finally(() => clearTimeout(timer));
  }

  /** Asks again while a worker is still computing, after a proxy's 504, and when rate-limited. */
  async function send(call: Call): Promise<Response> {
    const giveUpAt = Date.now() + PATIENCE_MS;
    let timeOuts = 0;
    for (let tries = 1; ; tries++) {
      const response = await sendOnce(call);
      if (response.ok || response.status === 304) return response;
      const error = await errorOfResponse(response, urlOf(base, call));
      const timedOut =
        response.status === 504 &&
        isRepeatable(call) &&
        !call.prompt &&
        ++timeOuts <= MOST_TIME_OUTS;
      const waitMs =
        1000 * Number(response.headers.get("retry-after") ?? (timedOut ? 0 : Number.NaN));
      const queued = response.status === 503 && error.errors.some(({ path }) => path === "worker");
      const limited = error.code === "rate-limited" && tries < MOST_RATE_LIMITED_TRIES;
      if (!((queued || limited || timedOut) && Date.now() + waitMs < giveUpAt)) throw error;
      await pause(Math.max(waitMs, 100), signal);
    }
  }

  async function parse(response: Response): Promise<unknown> {
    const text = await overNetwork(response.text());
    try {
      return response.status === 204 ? undefined : JSON.parse(text);
    } catch {
      throw new FluxfloorError(
        "invalid-text",
        `${response.url} did not answer with JSON. Check that a fluxfloor server is at that address.`,
      );
    }
  }

  return {
    async json<T>(call: Call): Promise<T> {
      if (call.method) return (await parse(await send(call))) as T;
      const url = urlOf(base, call);
      const known = documents.get(url);
      const response = await send(
        known ? { ...call, headers: { ...call.headers, "if-none-match": known.etag } } : call,
      );
      const unchanged = known && response.status === 304;
      const value = unchanged ? known.value : await parse(response);
      const etag = unchanged ? known.etag : response.headers.get("etag");
      documents.delete(url);
      if (etag) documents.set(url, { etag, value });
      if (documents.size > MOST_DOCUMENTS) documents.delete([...documents.keys()][0]);
      return value as T;
    },

    async bytes(call: Call): Promise<Uint8Array> {
      return new Uint8Array(await overNetwork((await send(call)).arrayBuffer()));
    },
  };
}
