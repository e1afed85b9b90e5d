import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Client, createClient } from "@fluxfloor/client";
import { type SweepInput, sweepSchema } from "@fluxfloor/contracts";
import { writeNpy } from "@fluxfloor/formats";
import { buildReport, type ReportFile } from "@fluxfloor/report";
import { parse } from "csv-parse/sync";
import { strFromU8, unzipSync } from "fflate";
import { parseHTML } from "linkedom";
import { beforeAll, describe, expect, test } from "vitest";
import { startCluster } from "../support/cluster.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { toyBytes, toyFile, toySweep } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { numberOf, readPlot } from "./read-plot.ts";
import {
  downloadFrom,
  FORMULA,
  MARKUP,
  rowsOf,
  seriousFindings,
  settled,
  visit,
  withChromium,
} from "./visit.ts";

let url: string;
let client: Client;
let id: string;
let drifted: string;
withChromium();

const SCHEDULE = `a/b?${MARKUP}`;
const PATH_LIKE = '../../x&"\uffff';
const { document } = parseHTML("<!doctype html><html><body></body></html>");

/** Every name in it would do harm if it were taken for markup, a formula or a path. */
const SWEEP = toySweep({
  name: MARKUP,
  instrument: MARKUP,
  companions: "all",
  detectors: [
    { kind: "raw", name: FORMULA },
    { kind: "projection", name: MARKUP, response: "linear", cutoffs: [0, 2, 5, 30] },
    { kind: "projection", name: PATH_LIKE, response: "random", cutoffs: [5] },
    { kind: "covariance", name: "red" },
  ],
});

async function runNow(): Promise<string> {
  const { sweepId } = await client.runSchedule(SCHEDULE);
  await waitFor(
    "a verdict",
    async () => (await client.listRuns(SCHEDULE)).items[0].verdict !== "pending",
  );
  return sweepId as string;
}

async function finished(sweep: SweepInput): Promise<string> {
  return (await client.waitForSweep((await client.submitSweep(sweep)).id)).id;
}

beforeAll(async () => {
  ({ url } = await startCluster());
  client = createClient({ server: url });
  await client.addInstrument(MARKUP, toyBytes());
  await client.putSchedule(SCHEDULE, { cron: "0 0 29 2 *", sweep: SWEEP });
  id = await runNow();
  await client.addInstrument(MARKUP, toyBytes({ sensitivityScale: 1.3 }));
  drifted = await runNow();
});

test("a user's frames are scored on the page, which leads with a misfit", async () => {
  const data = new Float64Array(20 * 225).map((_, i) => 1e-4 * (2 + Math.sin(i * i)));
  const page = await visit(`${url}/#/sweeps/${id}/score`);
  const file = scratchFile("counts.npy", writeNpy({ shape: [20, 15, 15], data }));
  await page.getByLabel("Frames", { exact: true }).setInputFiles(file);
  await page.getByRole("button", { name: "Score", exact: true }).click();
  const scores = page.getByRole("region", { name: "Scores" });
  expect(await scores.getByRole("alert").textContent()).toMatch(
    /^These frames do not fit.*starPeak/,
  );
  expect(await scores.getByRole("row").count()).toBe(21);
  expect(await seriousFindings(page)).toEqual([]);
});

