import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Client, createClient } from "@fluxfloor/client";
import {
  type Findings,
  findingsSchema,
  type ObservationInput,
  observationDocumentSchema,
} from "@fluxfloor/contracts";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { parseDocument, readCube, readFits, writeFits, writeNpy } from "@fluxfloor/formats";
import { backupStore, restoreStore } from "@fluxfloor/results";
import { beforeAll, expect, test } from "vitest";
import {
  MARKUP,
  rowsOf,
  seriousFindings,
  settled,
  visit,
  withChromium,
} from "../dashboard/visit.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { fluxfloor, ROOT } from "../support/command.ts";
import { newDatabase, query } from "../support/postgres.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { uploadToy } from "../support/toy.ts";

const EXAMPLE = join(ROOT, "examples/two-planets.observation.yaml");
const example = parseDocument(readFileSync(EXAMPLE), "example");
const pathOf = (name) => join(ROOT, `examples/frames/${name}.fits`);

let cluster: Cluster;
let client: Client;
let input: ObservationInput;
let id: string;
let findings: Findings;
withChromium();

beforeAll(async () => {
  cluster = await startCluster({ workers: 0 });
  client = createClient({ server: cluster.url });
  const [science, reference, psf] = await Promise.all(
    ["science", "reference", "psf"].map(
      async (name) => (await client.addFrames(readFileSync(pathOf(name)))).digest,
    ),
  );
  input = { ...example, science, reference, instrument: { ...example.instrument, psf } };
});

async function detect(...args: string[]) {
  const outcome = await fluxfloor(["detect", ...args, "--server", cluster.url]);
  expect(outcome.code, outcome.stderr).toBe(0);
  return outcome;
}

test("one that lost its job and its worker is taken up again, and finds both planets", async () => {
  const submit = () => client.submitObservation(input, { idempotencyKey: "once" });
  ({ id } = await submit());
  expect((await submit()).id).toBe(id);
  const unwanted = await client.submitObservation(input);
  const cancelled = await fluxfloor([
    "observation",
    "cancel",
    unwanted.id,
    "--server",
    cluster.url,
  ]);
  expect(cancelled.stdout).toBe(`Cancelled observation ${unwanted.id}\n`);
  await expect(client.getFindings(id)).rejects.toMatchObject({ code: "conflict" });
  // As a restore leaves it: running, under an id for which the queue never had a job.
  const restored = "UPDATE observations SET id = gen_random_uuid(), status = 'running'";
  [{ id }] = await query(cluster.databaseUrl, `${restored} WHERE id = '${id}' RETURNING id`);
  await cluster.addWorker();

  const document = await client.waitForObservation(id.slice(0, 8));
  expect(observationDocumentSchema.parse(document).status).toBe("completed");
  findings = findingsSchema.parse(await client.getFindings(id));
  const significant = findings.candidates.filter(({ searchPValue }) => searchPValue < 0.05);
  expect(significant.map(({ angleDeg }) => Math.round(angleDeg / 10))).toEqual([13, 31]);
  expect(significant[0].fluxRatio / 3e-9).toBeCloseTo(1, 0);
  expect(significant[0].separationMas).toBeCloseTo(50 * significant[0].separation, 9);
  expect((await client.getObservation(unwanted.id)).status).toBe("cancelled");
  await client.deleteObservation(unwanted.id);
});

