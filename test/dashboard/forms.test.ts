import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type Client, createClient } from "@fluxfloor/client";
import { parseDocument, readCube, writeNpy } from "@fluxfloor/formats";
import type { Page } from "playwright-core";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { ROOT } from "../support/command.ts";
import { query } from "../support/postgres.ts";
import { scratchFile } from "../support/scratch.ts";
import { button, errorOf, field, marked, paste, shownRequest, submit } from "./form-steps.ts";
import { rowsOf, seriousFindings, settled, visit, withChromium } from "./visit.ts";

let url: string;
let cluster: Cluster;
let client: Client;
withChromium();

// With no worker nothing runs, and only what is sent and stored is tested.
beforeAll(async () => {
  cluster = await startCluster({ workers: 0 });
  url = cluster.url;
  client = createClient({ server: url });
});

const example = (name: string) => join(ROOT, "examples", name);
const read = (name: string) => parseDocument(readFileSync(example(name)), name);
const open = (address: string) => visit(`${url}/#/${address}`, { expected: /status of 4\d\d/ });
const runAgain = (page: Page) => page.getByRole("link", { name: "Run again" }).click();

const SWEEP = {
  telescope: "roman-band-1",
  noise: { kind: "power-law", totalRmsNm: 1 },
  companions: [{ separationMas: 250 }],
  detectors: [{ kind: "raw" }],
};

async function sweepForm(changes = {}): Promise<Page> {
  const page = await open("new");
  await paste(page, { ...SWEEP, ...changes });
  return page;
}

/** The example observation, with its files chosen. */
async function observationForm(name = "two-planets.observation.yaml", page?: Page): Promise<Page> {
  const form = page ?? (await open("observations/new"));
  await form.getByLabel("Or open a file").setInputFiles(example(name));
  await form.getByText("not uploaded").first().waitFor();
  const { science, reference, instrument } = read(name);
  for (const [path, file] of Object.entries({
    science,
    reference,
    "instrument.psf": instrument.psf,
  })) {
    if (file) await field(form, path).setInputFiles(example(file));
  }
  return form;
}

// It comes first, so that its worker finds nothing else to do.
test("the order of roll files is shown, can be changed, and is named in the result", async () => {
  const context = { fileName: "science", maxUnpackedBytes: 1e9 };
  const { data, shape } = readCube(readFileSync(example("frames/science.fits")), context);
  const half = data.length / 2;
  const files = ["visit_before.npy", "visit_after.npy"].map((name, roll) =>
    scratchFile(
      name,
      writeNpy({
        shape: [4, ...shape.slice(-2)],
        data: data.slice(roll * half, (roll + 1) * half),
      }),
    ),
  );
  const [page, worker] = await Promise.all([observationForm(), cluster.addWorker()]);
  onTestFinished(() => worker.kill());
  await button(page, "Remove science.fits").click();
  await field(page, "science").setInputFiles(files);
  const order = page.getByRole("list", { name: "Order of Science frames" });
  expect(await order.innerText()).toMatch(/visit_after.*visit_before/s);
  await button(page, "Move visit_before.npy up").click();
  expect(await order.innerText()).toMatch(/visit_before.*visit_after/s);
  const { answer } = await submit(page);
  await settled(page, "Every frame as CSV");
  expect((await rowsOf(page, "Files")).slice(0, 2).map(([file, , , roll]) => [file, roll])).toEqual(
    [
      ["visit_before.npy", "0°"],
      ["visit_after.npy", "26°"],
    ],
  );
  const found = (await client.getFindings(answer.id)).candidates.filter(
    ({ searchPValue }) => searchPValue < 0.01,
  );
  expect(found.map(({ separation }) => Math.round(separation)).sort()).toEqual([4, 6]);

  await runAgain(page);
  await page.reload();
  await order.getByText("visit_after.npy").waitFor();
  expect(await order.innerText()).toMatch(/visit_before.*visit_after/s);
});