test("each view has its URL, keeps names as text, fits a phone and passes axe in light and dark", {
  timeout: 400_000,
}, async () => {
  const views = {
    sweeps: MARKUP,
    new: "Target and Monte Carlo",
    [`sweeps/${id}`]: "Limit against cutoff",
    [`sweeps/${id}/detection`]: `${PATH_LIKE}, cutoff 5`,
    [`sweeps/${id}/map`]: `Sensitivity map of ${MARKUP}`,
    [`sweeps/${id}/frames`]: "Regime: linear",
    [`sweeps/${id}/responses`]: "Principal angles to",
    [`sweeps/${id}/score`]: "Score your own frames",
    [`sweeps/${id}/details`]: "Instrument digest",
    [`compare?a=${id}&b=${drifted}`]: `digests.instruments.${MARKUP}`,
    instruments: MARKUP,
    [`instruments/${encodeURIComponent(MARKUP)}`]: `Dark hole of ${MARKUP}`,
    schedules: SCHEDULE,
    [`schedules/${encodeURIComponent(SCHEDULE)}`]: "History of the limits",
  };
  const page = await visit(`${url}/#/nowhere`);
  await settled(page, "There is no such page");
  for (const [address, text] of Object.entries(views)) {
    await page.emulateMedia({ colorScheme: "light" });
    await page.setViewportSize({ width: 1200, height: 800 });
    await page.goto(`${url}/#/nowhere`);
    await page.goto(`${url}/#/${address}`);
    await settled(page, text);
    expect(await page.locator("main img").count(), address).toBe(0);
    expect(await seriousFindings(page), address).toEqual([]);
    await page.emulateMedia({ colorScheme: "dark" });
    await page.setViewportSize({ width: 360, height: 740 });
    expect(await seriousFindings(page), address).toEqual([]);
    expect(await page.evaluate("document.documentElement.scrollWidth"), address).toBe(360);
  }
});

test("the contrast curve and a schedule's history plot the API's limits", async () => {
  const scales = { x: "linear", y: "log" } as const;
  const digits = (value: number | null) => value?.toPrecision(6);
  const page = await visit(`${url}/#/sweeps/${id}/map`);
  await settled(page, "Sensitivity map");
  const curve = await readPlot(
    page.locator('[data-figure="contrast-curve"]'),
    ".points > *",
    scales,
  );
  const expected = await client.getContrastCurve(id);
  expect(curve.map(({ x, y }) => [x, y].map(digits))).toEqual(
    expected.map(({ separation, heldOutFluxRatio }) => [separation, heldOutFluxRatio].map(digits)),
  );

  await page.goto(`${url}/#/schedules/${encodeURIComponent(SCHEDULE)}?at=3_90`);
  await settled(page, "History of the limits at 3 λ/D, 90°");
  const history = await readPlot(page.locator('[data-figure^="history"]'), ".points > *", scales);
  const runs = await Promise.all([id, drifted].map((sweep) => client.getLimits(sweep)));
  const [first, second] = runs.map(({ best }) =>
    best.filter((limit) => limit.separation === 3 && limit.angleDeg === 90),
  );
  expect(history.map(({ y }) => digits(y))).toEqual(
    first
      .flatMap((limit, index) => [limit, second[index]])
      .map(({ heldOutFluxRatio }) => digits(heldOutFluxRatio)),
  );
});

test("a drift names its cells and its cause, and a person can accept it", async () => {
  const page = await visit(`${url}/#/schedules/${encodeURIComponent(SCHEDULE)}`);
  await settled(page, "moved beyond the tolerance");
  const [{ moved }] = (await client.listRuns(SCHEDULE)).items;
  const [largest] = await rowsOf(page, "Limits that moved");
  expect(numberOf(largest[5].replace("%", "")) / 100).toBeCloseTo(
    Math.max(...moved.map(({ change }) => change ?? 0)),
    1,
  );
  expect((await rowsOf(page, "Differences from the baseline"))[0][0]).toContain("instrument");

  await page.getByRole("button", { name: "Accept as baseline" }).press("Enter");
  await waitFor(
    "the new baseline",
    async () => (await client.getSchedule(SCHEDULE)).baselineSweepId === drifted,
  );
  await page.getByRole("button", { name: "Run now" }).press("Enter");
  await page.getByRole("cell", { name: "pass", exact: true }).waitFor();
});

test("the form has every field of a sweep", async () => {
  const page = await visit(`${url}/#/new`);
  // A visit hides the fields that it replaces, and a list shows fields only once it has an item.
  await page.getByRole("combobox", { name: "Visit", exact: true }).selectOption({ index: 0 });
  await page.getByRole("button", { name: /^Add.* detector/i }).click();
  expect(await seriousFindings(page)).toEqual([]);
  const shown = await page
    .locator("form [name]")
    .evaluateAll((fields) => fields.map((field) => field.getAttribute("name")?.split(/\W/)[0]));
  expect(Object.keys(sweepSchema.shape).filter((name) => !shown.includes(name))).toEqual([]);
});