test("the command finds them in single files with flagged cosmic rays, and writes the report", async () => {
  const folder = scratchFolder();
  const { data } = readCube(readFileSync(pathOf("science")), {
    fileName: "",
    maxUnpackedBytes: 1e9,
  });
  mkdirSync(join(folder, "night"));
  for (let t = 0; t < 8; t++) {
    const [sci, dq] = [data.slice(t * 37 * 37, (t + 1) * 37 * 37), new Float32Array(37 * 37)];
    const hit = (8 + t) * 37 + 28;
    [sci[hit], dq[hit]] = [6e4, 128];
    const hdus = Object.entries({ SCI: sci, DQ: dq }).map(([name, data]) => ({
      name,
      array: { shape: [37, 37], data },
    }));
    writeFileSync(join(folder, `night/f${t + 7}.fits`), writeFits([{}, ...hdus]));
  }
  const instrument = { ...example.instrument, psf: pathOf("psf") };
  const file = join(folder, "night.json");
  writeFileSync(
    file,
    JSON.stringify({
      ...example,
      name: MARKUP,
      science: "night",
      reference: pathOf("reference"),
      instrument,
    }),
  );
  const out = join(folder, "report");
  const { stdout, stderr } = await detect(file, "--out", out);
  expect(stdout).toMatch(
    /centre was taken at row 6, column 6.*2 candidates have.*assume Gaussian/s,
  );
  expect(stderr).toContain("flagged values in the dark hole: 8.");

  const read = (name) => readFileSync(join(out, name));
  const results = JSON.parse(read("results.json"));
  for (const i of [0, 1]) {
    const { row, column, fluxRatio } = findings.candidates[i];
    expect(results.candidates[i]).toMatchObject({ row, column });
    expect(results.candidates[i].fluxRatio / fluxRatio).toBeCloseTo(1, 1);
  }
  expect(readdirSync(out).filter((name) => name.endsWith(".svg"))).toHaveLength(3);
  expect(String(read("report.html"))).not.toContain(MARKUP);
  const hdus = readFits(read("maps-raw-pooled.fits"));
  expect(hdus.map(({ name }) => name)).toEqual(["SNR", "FLUX", "FLUXERR", "RESID1", "RESID2"]);
  const [{ cards, array }, [{ row, column, snr }]] = [hdus[0], results.candidates];
  // The source lies between pixels, so the map's peak is a little below its S/N, and never above.
  const peak = array.data[(row + cards.LTV2) * array.shape[1] + column + cards.LTV1];
  expect(peak).toBe(Math.max(...array.data.filter(Number.isFinite)));
  expect(peak).toBeGreaterThan(0.9 * snr);
  expect(peak).toBeLessThanOrEqual(snr);
  expect(cards).toMatchObject({ CUNIT1A: "mas", CDELT1A: 20, CRPIX1: 19 + cards.LTV1 });
  expect(JSON.parse((await detect(join(out, "manifest.json"), "--json")).stdout)).toEqual(results);
});

test("a turning field gives a position angle, maps with a celestial WCS, and its frames", async () => {
  const out = scratchFolder();
  const { stdout } = await detect(
    join(ROOT, "examples/turning-field.observation.yaml"),
    "--out",
    out,
  );
  expect(stdout).toMatch(/12 in 12 rolls.*turning.fits +target +12 +0° to 66°.*position angle/s);
  const read = (name) => readFileSync(join(out, name));
  const { candidates } = JSON.parse(read("results.json"));
  const [planet, ...others] = candidates.filter(
    (each) => each.detector === "klip" && each.subtracted,
  );
  expect(others).toEqual([]);
  expect(Math.abs(planet.positionAngleDeg - 90)).toBeLessThan(3 * planet.positionAngleDegError);
  expect(Math.abs(planet.fluxRatio - 6e-9)).toBeLessThan(3 * planet.fluxRatioError);

  const hdus = readFits(read("maps-klip.fits"));
  expect(hdus.at(-1).name).toBe("RESID");
  const [{ cards, array }] = hdus;
  const peak = array.data.indexOf(Math.max(...array.data.filter(Number.isFinite)));
  const x = (peak % array.shape[1]) + 1 - cards.CRPIX1;
  const y = Math.floor(peak / array.shape[1]) + 1 - cards.CRPIX2;
  const [east, north] = [1, 2].map((n) => 3.6e6 * (cards[`CD${n}_1`] * x + cards[`CD${n}_2`] * y));
  expect(Math.hypot(east - 225, north)).toBeLessThan(20);

  const { observationId } = JSON.parse(read("manifest.json"));
  const table = await fetch(`${cluster.url}/v1/observations/${observationId}/frames?format=csv`);
  expect(await table.text()).toBe(String(read("frames.csv")));
  expect(String(read("frames.csv"))).toMatch(
    /^file,index,star,rollDeg.*\r\nframes\/turning.fits,0,target,0,/,
  );
  await client.deleteObservation(observationId);
});

