import { type Client, createClient } from "@fluxfloor/client";
import { quoted } from "@fluxfloor/report";
import { digitsOf } from "@fluxfloor/report/numbers";
import { parse } from "csv-parse/sync";
import type { Page } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { startService } from "../support/service.ts";
import { toySweep, uploadToy } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { field } from "./form-steps.ts";
import { numberOf, readPlot } from "./read-plot.ts";
import { downloadFrom, rowsOf, seriousFindings, settled, visit, withChromium } from "./visit.ts";

let cluster: Cluster;
let client: Client;
withChromium();

beforeAll(async () => {
  cluster = await startCluster();
  client = createClient({ server: cluster.url });
  await uploadToy(cluster.url);
});

const LOG_LOG = { x: "log", y: "log" } as const;
const ENDLESS = { datasets: 5_000_000, batchSize: 2000 };

const idOnPage = (page: Page) => page.url().split("/sweeps/")[1];

function expectNear(actual: number[], expected: (number | null)[], share: number) {
  expect(actual).toHaveLength(expected.length);
  expect(actual.length).toBeGreaterThan(0);
  for (const [index, value] of actual.entries()) {
    expect(Math.abs(value / Number(expected[index]) - 1)).toBeLessThan(share);
  }
}

test("a sweep from the form finishes on the page, and the page shows the API's numbers", async () => {
  const page = await visit(`${cluster.url}/#/new`);
  await page.getByLabel("Start from").selectOption("contrast-curve");
  await page.getByLabel("Instrument").selectOption("toy");
  await page.getByLabel("Amplitude (nm RMS)").fill("1");
  await page.getByLabel("Look for them").selectOption("list");
  await page.getByLabel("Separation (λ/D)").fill("2");
  for (const _ of [0, 1]) await page.getByRole("button", { name: "Add a detector" }).click();
  await page
    .getByRole("group", { name: "Detector 2" })
    .getByLabel("Kind")
    .selectOption("projection");
  await page.getByLabel("Cutoffs").pressSequentially("0..3, 5, 10");
  const shown = JSON.parse(await page.getByLabel("The request as JSON").inputValue());

  cluster.workers[0].freeze();
  const [request] = await Promise.all([
    page.waitForRequest((sent) => sent.method() === "POST"),
    page.getByLabel("Cutoffs").press("Enter"),
  ]);
  await page
    .getByText("as soon as the first batch is in")
    .waitFor()
    .finally(cluster.workers[0].thaw);
  expect(request.postDataJSON()).toEqual(shown);
  await settled(page, "completed");
  await page.getByText("Provisional").waitFor({ state: "detached" });

  const id = idOnPage(page);
  const { limits, best } = await client.getLimits(id);
  const [raw, ...linear] = limits;
  expect(linear.map(({ cutoff }) => cutoff)).toEqual([0, 1, 2, 3, 5, 10]);
  const rows = await rowsOf(page, "Best limits");
  expect(rows.map((row) => numberOf(row[1]))).toEqual(
    best.map(quoted).map((limit) => Number(limit.fluxRatio?.toPrecision(digitsOf(limit)))),
  );
  expect(rows[1][4]).toBe(
    `${(Number(raw.fluxRatio) / Number(best[1].heldOutFluxRatio)).toPrecision(2)}× over raw`,
  );

  const figure = page.locator('[data-figure^="limit-by-cutoff"]');
  const markers = await readPlot(figure, ".limits path", LOG_LOG);
  expectNear(
    markers.map(({ y }) => y),
    linear.map(({ fluxRatio }) => fluxRatio),
    1e-6,
  );
  expectNear(
    markers.slice(1).map(({ x }) => x),
    [1, 2, 3, 5, 10],
    1e-6,
  );
  expectNear(
    (await readPlot(figure, ".level line", LOG_LOG)).map(({ y }) => y),
    [raw.fluxRatio],
    1e-6,
  );

  const csv = await downloadFrom(figure.getByRole("button", { name: "CSV" }));
  const saved: Record<string, string>[] = parse(csv.bytes, { columns: true });
  expect(saved.map((row) => Number(row.fluxRatio))).toEqual(
    [...linear, raw].map(({ fluxRatio }) => fluxRatio),
  );
  const svg = await downloadFrom(figure.getByRole("button", { name: "SVG" }));
  expect(svg.name).toBe("limit-by-cutoff-per-observable-2-0.svg");
  expect(svg.bytes.toString()).toContain("Detection limit (flux ratio)");

  await page.getByRole("link", { name: "Rates and ROC" }).click();
  await page.getByLabel("Cutoff", { exact: true }).selectOption("3");
  await page.reload();
  await settled(page, "linear, cutoff 3");
  const chosen = await client.getRoc(id, linear[3]);
  const rocs = [chosen, await client.getRoc(id, raw, chosen.fluxRatio)];
  const points = rocs.flatMap(({ curve }) => curve.filter(({ fpr }) => fpr > 0));
  const vertices = await readPlot(page.locator('[data-figure^="roc"]'), ".roc path", {
    x: "log",
    y: "linear",
  });
  expectNear(
    vertices.map(({ x }) => x),
    points.map(({ fpr }) => fpr),
    1e-4,
  );
  expectNear(
    vertices.map(({ y }) => 1 + y),
    points.map(({ tpr }) => 1 + tpr),
    1e-4,
  );
  expect(await page.locator(".rates rect").count()).toBe(
    (await client.getRates(id, { detector: "linear" })).length,
  );
});

