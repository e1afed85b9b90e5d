// Pages that once said the opposite of the truth.
import { type Client, createClient } from "@fluxfloor/client";
import type { Run, SweepInput } from "@fluxfloor/contracts";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { writeNpy } from "@fluxfloor/formats";
import { parse } from "csv-parse/sync";
import { unzipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { startCluster } from "../support/cluster.ts";
import { fluxfloor } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";
import { toyBytes, toySweep } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { downloadFrom, rowsOf, settled, visit, withChromium } from "./visit.ts";

let url: string;
let client: Client;
withChromium();

const RAW = toySweep({ datasets: 300, detectors: [{ kind: "raw" }] });

beforeAll(async () => {
  ({ url } = await startCluster());
  client = createClient({ server: url });
  await client.addInstrument("toy", toyBytes());
});

async function finished(sweep: SweepInput): Promise<string> {
  return (await client.waitForSweep((await client.submitSweep(sweep)).id)).id;
}

function put(name: string, sweep: SweepInput) {
  return client.putSchedule(name, { cron: "0 0 29 2 *", sweep });
}

async function runNow(name: string): Promise<Run> {
  await client.runSchedule(name);
  return waitFor("a verdict", async () => {
    const [run] = (await client.listRuns(name)).items;
    return run.verdict !== "pending" && run;
  });
}

test("a planet is shown though the sweep's p-values cannot reach 0.01, until other frames are chosen", async () => {
  const rows = Array.from({ length: 1240 }, (_, t) => `${Math.sin(t * t)},${Math.cos(t ** 3)}`);
  await client.addSeries("short", Buffer.from(`Z4,Z5\n${rows.join("\n")}\n`), { unit: "nm" });
  const id = await finished({ ...RAW, noise: { kind: "series", series: "short" } });
  const toy = toyInstrument();
  const data = Float64Array.from({ length: 20 * 225 }, (_, i) => {
    const [row, pixel] = [rows[Math.floor(i / 225)].split(",").map(Number), i % 225];
    const [re, im] = ["re", "im"].map((part) =>
      row.reduce(
        (sum, nm, column) => sum + nm * toy.sensitivity[part][(3 + column) * 225 + pixel],
        toy.field[part][pixel],
      ),
    );
    return re ** 2 + im ** 2 + 1e-8 * toy.psfs[pixel];
  });
  const cube = writeNpy({ shape: [20, 15, 15], data });
  const page = await visit(`${url}/#/sweeps/${id}/score`);
  const frames = page.getByLabel("Frames", { exact: true });
  await frames.setInputFiles(scratchFile("planet.npy", cube));
  await page.getByRole("button", { name: "Score", exact: true }).click();
  const scores = page.getByRole("region", { name: "Scores" });
  const text = await scores.textContent();
  expect(text).toMatch(/p-values cannot go below 0\.019/);
  expect(text).toMatch(/planet\.npy.*The best position is 2 λ\/D, 0°/);
  expect(text).not.toContain("Nothing stands out");
  const command = await fluxfloor(["detect", id, scratchFile("planet.npy", cube), "--server", url]);
  expect(command.stderr).toMatch(/cannot go below 0\.019.* reach that lowest p-value at 2 λ\/D/);
  expect(command.stdout).toContain("The best position is 2 λ/D, 0°");

  await page.getByRole("link", { name: "Details" }).click();
  await scores.waitFor({ state: "hidden" });
  await page.getByRole("link", { name: "Your frames" }).click();
  expect(await scores.textContent()).toBe(text);
  await frames.setInputFiles(scratchFile("other.npy", cube));
  await scores.waitFor({ state: "detached" });

  const halves = ["before", "after"].map((name, half) =>
    scratchFile(
      `${name}.npy`,
      writeNpy({ shape: [10, 15, 15], data: data.slice(2250 * half, 2250 * (half + 1)) }),
    ),
  );
  await frames.setInputFiles(halves);
  await page.getByRole("button", { name: "Move before.npy up" }).click();
  await page.getByRole("button", { name: "Score", exact: true }).click();
  expect(await scores.textContent()).toContain("in this order: before.npy, after.npy");
});

test("a schedule's card shows the newest run's failure, and not an older pass", async () => {
  await client.addInstrument("shrinks", toyBytes());
  const detectors = [{ kind: "projection", response: "linear", modes: 15, cutoffs: [2] }];
  await put("fails", { ...RAW, instrument: "shrinks", detectors });
  await runNow("fails");
  expect((await runNow("fails")).verdict).toBe("pass");
  await client.addInstrument("shrinks", toyBytes({ modes: 10 }));
  await runNow("fails");
  const page = await visit(`${url}/#/schedules/fails`);
  const card = page.locator("section", { hasText: "The run of" });
  expect(await card.textContent()).toMatch(/UTC: failed.*10 modes/);
});

test("a dropped detector is drift, which is kept through two changes of baseline", async () => {
  await put("drops", { ...RAW, detectors: [{ kind: "raw" }, { kind: "covariance" }] });
  const first = await runNow("drops");
  await put("drops", RAW);
  expect(await runNow("drops")).toMatchObject({
    verdict: "drift",
    moved: [{ detector: "covariance", current: null, absentFrom: "current" }],
  });
  const page = await visit(`${url}/#/schedules/drops`);
  const questions: string[] = [];
  page.on("dialog", (dialog) => questions.push(dialog.message()));
  await settled(page, "1 limit of the baseline missing");
  expect((await rowsOf(page, "Limits that moved"))[0]).toContain("not in the sweep");
  const verdicts = async () => (await rowsOf(page, "Runs")).map((row) => row[1]).join();
  const runs = page.getByRole("table", { name: "Runs" }).locator("tbody tr");
  for (const [row, expected] of ["baseline,baseline", "drift,baseline"].entries()) {
    await runs.nth(row).getByRole("button", { name: "Accept as baseline" }).click();
    await waitFor(expected, async () => (await verdicts()) === expected);
  }
  expect(questions).toEqual([expect.stringContaining("(drift)"), expect.any(String)]);

  await runs.first().getByRole("button", { name: "Accept as baseline" }).click();
  await runs.first().getByText("The present baseline").waitFor();
  await client.deleteSweep(first.sweepId);
  await runs.last().getByText("its sweep was deleted").waitFor();
  expect(await runs.last().getByRole("button").allTextContents()).toEqual(["Findings"]);
  expect(await runs.getByRole("link", { name: "Compare" }).count()).toBe(0);
});

test("a refusal goes once it stops being true", async () => {
  await put("slow", { ...RAW, datasets: 5_000_000 });
  const { sweepId } = await client.runSchedule("slow");
  const page = await visit(`${url}/#/schedules/slow`, { expected: /status of 409|ERR_FAILED/ });
  await settled(page, "pending");
  const runButton = page.getByRole("button", { name: "Run now" });
  await runButton.click();
  await page.getByText("is in progress").waitFor();
  await client.cancelSweep(sweepId);
  await page.getByText("is in progress").waitFor({ state: "detached" });

  await page.route("**/v1/**", (route) => route.abort());
  await runButton.click();
  await page.getByText("Cannot reach").waitFor();
  await page.unrouteAll();
  await page.getByText("Cannot reach").waitFor({ state: "detached" });
});

test("a refused delete names and links what is in its way", async () => {
  await client.addInstrument("spare", toyBytes({ sensitivityScale: 2 }));
  await put("guard", { ...RAW, name: "first light", instrument: "spare" });
  await runNow("guard");
  const page = await visit(`${url}/#/instruments/spare`, { expected: /status of 409/ });
  await page.getByRole("button", { name: "Delete spare" }).click();
  await page.getByRole("alert").getByRole("link", { name: "first light" }).click();
  await page.getByRole("button", { name: "Delete first light" }).click();
  await page.getByRole("alert").getByRole("link", { name: "guard" }).click();
  await page.getByRole("button", { name: "Run now" }).waitFor();
});

test("Compare finds a study's sweep, and shows the separation in which two curves differ", async () => {
  const curve = (last: number) => ({ separations: [2, 2.2, 2.4, 2.6, last] });
  const a = await finished({ ...RAW, companions: curve(3) });
  await client.submitStudy({
    name: "longer",
    sweep: { ...RAW, companions: curve(3.2) },
    vary: { seed: [1] },
  });
  const page = await visit(`${url}/#/compare?a=${a}`);
  await page.getByLabel("Search").fill("longer");
  const choice = page.getByLabel("Sweep B");
  await choice.selectOption(
    await choice.locator("option", { hasText: "longer" }).getAttribute("value"),
  );
  await settled(page, "Held-out limits at");
  const [[, first, second]] = await rowsOf(page, "Differences");
  expect(first).toMatch(/^3 λ\/D, 0°; 3 λ\/D, 90°/);
  expect(second).toMatch(/^3\.2 λ\/D, 0°/);
});

test("search finds an unnamed sweep by its shown title, and ignores spaces round a word", async () => {
  const unnamed = await finished(RAW);
  await finished({ ...RAW, name: "needle" });
  const page = await visit(`${url}/#/sweeps`);
  for (const title of [`Sweep ${unnamed.slice(0, 8)}`, " needle "]) {
    await page.getByLabel("Search").fill(title);
    await waitFor(title, async () => {
      const rows = await rowsOf(page, "Sweeps");
      return rows.length === 1 && rows[0][0].startsWith(title.trim());
    });
  }
});

test("a limit has the digits that its interval needs, and the best is marked and put in words", async () => {
  const detectors = [{ kind: "raw" }, { kind: "covariance" }];
  const id = await finished({ ...RAW, detectors, datasets: 50_000, sampling: "recombined" });
  const page = await visit(`${url}/#/sweeps/${id}`);
  await settled(page, "The best detector, covariance, finds a companion down to");
  const rows = await rowsOf(page, "Best limits");
  for (const [, limit, interval] of rows)
    expect(new Set([limit, ...interval.split(" to ")]).size).toBe(3);
  expect(rows.map((row) => row.at(-1).includes("best"))).toEqual([false, true]);
});

test("the page's contrast-curve.csv and the report's have the same columns and values", async () => {
  const id = await finished({ ...RAW, companions: { separations: [2, 3], anglesDeg: [0] } });
  const page = await visit(`${url}/#/sweeps/${id}`);
  await settled(page, "The raw contrast is");
  const saved = await downloadFrom(page.getByRole("button", { name: "CSV of Contrast curve" }));
  const zip = await downloadFrom(page.getByRole("button", { name: "Download report" }));
  const [own, reported] = [saved.bytes, unzipSync(zip.bytes)["contrast-curve.csv"]].map((bytes) =>
    parse(Buffer.from(bytes), { columns: true }),
  );
  expect(own).toEqual(reported);
  expect(Number(own[0].rawContrast)).toBeGreaterThan(0);
  expect(Object.keys(own[0]).join()).toMatch(/heldOutDeltaMag,rawContrast,datasets,final/);
  expect(Object.keys(reported[0]).join()).toMatch(/highest,datasets,final,.*deltaMag,rawContrast/);
});

test("a series under a name in use is said to be its new version", async () => {
  const { digest } = await client.addSeries("drift", Buffer.from("Z4\n1\n3\n"), { unit: "nm" });
  const page = await visit(`${url}/#/instruments`);
  const form = page.getByRole("group", { name: "Upload a drift series" });
  await form
    .getByLabel("File", { exact: true })
    .setInputFiles(scratchFile("drift.csv", "Z4\n2\n5\n"));
  await form.getByLabel("Unit of the coefficients").selectOption("nm");
  await form.getByRole("button", { name: "Upload" }).click();
  expect(await form.getByRole("status").textContent()).toMatch(
    RegExp(`new version.*drift@${digest}`),
  );
});

test("the mode that is always reached has the longest bar", async () => {
  const { id } = await client.submitStudy({
    sweep: { ...RAW, noise: { kind: "per-mode", rmsNm: [0, 1, 1e-5] } },
    vary: { "noise.onlyModes": [2, 3] },
    solve: { for: "noise.scale", fluxRatio: 1e-8, from: 0.01, to: 100 },
  });
  await client.waitForStudy(id);
  const page = await visit(`${url}/#/studies/${id}`);
  await settled(page, "A longer bar is a looser tolerance");
  expect((await client.getStudyResults(id)).items.map(({ reason }) => reason)).toEqual([
    null,
    "always-reached",
  ]);
  const widths = await page
    .locator(".bars rect")
    .evaluateAll((bars) => bars.map((bar) => Number(bar.getAttribute("width"))));
  expect(widths[1]).toBeGreaterThan(widths[0]);
});

test("a cancelled study says that no more rows will come, and not that it is provisional", async () => {
  const { id } = await client.submitStudy({ sweep: RAW, vary: { datasets: [300, 5e6] } });
  const page = await visit(`${url}/#/studies/${id}`);
  await page.getByText("Provisional:").waitFor();
  await client.cancelStudy(id);
  await page.getByText("The study was cancelled, so no more rows will come.").waitFor();
  expect(await page.getByText("Provisional").count()).toBe(0);
});