test("a fault in the frames fails it with the cause, and it holds its instrument", async () => {
  await uploadToy(cluster.url);
  const { height, width } = toyInstrument();
  const counts = { shape: [height, width], data: new Float32Array(height * width).fill(50) };
  const { digest: science } = await client.addFrames(writeNpy(counts));
  const { id } = await client.submitObservation({ science, instrument: "toy" });
  expect((await client.waitForObservation(id)).error?.message).toMatch(/give starPeak/);
  const deletion = await fetch(`${cluster.url}/v1/instruments/toy`, { method: "DELETE" });
  expect((await deletion.json()).detail).toContain(`observation ${id}`);
  await client.deleteObservation(id);
  await expect(client.submitObservation({ science, instrument: "toy" })).rejects.toThrow(
    /holds no frames/,
  );
});

test("the page submits one, shows it and lists it", async () => {
  const page = await visit(`${cluster.url}/#/observations/new`, { expected: /status of 400/ });
  const files = { "Science frames": "science", "Reference frames": "reference", PSF: "psf" };
  for (const [label, name] of Object.entries(files)) {
    await page.getByLabel(label, { exact: true }).setInputFiles(pathOf(name));
  }
  const texts = {
    Name: "from the page",
    "Star's peak": "1e10",
    "Roll (degrees)": "26",
    "Pixels per λ/D": "2.5",
    "Mas per pixel": "20",
    "Inner edge (λ/D)": "2.5",
    "Outer edge (λ/D)": "7",
    Throughput: "[2, 0.4], [4, 1]",
  };
  for (const [label, text] of Object.entries(texts))
    await page.getByLabel(label, { exact: true }).fill(text);
  const search = page.getByRole("button", { name: "Search" });
  await search.click();
  await page.locator(".field-error", { hasText: "never guessed" }).waitFor();
  expect(await seriousFindings(page)).toEqual([]);
  await page.locator('[name="instrument.center"]').fill("18, 18");
  await search.click();
  await settled(page, "S/N map of raw-pooled");
  expect((await rowsOf(page, "Candidates"))[0][4]).toBe(findings.candidates[0].snr.toFixed(1));
  expect(await page.locator("figure").count()).toBe(3);
  await page.getByRole("link", { name: "Observations" }).click();
  await settled(page, "Best candidate");
  expect((await rowsOf(page, "Observations"))[0].slice(0, 2)).toEqual([
    "from the page",
    "completed",
  ]);
});

test("its frames and maps outlast eviction and a backup", async () => {
  const kept = "SELECT key FROM blobs WHERE kind IN ('frames', 'maps') ORDER BY key";
  const before = await query(cluster.databaseUrl, kept);
  await client.addFrames(writeNpy({ shape: [1, 1], data: Float32Array.of(1) }));
  await query(cluster.databaseUrl, "UPDATE blobs SET used_at = now() - interval '2 hours'");
  await expect.poll(() => query(cluster.databaseUrl, kept), { timeout: 60_000 }).toEqual(before);

  const [file, url] = [scratchFile("store.dump", ""), await newDatabase()];
  await backupStore(cluster.databaseUrl, file);
  await restoreStore(url, file);
  expect(await query(url, kept)).toEqual(before);
  const [stored] = await query(url, `SELECT findings FROM observations WHERE id = '${id}'`);
  expect(JSON.parse(stored.findings)).toEqual(findings);
});
