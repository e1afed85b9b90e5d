import { beforeAll, describe, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { fluxfloor } from "../support/command.ts";
import { type Service, startService } from "../support/service.ts";
import { toySweep, uploadToy } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { call, get, logLines, problem } from "./http.ts";

const [WRITER, SECOND, BUSY, READER] = ["writer", "second", "busy", "reader"].map(
  (name) => `${name}-secret-token`,
);
const RATE_LIMIT = 150;
const bearer = (token: string) => ({ headers: { authorization: `Bearer ${token}` } });

let open: Cluster;
let guarded: Service;
/** Each operation under /v1, such as "GET /v1/sweeps/x". */
let routes: string[];

beforeAll(async () => {
  open = await startCluster({ workers: 0, env: { FLUXFLOOR_ALLOWED_HOSTS: "Lab.test" } });
  guarded = await startService("api", {
    ...open.env,
    FLUXFLOOR_API_TOKENS: `${WRITER}, ${SECOND},${BUSY}`,
    FLUXFLOOR_READ_TOKENS: READER,
    FLUXFLOOR_RATE_LIMIT: `${RATE_LIMIT}`,
    LOG_LEVEL: "debug",
  });
  await uploadToy(open.url);
  routes = Object.entries((await get(open, "/openapi.json")).paths)
    .filter(([path]) => path.startsWith("/v1/"))
    .flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${path.replace(/{.*}/, "x")}`),
    );
  expect(routes.length).toBeGreaterThan(30);
});

describe("with tokens", () => {
  test("every /v1 route needs one", async () => {
    for (const route of [...routes, "GET /%761/sweeps", `GET /v1/sweeps?token=${WRITER}`]) {
      const answer = await call(guarded, route);
      problem(answer, "unauthorized");
      expect(answer.headers["www-authenticate"]).toMatch(/^Bearer/);
    }
    expect((await call(guarded, "HEAD /v1/sweeps")).status).toBe(401);
  });

  test.each([
    "Bearer",
    "Bearer wrong",
    `Bearer ${WRITER.slice(0, -1)}`,
    `Bearer ${WRITER}x`,
    `Bearer ${WRITER.toUpperCase()}`,
    `Bearer ${WRITER}, ${SECOND}`,
    `Basic ${WRITER}`,
    WRITER,
  ])("%j is not one", async (authorization) => {
    problem(await call(guarded, "GET /v1/sweeps", { headers: { authorization } }), "unauthorized");
  });

  test("each API token writes, under any host name", async () => {
    for (const token of [WRITER, SECOND]) {
      const headers = { authorization: `bearer ${token}`, host: "fluxfloor.test" };
      const answer = await call(guarded, "POST /v1/sweeps", { body: toySweep(), headers });
      expect(answer.status).toBe(202);
    }
  });

  test("a read-only token reads, and changes nothing", async () => {
    expect((await call(guarded, "GET /v1/instruments/toy", bearer(READER))).status).toBe(200);
    for (const route of routes.filter((each) => !each.startsWith("GET"))) {
      problem(await call(guarded, route, bearer(READER)), "read-only");
    }
  });

  test("probes, metrics, the docs and the dashboard need none", async () => {
    for (const path of ["/healthz", "/readyz", "/metrics", "/openapi.json", "/docs", "/"]) {
      expect((await call(guarded, `GET ${path}`)).status, path).toBe(200);
    }
  });

  test("each has a rate limit of its own, and so do those who have none", async () => {
    for (const token of [BUSY, "wrong"]) {
      const send = () => call(guarded, "GET /v1/sweeps?limit=0", bearer(token));
      const answers = await Promise.all(Array.from({ length: RATE_LIMIT + 1 }, send));
      const refused = answers.filter(({ status }) => status === 429);
      if (token === BUSY) expect(refused).toHaveLength(1);
      expect(problem(refused[0], "rate-limited").detail).toContain("FLUXFLOOR_RATE_LIMIT");
      expect(Number(refused[0].headers["retry-after"])).toBeGreaterThan(0);
      expect((await call(guarded, "GET /v1/sweeps", bearer(WRITER))).status).toBe(200);
    }
  });

  test("the log says which was used, by the request's id, and holds no secret", async () => {
    const { headers } = await call(guarded, "GET /v1/sweeps", bearer(SECOND));
    const line = await waitFor("its log line", () =>
      logLines(guarded).find(({ requestId }) => requestId === headers["x-request-id"]),
    );
    expect(line).toMatchObject({ token: "api-2", path: "/v1/sweeps", status: 200 });
    expect(guarded.logs()).not.toMatch(/secret-token/i);
    expect(guarded.logs()).not.toContain(open.env.FLUXFLOOR_SERVICE_TOKEN);
  });
});

describe("without tokens", () => {
  test("listening beyond loopback is refused", async () => {
    const { code, stderr } = await fluxfloor(["api"], { ...open.env, HOST: "0.0.0.0", PORT: "0" });
    expect(code).not.toBe(0);
    expect(stderr).toContain("FLUXFLOOR_API_TOKENS");
  });

  test.each([
    { host: "rebound.test" },
    { host: "localhost.rebound.test:3000" },
    { host: "127.0.0.1.rebound.test" },
    { origin: "http://elsewhere.test" },
    { origin: "null" },
    { host: "localhost:3000", origin: "http://localhost:8888" },
    { "sec-fetch-site": "cross-site", "sec-fetch-dest": "image" },
    { "sec-fetch-site": "same-site", "sec-fetch-dest": "iframe" },
  ])("a request with %j is refused", async (headers) => {
    for (const route of ["GET /v1/sweeps", "GET /metrics", "POST /v1/instruments?name=a"]) {
      problem(await call(open, route, { headers }), "foreign-origin");
    }
    problem(await call(open, "POST /v1/sweeps", { headers, body: toySweep() }), "foreign-origin");
  });

  test.each([
    { host: "localhost:3000", origin: "http://localhost:3000", "sec-fetch-site": "same-origin" },
    { host: "[::1]:3000" },
    { host: "lab.test", origin: "https://lab.test" },
    { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" },
  ])("a request with %j is answered", async (headers) => {
    expect((await call(open, "GET /v1/sweeps", { headers })).status).toBe(200);
  });
});

test("pages, documents and errors carry a strict policy, and invite no other origin", async () => {
  for (const path of ["/", "/v1/sweeps", "/nowhere"]) {
    const { headers } = await call(open, `GET ${path}`);
    expect(headers["content-security-policy"]).toMatch(
      /default-src 'self'.*frame-ancestors 'none'/,
    );
    expect(headers["content-security-policy"]).not.toMatch(/unsafe|http|\*/);
    expect(headers["x-content-type-options"]).toBe("nosniff");
    expect(headers["access-control-allow-origin"]).toBeUndefined();
  }
});