describe("Run again", () => {
  test("keeps a separation in mas, and a range, as they were asked", async () => {
    const asked = { ...SWEEP, fluxRatios: { from: 1e-9, to: 1e-6, steps: 4 } };
    const page = await open(`sweeps/${(await client.submitSweep(asked)).id}`);
    await runAgain(page);
    await page.getByText("Change the values of roman-band-1").click();
    await field(page, "telescope.wavelengthNm").fill("825");
    const { sent, answer } = await submit(page);
    expect(sent).toEqual({ ...asked, telescope: { preset: "roman-band-1", wavelengthNm: 825 } });
    const { spec, derived } = await client.getSweep(answer.id);
    expect(spec.companions[0].separation * derived.masPerLambdaD).toBeCloseTo(250, 6);

    await page.goBack();
    expect(await field(page, "telescope.wavelengthNm").inputValue()).toBe("825");
    await page.goBack();
    await runAgain(page);
    expect(await shownRequest(page)).toEqual(asked);
  });

  test("leaves automatic what was automatic, and says where it cannot", async () => {
    const { id } = await client.submitSweep({ ...SWEEP, precision: 0.05 });
    const page = await open(`new?from=${id}`);
    await page.getByLabel("Look for them").selectOption("separations");
    await field(page, "companions.separations.variant").selectOption("list");
    await field(page, "companions.separations").fill("3 4 5");
    const { sent, ok } = await submit(page);
    expect(sent).toEqual({ ...SWEEP, precision: 0.05, companions: { separations: [3, 4, 5] } });
    expect(ok).toBe(true);

    await query(cluster.databaseUrl, `UPDATE sweeps SET request = NULL WHERE id = '${id}'`);
    const other = await open(`new?from=${id}`);
    await other.getByText("every default filled in").waitFor();
    expect(await shownRequest(other)).toEqual((await client.getSweep(id)).spec);
  });

  test("of an observation uploads nothing", async () => {
    const page = await observationForm();
    await field(page, "starPeak").fill("");
    const first = await submit(page);
    await runAgain(page);
    const uploads: string[] = [];
    page.on(
      "request",
      (each) =>
        each.method() === "POST" && each.url().includes("/frames") && uploads.push(each.url()),
    );
    await field(page, "starPeak").fill("1e10");
    const { sent, ok } = await submit(page);
    expect([sent, ok, uploads]).toEqual([{ ...first.sent, starPeak: 1e10 }, true, []]);
  });

  test("a schedule is read and edited", async () => {
    const before = await client.putSchedule("weekly", { cron: "0 0 29 2 *", sweep: SWEEP });
    const page = await open("schedules/weekly");
    await page.getByRole("link", { name: "Edit" }).click();
    expect(await field(page, "sweep.companions[0].separationMas").inputValue()).toBe("250");
    await field(page, "sweep.noise.totalRmsNm").fill("2");
    await submit(page);
    const noise = { ...before.sweep.noise, totalRmsNm: 2 };
    expect(await client.getSchedule("weekly")).toEqual({
      ...before,
      sweep: { ...before.sweep, noise },
    });
  });
});