test("the form saves a schedule, and shows a refusal at its field", async () => {
  const page = await visit(`${url}/#/schedules`, { expected: /status of 40[04]/ });
  await page.getByRole("link", { name: "New schedule" }).click();
  await page.getByLabel("The request as JSON").fill(JSON.stringify(SWEEP));
  await page.getByLabel("Schedule name").fill("leap day");
  await page.getByLabel("When, as cron").fill("never");
  await page.getByRole("button", { name: "Save schedule" }).click();
  await page.locator('[name="cron"][aria-invalid="true"]').fill("0 0 29 2 *");
  await page.getByRole("button", { name: "Save schedule" }).click();
  await settled(page, "It has not run yet");
  expect(await client.getSchedule("leap day")).toMatchObject({ cron: "0 0 29 2 *", sweep: SWEEP });
});

test("an instrument is uploaded from the page, and a file that is none is refused in words", async () => {
  const page = await visit(`${url}/#/instruments`, { expected: /status of 4(15|22)/ });
  const form = page.getByRole("group", { name: "Upload an instrument" });
  await form.getByLabel("File", { exact: true }).setInputFiles(scratchFile("notes.txt", "hello"));
  await form.getByRole("button", { name: "Upload" }).click();
  await form.getByRole("alert").getByText(/npz/i).waitFor();
  await form.getByLabel("File", { exact: true }).setInputFiles(toyFile());
  await form.getByRole("button", { name: "Upload" }).click();
  await settled(page, "Dark hole of toy");

  const rings = await readPlot(page.locator("figure"), ".positions circle", {
    x: "linear",
    y: "linear",
  });
  const places = rings.map(({ x, y }) =>
    [Math.hypot(x, y), ((Math.atan2(y, x) * 180) / Math.PI + 360.0001) % 360].map((value) =>
      value.toFixed(2),
    ),
  );
  const { positions } = await client.getInstrument("toy");
  expect(places).toEqual(
    positions.map(({ separation, angleDeg }) => [separation.toFixed(2), angleDeg.toFixed(2)]),
  );
});

test("an instrument and a series are deleted on the page, but not while a sweep uses them", async () => {
  await client.addInstrument("spare", toyBytes({ sensitivityScale: 2 }));
  await client.addSeries("drift", Buffer.from("Z4,Z5\n1,2\n3,4\n"), { unit: "nm" });
  const user = await finished(toySweep({ instrument: "spare" }));
  const page = await visit(`${url}/#/instruments/spare`, { expected: /status of 409/ });
  await page.getByRole("button", { name: "Delete spare" }).click();
  await page.getByRole("alert").getByText(user).waitFor();
  await client.deleteSweep(user);
  await page.getByRole("button", { name: "Delete spare" }).click();
  await page.getByRole("button", { name: "Delete drift" }).click();
  await page.getByText("There are none yet. A drift series").waitFor();
  expect((await client.listInstruments()).map(({ name }) => name)).not.toContain("spare");
  expect(await client.listSeries()).toEqual([]);
});