test("the API's errors appear at their fields, and broken JSON is not sent", async () => {
  const page = await visit(`${cluster.url}/#/new?preset=contrast-curve&instrument=toy`, {
    expected: /status of 400/,
  });
  const run = page.getByRole("button", { name: "Run sweep" });
  const notesOf = async (path: string) =>
    page.locator(`[id="${await field(page, path).getAttribute("aria-describedby")}"]`).innerText();
  await field(page, "datasets").fill("many");
  await field(page, "noise.amplitudeNm").fill("");
  await run.click();
  await page.locator('[name="noise.amplitudeNm"][aria-invalid="true"]:focus').waitFor();
  expect(await notesOf("datasets")).toContain("number");
  expect(await notesOf("noise.amplitudeNm")).toContain("is required");
  expect(await seriousFindings(page)).toEqual([]);

  const json = page.getByLabel("The request as JSON");
  await json.fill(JSON.stringify(toySweep({ companions: [{ separation: 5.2 }] })));
  expect(await field(page, "companions[0].separation").inputValue()).toBe("5.2");
  await run.click();
  await page.getByRole("group", { name: "Companion 1" }).getByText("no PSF near 5.2").waitFor();

  await json.fill('{"detectors": 5, "companions": [null], "noise": []}');
  await json.fill("{");
  expect(await json.evaluate((area: HTMLTextAreaElement) => area.form?.checkValidity())).toBe(
    false,
  );
});