describe("every example is sent as it is written, and so is its Run again", {
  timeout: 600_000,
}, () => {
  const named = (kind: string) =>
    readdirSync(example("")).filter((name) => name.includes(`.${kind}.`));

  async function load(page: Page, address: string, name: string): Promise<void> {
    await page.goto(`${url}/#/${address}`);
    await page.getByLabel("Or open a file").setInputFiles(example(name));
    await expect
      .poll(() => shownRequest(page), { message: name, timeout: 30_000 })
      .toEqual(read(name));
  }

  test.each([
    ["sweep", "new", "sweeps"],
    ["study", "studies/new", "studies"],
  ])("%s", async (kind, address, section) => {
    const page = await open(address);
    let stored: object | undefined;
    for (const name of named(kind).sort(
      (a, b) => Number(b.startsWith("demo")) - Number(a.startsWith("demo")),
    )) {
      await load(page, address, name);
      const { sent, ok, answer } = await submit(page);
      expect(sent, name).toEqual(read(name));
      // A few examples name an instrument or a series that the user brings. A stub stands for their document.
      if (ok) stored = await client.submissions[kind].get(answer.id);
      else {
        expect(answer.detail, name).toMatch(/there is no (instrument|series)/i);
        await page.route(`**/v1/${section}/${name}`, (route) =>
          route.fulfill({ json: { ...stored, request: sent } }),
        );
      }
      await page.goto(`${url}/#/${address}?from=${ok ? answer.id : name}`);
      await page.getByText("as they were submitted").waitFor();
      expect((await submit(page)).sent, name).toEqual(sent);
    }
  });

  test("schedule", async () => {
    const page = await open("schedules");
    for (const name of named("schedule")) {
      await load(page, "new?schedule=new", name);
      await field(page, "name").fill(name);
      const { sent, answer } = await submit(page);
      expect(sent).toEqual(read(name));
      await page.getByRole("link", { name: "Edit" }).click();
      expect((await submit(page)).answer).toEqual(answer);
      await client.deleteSchedule(name);
    }
  });

  test.each(named("observation"))("%s", async (name) => {
    const page = await observationForm(name);
    const { sent } = await submit(page);
    const written = read(name);
    const [science, reference, psf] = await Promise.all(
      [written.science, written.reference, written.instrument.psf].map(
        async (path) =>
          path &&
          (await client.addFrames(readFileSync(example(path)), { name: basename(path) })).digest,
      ),
    );
    expect(sent).toEqual({
      ...written,
      science,
      reference,
      instrument: { ...written.instrument, psf },
    });
    await runAgain(page);
    expect((await submit(page)).sent).toEqual(sent);
  });
});

describe("no number changes unseen", () => {
  test("a decimal comma in a list is refused", async () => {
    const page = await sweepForm({ noise: { kind: "per-mode" }, companions: { separations: [4] } });
    await field(page, "noise.rmsNm").fill("0 0,5 0,25");
    await field(page, "companions.anglesDeg").fill("22,5");
    await submit(page);
    expect(await errorOf(page, "noise.rmsNm")).toMatch(
      /^item 2: .*Write 0\.5, with a decimal point/,
    );
    expect(await errorOf(page, "companions.anglesDeg")).toContain(
      "Write 22.5, with a decimal point",
    );
  });

  test("two Vary rows cannot have one field, and each error stands at its own half of a row", async () => {
    const page = await open("studies/new");
    await paste(page, { sweep: SWEEP, vary: { "noise.totalRmsNm": [1, 2] } });
    await button(page, "Add a field").click();
    await field(page, "vary[1].path").selectOption({ label: "Wavefront error, Total (nm RMS)" });
    await field(page, "vary[1].values").fill("3, 4");
    await button(page, "Run study").click();
    expect(await errorOf(page, "vary[1].path")).toContain("is varied in Field 1 too");
    expect(await field(page, "vary[0].values").inputValue()).toBe("1, 2");

    await paste(page, {
      sweep: SWEEP,
      vary: { "noise.colour": [1, 2], "noise.totalRmsNm": [1, -1] },
    });
    const { answer } = await submit(page);
    expect(await marked(page), answer.detail).toEqual(["vary[0].path", "vary[1].values"]);
    const solvable = await field(page, "solve.for")
      .locator("option")
      .evaluateAll((all) => all.map((each) => each.value));
    expect(solvable).toContain("exposure.hours");
    expect(solvable).not.toContain("instrument");
  });
});

test("the first preset is a visit, whose steps can be changed and whose noise can become a sum", async () => {
  const page = await open("new");
  const { noise } = await shownRequest(page);
  await page.getByText("Change the values of roman-os11").click();
  await button(page, "Change the preset's steps").click();
  await field(page, "visit.cycle[0].hours").fill("1");
  await button(page, "Remove step 5").click();
  await button(page, "Move step 3 up").click();
  await field(page, "noise.kind").selectOption("sum");
  await button(page, "Add a part").click();
  await field(page, "noise.parts[1].kind").selectOption("pointing");
  await field(page, "noise.parts[1].rmsMas").fill("0.3");
  await submit(page);
  expect(await page.getByRole("alert").innerText()).toMatch(
    /^Wavefront error, Part 2: has no clock[^:]*$/,
  );
  await field(page, "noise.parts[1].per").selectOption("star");
  const { sent, ok } = await submit(page);
  expect(ok).toBe(true);
  expect(sent.noise.parts).toEqual([noise, { kind: "pointing", rmsMas: 0.3, per: "star" }]);
  expect(sent.visit.cycle.map(({ rollDeg, hours }) => `${hours} h at ${rollDeg}`)).toEqual([
    "1 h at 0",
    "1.65 h at -13",
    "1.65 h at 13",
    "1.65 h at 13",
  ]);
});

