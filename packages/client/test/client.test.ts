import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { FluxfloorError, toProblem } from "@fluxfloor/contracts";
import { afterEach, expect, test } from "vitest";
import { createClient } from "../src/index.ts";

// These are answers that the real API gives only by chance of timing, or that a proxy gives.
// test/dashboard runs the client against the API itself.
type Answer = (response: ServerResponse) => void;

let server: Server | undefined;
afterEach(() => server?.close().closeAllConnections());

async function serving(...answers: Answer[]) {
  const requests: IncomingMessage[] = [];
  const started = createServer((request, response) => {
    answers[Math.min(requests.push(request), answers.length) - 1](response);
  });
  server = started;
  await new Promise<void>((resolve) => started.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(started.address() as AddressInfo).port}`;
  return { url, requests, client: createClient({ server: url }) };
}

const json =
  (body: unknown, status = 200, headers = {}): Answer =>
  (response) =>
    response.writeHead(status, headers).end(JSON.stringify(body));
const unavailable = (errors: { path: string; message: string }[]) =>
  json(toProblem(new FluxfloorError("unavailable", "Not now.", errors)), 503, {
    "retry-after": "0",
  });
const hangUp: Answer = (response) => response.destroy();

test("names are one step of the path, under the server's prefix, with the token", async () => {
  const { url, requests } = await serving(json({}));
  await createClient({ server: `${url}/floor`, token: "abc" }).getInstrument("../a b?c#d");
  expect(requests[0].url).toBe("/floor/v1/instruments/..%2Fa%20b%3Fc%23d");
  expect(requests[0].headers.authorization).toBe("Bearer abc");
});

test("a name that a URL would resolve away is never sent", async () => {
  const { client, requests } = await serving(json({}));
  await expect(client.deleteSchedule("..")).rejects.toMatchObject({ code: "invalid-request" });
  expect(requests).toEqual([]);
});

test("an unchanged document costs a 304 and is the same object", async () => {
  const { client, requests } = await serving(json({ id: "a" }, 200, { etag: '"1"' }), (response) =>
    response.writeHead(304).end(),
  );
  const first = await client.getSweep("a");
  expect(await client.withSignal(new AbortController().signal).getSweep("a")).toBe(first);
  expect(requests.map(({ headers }) => headers["if-none-match"])).toEqual([undefined, '"1"']);
});

test("rates come whole, over every page, and cutoff 0 is a selector", async () => {
  const { client, requests } = await serving(
    json({ items: [1, 2], nextCursor: "x" }),
    json({ items: [3], nextCursor: null }),
  );
  expect(await client.getRates("a", { cutoff: 0 })).toEqual([1, 2, 3]);
  expect(requests[1].url).toBe("/v1/sweeps/a/rates?cutoff=0&cursor=x");
});

test("an analysis is asked for again while a worker computes it, but not while the store is down", async () => {
  const computing = unavailable([{ path: "worker", message: "is still computing." }]);
  const { client, requests } = await serving(
    computing,
    computing,
    json({ regime: "linear" }),
    unavailable([]),
  );
  expect(await client.getRegime("a")).toEqual({ regime: "linear" });
  await expect(client.getRegime("a")).rejects.toMatchObject({
    code: "unavailable",
    message: "Not now.",
  });
  expect(requests).toHaveLength(4);
});

test("a proxy's 504 is asked again where that is safe, but not for ever", async () => {
  const timedOut: Answer = (response) => response.writeHead(504).end("<html>");
  const { client, requests } = await serving(timedOut, json({ ok: 1 }), timedOut);
  expect(await client.getRegime("a")).toEqual({ ok: 1 });
  await expect(client.cancelSweep("a")).rejects.toThrow("504");
  expect(requests).toHaveLength(3);
  await expect(client.getRegime("b")).rejects.toThrow("504");
  expect(requests).toHaveLength(3 + 11);
});

test("what a proxy or another server answers becomes a coded error", async () => {
  const page =
    (status: number): Answer =>
    (response) =>
      response.writeHead(status).end("<html>");
  const { client } = await serving(page(502), page(200));
  await expect(client.getSweep("a")).rejects.toMatchObject({ code: "unavailable" });
  await expect(client.getSweep("a")).rejects.toThrow("did not answer with JSON");
  expect(() => createClient({ server: "localhost:3000" })).toThrow("is not a URL");
});

test("waiting for a sweep reports progress and outlasts an outage", async () => {
  const { client } = await serving(
    json({ status: "running" }),
    hangUp,
    hangUp,
    json({ status: "failed" }),
  );
  const seen: string[] = [];
  await client.waitForSweep("a", {
    onProgress: ({ status }) => seen.push(status),
    onAway: () => seen.push("away"),
  });
  expect(seen).toEqual(["running", "away", "failed"]);
});

test("a wait ends when patience runs out, or on an abort", async () => {
  const { client, url } = await serving(hangUp);
  await expect(client.waitForSweep("a", { patienceMs: 0 })).rejects.toThrow(`Cannot reach ${url}`);
  const stop = new AbortController();
  const waiting = client
    .withSignal(stop.signal)
    .waitForSweep("a", { onAway: () => stop.abort(new Error("enough")) });
  await expect(waiting).rejects.toThrow("enough");
});

test("after a hang-up an upload is sent again, but not a submission that would then run twice", async () => {
  const { client, requests } = await serving(hangUp, json({ name: "a" }), hangUp);
  expect(await client.addInstrument("a", new Uint8Array(9))).toEqual({ name: "a" });
  await expect(client.submitSweep({})).rejects.toMatchObject({ code: "unavailable" });
  expect(requests).toHaveLength(3);
});