test("a running sweep fills in, and can be cancelled, run again with changes and deleted", async () => {
  const { id } = await client.submitSweep(toySweep({ name: "endless", ...ENDLESS }));
  const page = await visit(`${cluster.url}/#/sweeps/${id}`);
  await settled(page, "Provisional");
  await page.getByText(/datasets, .* left/).waitFor();
  const notice = page.locator(".notice", { hasText: "Provisional" });
  const before = await notice.innerText();
  await waitFor("more datasets", async () => (await notice.innerText()) !== before);
  const early = await downloadFrom(page.getByRole("button", { name: "SVG of Best limits" }));
  expect(early.name).toBe("best-limits-2-0-provisional.svg");

  await page.getByRole("link", { name: "Sweeps", exact: true }).click();
  await page.getByLabel("Search").fill("endl");
  await page.waitForURL(/search=endl/);
  await page.getByRole("button", { name: "Cancel endless" }).click();
  await page.getByRole("cell", { name: "cancelled" }).waitFor();
  expect((await rowsOf(page, "Sweeps")).map(([name]) => name)).toEqual(["endless"]);

  await page.getByRole("link", { name: "Run again" }).click();
  await field(page, "datasets").fill("2000");
  await page.getByRole("button", { name: "Run sweep" }).click();
  await settled(page, "completed");
  const again = idOnPage(page);
  expect((await client.getSweep(again)).spec).toEqual({
    ...(await client.getSweep(id)).spec,
    datasets: 2000,
  });

  const { best } = await client.getLimits(again);
  expect((await client.listSweeps({ search: again })).items[0].bestLimit).toEqual(
    best.toSorted((a, b) => Number(a.fluxRatio) - Number(b.fluxRatio))[0],
  );

  await page.getByRole("button", { name: "Delete" }).click();
  await page.waitForURL(/#\/sweeps$/);
  await expect(client.getSweep(again)).rejects.toMatchObject({ code: "not-found" });
});

test("with every cutoff, the curve has them all and the heat map fetches only some", async () => {
  const { id } = await client.submitSweep(
    toySweep({ detectors: [{ kind: "projection", response: "linear", cutoffs: "all" }] }),
  );
  await client.waitForSweep(id);
  const limits = (await client.getLimits(id)).limits;
  const page = await visit(`${cluster.url}/#/sweeps/${id}`);
  await settled(page, "Limit against cutoff");
  const line = await readPlot(
    page.locator('[data-figure^="limit-by-cutoff"]'),
    '[data-mark="line"] path',
    LOG_LOG,
  );
  expectNear(
    line.map(({ y }) => y),
    limits.slice(1).map(({ fluxRatio }) => fluxRatio),
    1e-3,
  );

  const asked: string[] = [];
  page.on("request", (request) => request.url().includes("/rates") && asked.push(request.url()));
  await page.getByRole("link", { name: "Rates and ROC" }).click();
  await settled(page, `of the ${limits.length} cutoffs are shown`);
  expect(asked.filter((url) => !url.includes("cutoff="))).toEqual([]);
  expect(asked.length).toBeLessThan(limits.length / 2);
});

test("the page polls with ETags, says when the server is away, and recovers", async () => {
  const page = await visit(`${cluster.url}/#/sweeps?search=comeback`, {
    expected: /ERR_CONNECTION|ERR_EMPTY|status of 503/,
  });
  await page.waitForResponse((response) => response.status() === 304);
  await cluster.api.kill();
  await page.getByText("The server is away").waitFor().finally(cluster.api.start);
  await client.submitSweep(toySweep({ name: "comeback" }));
  await page.getByRole("link", { name: "comeback", exact: true }).waitFor();
  await expect
    .poll(() => page.getByText("The server is away").count(), { timeout: 30_000 })
    .toBe(0);
});

test("a server with tokens gets a prompt, and a token that only reads is told so", async () => {
  const [writer, reader] = ["w".repeat(32), "r".repeat(32)];
  const guarded = await startService("api", {
    ...cluster.env,
    FLUXFLOOR_API_TOKENS: writer,
    FLUXFLOOR_READ_TOKENS: reader,
  });
  const page = await visit(`${guarded.url}/#/new?preset=contrast-curve&instrument=toy`, {
    expected: /status of 40[13]/,
  });
  const enter = async (token: string) => {
    await page.getByLabel("Token").fill(token);
    await page.keyboard.press("Enter");
  };
  await enter("wrong");
  await page.getByText("did not accept that token").waitFor();
  expect(await seriousFindings(page)).toEqual([]);

  await enter(reader);
  await page.getByRole("button", { name: "Run sweep" }).click();
  await page.getByRole("alert").getByText(/read/).waitFor();
  expect(await page.getByLabel("The request with curl").inputValue()).not.toContain(reader);

  await page.getByRole("button", { name: "Forget token" }).click();
  await enter(writer);
  await page.getByRole("link", { name: "Instruments" }).click();
  await page.reload();
  await page.getByRole("link", { name: "toy" }).click();
  const { bytes } = await downloadFrom(page.getByRole("button", { name: "Download as FITS" }));
  expect(bytes.toString("latin1", 0, 6)).toBe("SIMPLE");
});

test("a study from the form fills in, and is plotted and listed in place of its sweeps", async () => {
  const page = await visit(`${cluster.url}/#/studies/new`, { expected: /400/ });
  const sweep = toySweep({ detectors: [{ kind: "raw" }], datasets: 600 });
  await page.getByLabel("The request as JSON").fill(JSON.stringify({ name: "<i>a</i>", sweep }));
  await page.getByRole("button", { name: "Add a field" }).click();
  await field(page, "vary[0].path").selectOption("noise.amplitudeNm");
  await field(page, "vary[0].values").fill("1, -1");
  await page.getByRole("button", { name: "Run study" }).click();
  await page.locator(".field-error", { hasText: "with “Amplitude (nm RMS)” = -1" }).waitFor();
  await field(page, "vary[0].values").fill("1 to 100 in 3 steps");
  await page.getByRole("button", { name: "Run study" }).click();
  await settled(page, "completed");
  await page.getByText("Provisional").waitFor({ state: "detached" });

  const { items } = await client.getStudyResults(page.url().split("/studies/")[1]);
  const points = await readPlot(page.locator('[data-figure^="limit-at"]'), ".points > *", LOG_LOG);
  expectNear(
    points.flatMap(({ x, y }) => [x, y]),
    items.flatMap(({ fluxRatio }, at) => [10 ** at, fluxRatio]),
    0.02,
  );
  expect(await rowsOf(page, "Results")).toHaveLength(3);

  await page.getByRole("link", { name: "Sweeps", exact: true }).click();
  await page.getByRole("link", { name: "3 sweeps" }).waitFor();
  expect(await page.getByText("<i>a</i>: noise").count()).toBe(0);
  await page.getByRole("link", { name: "3 sweeps" }).click();
  await page.getByText("<i>a</i>: noise.amplitudeNm = 100").waitFor();
});
