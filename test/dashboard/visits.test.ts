// What users see of a visit: on the page, in the report and on the command line.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Client, createClient } from "@fluxfloor/client";
import { unzipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { startCluster } from "../support/cluster.ts";
import { fluxfloor } from "../support/command.ts";
import { scratchFolder } from "../support/scratch.ts";
import { toyBytes, toySweep } from "../support/toy.ts";
import { numberOf, readPlot } from "./read-plot.ts";
import {
  downloadFrom,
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
withChromium();

const HOURS = /6.6 h on the target, 1.5 h on the reference star and 10.[34] h elapsed/;

beforeAll(async () => {
  ({ url } = await startCluster());
  client = createClient({ server: url });
  await client.addInstrument("toy", toyBytes());
  const sweep = toySweep({
    telescope: "roman-band-1",
    exposure: { starMagnitude: 5, hours: 6.6 },
    visit: { preset: "roman-os11", framesPerStep: 1 },
    noise: {
      kind: "sum",
      parts: [
        { name: MARKUP, kind: "power-law", totalRmsNm: 2, timescaleHours: 5 },
        { name: "slew", kind: "power-law", totalRmsNm: 0.5, per: "star" },
      ],
    },
    companions: { separations: [2, 2.3, 2.6, 3], anglesDeg: [0] },
    detectors: [{ kind: "raw", name: "raw" }, { kind: "covariance" }],
    datasets: 300,
  });
  ({ id } = await client.waitForSweep((await client.submitSweep(sweep)).id));
});

test("the page gives a visit's hours, and each limit's 5σ and assumptions", async () => {
  const page = await visit(`${url}/#/sweeps/${id}`);
  await settled(page, HOURS);
  const [raw, covariance] = await rowsOf(page, "Best limits");
  const { best } = await client.getLimits(id);
  expect(numberOf(raw[5])).toBe(Number(best[0].fiveSigma.toPrecision(2)));
  expect([raw[6], covariance[6]]).toEqual(["–", "exact model, true noise"]);
  await settled(page, "It is not the post-processing factor of EXOSIMS or pyEDITH");
});

test("its tab has the API's timeline, budget and noise floor", async () => {
  const page = await visit(`${url}/#/sweeps/${id}/visit?at=3_0`);
  await settled(page, "the noisefloor_PPF of covariance is");
  expect(await page.locator('[data-figure="timeline"] .steps rect').count()).toBe(6);
  const budgets = (await client.getBudget(id)).items.filter(({ separation }) => separation === 3);
  const rows = await rowsOf(page, "Noise budget");
  const sigmas = (name: string) =>
    rows
      .find(([source]) => source === name)
      .slice(1)
      .map((cell) => numberOf(cell.split(" ")[0]));
  const rounded = (value: number) => Number(value.toPrecision(2));
  expect(sigmas(MARKUP)).toEqual(budgets.map(({ sources }) => rounded(sources[MARKUP])));
  expect(sigmas("total σ")).toEqual(budgets.map(({ total }) => rounded(total)));
  const dots = await readPlot(page.locator('[data-figure^="budget"]'), ".sources circle", {
    x: "log",
  });
  expect(dots[0].x / budgets[0].total).toBeCloseTo(1, 4);
  const { items } = await client.getNoiseFloor(id, "covariance");
  expect((await rowsOf(page, "Noise floor")).map((row) => Number(row[3]))).toEqual(
    items.map(({ ppFact }) => Number(ppFact.toPrecision(3))),
  );
  expect(await page.locator("main img").count()).toBe(0);
  expect(await seriousFindings(page)).toEqual([]);
});

test("the page, the report and the command line give the same file for EXOSIMS", async () => {
  const page = await visit(`${url}/#/sweeps/${id}/visit`);
  const saved = await downloadFrom(page.getByRole("button", { name: "FITS for EXOSIMS" }));
  const report = unzipSync(
    (await downloadFrom(page.getByRole("button", { name: "Download report" }))).bytes,
  );
  expect(Object.keys(report)).toEqual(
    expect.arrayContaining(["timeline.svg", "budget.csv", "noise-floor-raw.csv"]),
  );
  expect(Buffer.from(report["report.html"]).toString()).toMatch(HOURS);
  const out = join(scratchFolder(), "floor.fits");
  const flags = ["--server", url, "--detector", "covariance"];
  const { stdout } = await fluxfloor(["sweep", "noise-floor", id, ...flags, "--out", out]);
  expect(stdout).toContain("noisefloor_PPF of covariance");
  const expected = Buffer.from(await client.getNoiseFloorFits(id, "covariance"));
  for (const bytes of [saved.bytes, report["noise-floor-covariance.fits"], readFileSync(out)])
    expect(expected.equals(bytes)).toBe(true);

  const [{ total }] = (await client.getBudget(id, "covariance")).items;
  const budget = await fluxfloor(["sweep", "budget", id, ...flags]);
  expect(budget.stdout).toMatch(RegExp(`total σ +${total.toExponential(2)}`));
});
