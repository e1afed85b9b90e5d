import { readFileSync, writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { launchChromium } from "../dashboard/browser.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { get } from "./http.ts";
import { breaches, type OpenApi, surfaceOf } from "./surface.ts";

const FIXTURE = new URL("./fixtures/surface.json", import.meta.url);
const promised = () => JSON.parse(readFileSync(FIXTURE, "utf8"));

let cluster: Cluster;
let openApi: OpenApi;

beforeAll(async () => {
  cluster = await startCluster({ workers: 0 });
  openApi = await get(cluster, "/openapi.json");
});

test("no promised route, parameter, field or default is gone", () => {
  const current = surfaceOf(openApi);
  expect(breaches(promised(), current)).toEqual([]);
  // PROMISE_API=1 adds what is new to the promise. Nothing takes from it.
  if (process.env.PROMISE_API) writeFileSync(FIXTURE, `${JSON.stringify(current, null, 2)}\n`);
});

test("that check passes additions, and fails removals and new demands", () => {
  const after = (change) => {
    const changed = structuredClone(openApi);
    const { get: list, post: submit } = changed.paths["/v1/sweeps"];
    const body = submit.requestBody?.content["application/json"].schema;
    const receipt = submit.responses[202].content?.["application/json"].schema;
    change({ paths: changed.paths, list, body, receipt });
    return breaches(promised(), surfaceOf(changed));
  };
  const colour = { type: "string" };
  expect(after(({ body }) => Object.assign(body.properties, { colour }))).toEqual([]);
  expect(after(({ paths }) => Object.assign(paths, { "/v1/new": paths["/healthz"] }))).toEqual([]);
  expect(after(({ paths }) => delete paths["/v1/series"].get)).toEqual(["GET /v1/series is gone"]);
  expect(after(({ receipt }) => delete receipt.properties.id)).toEqual([
    "POST /v1/sweeps lost: 202.id string",
  ]);
  expect(after(({ body }) => Object.assign(body.properties.datasets, { default: 5 }))).toEqual([
    "POST /v1/sweeps lost: body.datasets default 1000",
  ]);
  const demand = { in: "query", name: "colour", required: true, schema: colour };
  expect(after(({ list }) => list.parameters.push(demand))).toEqual([
    "GET /v1/sweeps now needs: query colour",
  ]);
});

test("every route has an operationId of its own", () => {
  const ids = Object.values(openApi.paths).flatMap((path) =>
    Object.values(path).map(({ operationId }) => operationId),
  );
  expect(ids).toEqual(expect.arrayContaining(["listSweeps", "getSweepLimits", "cancelStudy"]));
  expect(ids.filter((id, i) => !/^[a-z]\w+$/.test(id ?? "") || ids.indexOf(id) < i)).toEqual([]);
});

test("the guide names every route", () => {
  const guides = ["api", "schedules"].map((name) =>
    readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8"),
  );
  const unnamed = Object.keys(surfaceOf(openApi))
    .filter((route) => route !== "Problem")
    .filter((route) => !guides.join().includes(`\`${route.replace(/{(\w+)}/, ":$1")}\``));
  expect(unnamed).toEqual([]);
});

test("/docs works in a browser with no network, and can call the API", async () => {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    const complaints: string[] = [];
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("requestfailed", (request) => complaints.push(request.url()));
    await page.goto(`${cluster.url}/docs`);
    await page.getByText("Submit a sweep").click();
    await page.getByText("amplitudeNm").first().waitFor();
    await page.getByText("Submit a sweep").click();
    await page.getByText("List the newest version of each instrument").click();
    await page.getByRole("button", { name: "Try it out" }).click();
    await page.getByRole("button", { name: "Execute" }).click();
    await page.getByText("roman-like").first().waitFor();
    expect(complaints).toEqual([]);
  } finally {
    await browser.close();
  }
});