describe("the report", () => {
  let files: ReportFile[];
  const text = (name: string) =>
    strFromU8(files.find((file) => file.name === name)?.bytes as Uint8Array);
  beforeAll(async () => {
    files = await buildReport(client, id, document);
  });

  test("has every figure of the paper, under plain and distinct names", () => {
    const names = files.map(({ name }) => name);
    expect(names.filter((name) => !/^[a-z0-9][a-z0-9.-]*$/.test(name))).toEqual([]);
    expect(new Set(names).size).toBe(names.length);
    const figures =
      "limit-by-cutoff tpr histograms roc contrast-curve map example-frames response-check regime singular-values singular-modes principal-angles";
    for (const figure of figures.split(" "))
      expect(names).toContainEqual(expect.stringMatching(`^${figure}.*\\.svg$`));
    expect(parse(text("contrast-curve.csv"), { columns: true })).toHaveLength(8);
    expect(/<h3>(.*?)<\/h3>/.exec(text("report.html"))?.[1]).toBe("Contrast curve");
    expect(text("map-red.fits")).toMatch(/^SIMPLE/);
    expect(text("report.html")).not.toContain("Not drawn");
  });

  test("holds the API's numbers, with no formula in a table", async () => {
    const [limits, rates] = [await client.getLimits(id), await client.getRates(id)];
    expect(JSON.parse(text("limits.json"))).toEqual(limits);
    expect(JSON.parse(text("rates.json")).items).toEqual(rates);
    for (const [name, items] of Object.entries({
      limits: limits.limits,
      best: limits.best,
      rates,
    })) {
      const rows: Record<string, string>[] = parse(text(`${name}.csv`), {
        columns: true,
        bom: true,
      });
      expect(rows.map(({ fluxRatio }) => Number(fluxRatio))).toEqual(
        items.map(({ fluxRatio }) => fluxRatio),
      );
      if (name !== "rates") {
        const heldOut = rows.map(({ heldOutHigh }) => heldOutHigh).filter(Boolean);
        expect(heldOut.map(Number)).toEqual(limits.best.map(({ heldOutHigh }) => heldOutHigh));
      }
      expect(rows[0].detector).toBe(`'${FORMULA}`);
    }
    expect(JSON.parse(text("manifest.json"))).toEqual(await client.getManifest(id));
  });

  test("opens from a lone file with names as text, and its SVG files are well formed", async () => {
    const path = join(scratchFolder(), "report.html");
    writeFileSync(path, text("report.html"));
    const page = await visit(pathToFileURL(path).href);
    expect(await page.getByRole("heading", { level: 1 }).innerText()).toBe(MARKUP);
    expect(await page.locator("img, script").count()).toBe(0);
    const drawings = files
      .filter(({ name }) => name.endsWith(".svg"))
      .map(({ name }) => text(name));
    expect(await page.locator("figure > svg").count()).toBe(drawings.length);
    expect(await seriousFindings(page)).toEqual([]);
    const faults = await page.evaluate(
      (sources) =>
        sources.map(
          (source) =>
            new DOMParser()
              .parseFromString(source, "image/svg+xml")
              .querySelector("parsererror, img")?.outerHTML,
        ),
      drawings,
    );
    expect(faults.filter(Boolean)).toEqual([]);
  });

  test("downloads from the page as a zip of the same files", async () => {
    const page = await visit(`${url}/#/sweeps/${id}`);
    const { name, bytes } = await downloadFrom(
      page.getByRole("button", { name: "Download report" }),
    );
    expect(name).toBe(`report-img-src-x-onerror-alert-1-${id.slice(0, 8)}.zip`);
    const unpacked = unzipSync(bytes);
    expect(Object.keys(unpacked)).toEqual(files.map((file) => file.name));
    expect(strFromU8(unpacked["limits.csv"])).toBe(text("limits.csv"));
  });

  test.each<[string, Partial<SweepInput>]>([
    [
      "photon noise",
      { datasets: 300, photons: { peakPerFrame: 1e12 }, fluxRatios: [1e-9, 1e-7, 1e-5] },
    ],
    ["direct sampling", { sampling: "direct", detectors: [{ kind: "covariance" }] }],
    [
      "no wavefront error",
      {
        noise: { kind: "power-law", amplitudeNm: 0 },
        photons: { peakPerFrame: 1e3 },
        datasets: 300,
      },
    ],
  ])("is made for a sweep with %s", async (_, changes) => {
    const [html] = await buildReport(
      client,
      await finished(toySweep({ instrument: MARKUP, ...changes })),
      document,
    );
    expect(strFromU8(html.bytes)).toContain("ROC curves for");
    expect(strFromU8(html.bytes).replace(/base64,[^"]*/g, "")).not.toMatch(
      /NaN|Infinity|undefined/,
    );
  });

  test("is refused while the sweep runs, and says so when it rests on part of one", async () => {
    const running = (
      await client.submitSweep(toySweep({ instrument: MARKUP, datasets: 5_000_000 }))
    ).id;
    await waitFor("provisional limits", async () => (await client.getLimits(running)).datasets > 0);
    await expect(buildReport(client, running, document)).rejects.toMatchObject({
      code: "conflict",
    });
    await client.cancelSweep(running);
    const [html] = await buildReport(client, running, document);
    expect(strFromU8(html.bytes)).toContain("These limits are provisional. The sweep is cancelled");
    expect(strFromU8(html.bytes)).toContain("Provisional: Best limits");
  });
});