test("targets come from a table, and can then be corrected", async () => {
  const page = await open("studies/new");
  const { companions: _, ...sweep } = SWEEP;
  await paste(page, { sweep });
  const table = "Name;V;Sep (arcsec);Contrast;Notes\nb;5;0.25;3e-9;x\nc;4;0.3;1e-8;y\n";
  await page.getByLabel("Table of targets").setInputFiles(scratchFile("targets.csv", table));
  await page.getByText(/ignored.*Notes/).waitFor();
  await field(page, "targets[1].fluxRatio").fill("20");
  await submit(page);
  expect(await errorOf(page, "targets[1].fluxRatio")).toContain("Δmag");
  await field(page, "targets[1].fluxRatio").fill("2e-8");
  expect(await seriousFindings(page)).toEqual([]);
  const { sent, ok } = await submit(page);
  expect(ok).toBe(true);
  expect(sent.targets).toEqual([
    { name: "b", starMagnitude: 5, separationMas: 250, fluxRatio: 3e-9 },
    { name: "c", starMagnitude: 4, separationMas: 300, fluxRatio: 2e-8 },
  ]);
});

describe("typing is kept", () => {
  test.each([
    ["new", "seed"],
    ["studies/new", "sweep.seed"],
    ["new?schedule=new", "tolerance"],
    ["observations/new", "starPeak"],
  ])("through a reload and Back, at %s", async (address, path) => {
    const page = await open(address);
    await field(page, path).fill("3,5");
    const typed = await shownRequest(page);
    expect(JSON.stringify(typed)).toContain('"3,5"');
    await page.reload();
    expect(await shownRequest(page)).toEqual(typed);
    await page.getByRole("link", { name: "Schedules" }).click();
    await page.locator(".request-form").waitFor({ state: "detached" });
    await page.goBack();
    expect(await shownRequest(page)).toEqual(typed);
  });

  test("through a change of unit, of layout and of kind", async () => {
    const range = { from: 200, to: 400, steps: 3 };
    const page = await sweepForm({ companions: { separations: range, anglesDeg: [10] } });
    const layout = page.getByLabel("Look for them");
    await layout.selectOption("separationsMas");
    const inMas = { ...SWEEP, companions: { separationsMas: range, anglesDeg: [10] } };
    expect(await shownRequest(page)).toEqual(inMas);
    for (const key of ["all", "list", "separationsMas"]) await layout.selectOption(key);
    for (const kind of ["per-mode", "power-law"])
      await field(page, "noise.kind").selectOption(kind);
    expect(await shownRequest(page)).toEqual(inMas);
  });

  test("Start from asks first, and names a preset only while the form holds it", async () => {
    const page = await open("new?preset=linear");
    const start = page.getByLabel("Start from");
    expect(await start.inputValue()).toBe("linear");
    await field(page, "seed").fill("77");
    expect(await start.inputValue()).toBe("");
    page.removeAllListeners("dialog");
    page.once("dialog", (dialog) => dialog.dismiss());
    await start.selectOption("quadratic");
    expect([await start.inputValue(), await field(page, "seed").inputValue()]).toEqual(["", "77"]);
    page.once("dialog", (dialog) => dialog.accept());
    await start.selectOption("quadratic");
    await page.reload();
    expect([await start.inputValue(), await field(page, "seed").inputValue()]).toEqual([
      "quadratic",
      "1",
    ]);
  });

  test("an upload that ends does not pull the user back, and outlasts a reload", async () => {
    const page = await open("observations/new");
    let release = () => {};
    const held = new Promise<void>((resolve) => {
      release = resolve;
    });
    await page.route("**/v1/frames*", (route) => held.then(() => route.continue()));
    await observationForm(undefined, page);
    await button(page, "Search").click();
    await page.getByRole("link", { name: "Observations" }).click();
    await page.locator(".request-form").waitFor({ state: "detached" });
    await field(page, "science").waitFor({ state: "detached" });
    const accepted = page.waitForResponse((each) => each.status() === 202);
    release();
    const { id } = await (await accepted).json();
    await page.locator(`a[href$="observations/${id}"]`).waitFor();
    expect(page.url()).toMatch(/#\/observations$/);
    await page.reload();
    await page.goBack();
    await page.getByText("science.fits").waitFor();
    expect((await submit(page)).ok).toBe(true);
  });
});

describe("errors", () => {
  const focused = (page: Page) => page.locator(":focus").getAttribute("name");

  test("about a group mark and focus the field at fault", async () => {
    const page = await sweepForm();
    for (const [path, text] of [
      ["target.fpr", "1"],
      ["target.tpr", "1"],
      ["companions[0].separationMas", "2500"],
    ]) {
      await paste(page, SWEEP);
      await field(page, path).fill(text);
      await submit(page);
      expect([await marked(page), await focused(page)]).toEqual([[path], path]);
    }
    const other = await observationForm();
    await field(other, "instrument.darkHole.innerLambdaD").fill("9");
    await submit(other);
    expect(await errorOf(other, await focused(other))).toBe(
      "needs “Inner edge (λ/D)” < “Outer edge (λ/D)”.",
    );
  });

  test("stay with their detector when another is removed", async () => {
    const detectors = [1, -1, 2].map((modes) => ({
      kind: "projection",
      response: "linear",
      modes,
    }));
    const page = await sweepForm({ detectors });
    await submit(page);
    await button(page, "Remove detector 1").click();
    expect(await marked(page)).toEqual(["detectors[0].modes"]);
    expect(await page.getByRole("alert").innerText()).toBe(
      "Detector 1, Modes: must be at least 1, not -1.",
    );
    await button(page, "Remove detector 1").click();
    expect(await marked(page)).toEqual([]);
  });

  test("are in the form's words", async () => {
    const page = await sweepForm({ companions: [] });
    await field(page, "noise.amplitudeNm").fill("3");
    await submit(page);
    expect((await page.getByRole("alert").innerText()).split("\n")).toEqual([
      "Wavefront error, Total (nm RMS): cannot go with “Amplitude (nm RMS)”. Empty one of the two.",
      "Companions: is empty.",
    ]);
    await page.getByLabel("The request as JSON").fill('{"seed": [1, 2}');
    await page.getByText(/line 1, column \d+ cannot be read/).waitFor();

    const other = await open("observations/new");
    await field(other, "science").setInputFiles(scratchFile("empty.fits", ""));
    expect(await errorOf(other, "science")).toBe("empty.fits is empty.");
  });

  test("an observation takes plain numbers and lists, and an extension for each file", async () => {
    const page = await observationForm();
    await field(page, "instrument.center").fill("18 18");
    await field(page, "instrument.throughput").fill("2 .4; 4 1");
    await button(page, "Add a known companion").click();
    await field(page, "known[0].separation").fill("4");
    await field(page, "known[0].angleDeg").fill("130");
    await button(page, "Add a detector").click();
    await page.getByText("uploading…").last().waitFor({ state: "detached" });
    const extensions: (string | null)[] = [];
    page.on(
      "request",
      (each) =>
        each.method() === "POST" &&
        each.url().includes("/frames") &&
        extensions.push(new URL(each.url()).searchParams.get("extension")),
    );
    await page.getByLabel("Extension of PSF").fill("0");
    const { sent, ok } = await submit(page);
    expect([ok, extensions]).toEqual([true, ["0"]]);
    expect(sent).toMatchObject({
      instrument: {
        center: [18, 18],
        throughput: [
          [2, 0.4],
          [4, 1],
        ],
      },
      known: [{ separation: 4, angleDeg: 130 }],
      detectors: [{ kind: "raw" }],
    });
  });
});
