import {
  limitsDocumentSchema,
  manifestSchema,
  pageSchema,
  rateSchema,
  rocSchema,
  sweepDocumentSchema,
  sweepItemSchema,
} from "@fluxfloor/contracts";
import { readFits } from "@fluxfloor/formats";
import { beforeAll, describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { finalLimits, runSweep, submitSweep, waitForSweep } from "../support/sweeps.ts";
import { toySweep, uploadToy } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { call, csvRows, get, logLines, metric, problem } from "./http.ts";

let cluster: Cluster;
let id: string;

/** Far longer than any test waits, in batches that are over quickly. */
const ENDLESS = toySweep({ datasets: 5_000_000, framesPerDataset: 100, batchSize: 500 });
/** One batch that never ends by itself. */
const STUCK = toySweep({ datasets: 1_000_000, framesPerDataset: 1000, batchSize: 1_000_000 });
/** Even one of its datasets takes seconds, so its thread is replaced, not waited for. */
const STUCK_IN_A_BLOCK = toySweep({
  datasets: 300,
  framesPerDataset: 1000,
  photons: { peakPerFrame: 1e12 },
  companions: Array.from({ length: 1500 }, (_, i) => ({ separation: 2, angleDeg: i / 5 })),
  detectors: [{ kind: "raw" }],
  batchSize: 300,
});

function workersLogged(sweepId: string, msg: string) {
  return cluster.workers.flatMap(logLines).filter((l) => l.sweepId === sweepId && l.msg === msg);
}

async function overWorkers(series: string) {
  const values = await Promise.all(cluster.workers.map((worker) => metric(worker, series)));
  return values.reduce((sum: number, value) => sum + (value ?? 0), 0);
}

beforeAll(async () => {
  cluster = await startCluster({ workers: 2 });
  await uploadToy(cluster.url);
  id = await submitSweep(cluster.url, toySweep({ name: "first", batchSize: 250 }));
  await finalLimits(cluster.url, id);
});

describe("a completed sweep", () => {
  test("has a document that fits its schema, with every default filled in", async () => {
    const sweep = await get(cluster, `/v1/sweeps/${id}`);
    expect(sweepDocumentSchema.parse(sweep)).toEqual(sweep);
    expect(sweep).toMatchObject({
      status: "completed",
      error: null,
      progress: { datasetsDone: 1000, datasetsTotal: 1000 },
      spec: { framesPerDataset: 20, target: { fpr: 0.01, tpr: 0.9 } },
      ranks: [null, 14, null],
    });
    expect(sweep.seconds.simulate).toBeGreaterThan(0);
    expect(sweep.provenance.blas).toHaveLength(1);
  });

  test("has a final limit for each cell, inside its interval", async () => {
    const document = await get(cluster, `/v1/sweeps/${id}/limits`);
    expect(limitsDocumentSchema.parse(document)).toMatchObject({ datasets: 1000, final: true });
    expect(document.limits.map(({ cutoff }) => cutoff)).toEqual([null, 0, 2, 5, null]);
    expect(document.best.map(({ detector }) => detector)).toEqual(["raw", "linear", "covariance"]);
    for (const { low, fluxRatio, high } of document.limits) {
      expect(low).toBeLessThan(fluxRatio);
      expect(high).toBeGreaterThan(fluxRatio);
    }
  });

  test("has rates that can be filtered and paged", async () => {
    const rates = `/v1/sweeps/${id}/rates`;
    const all = pageSchema(rateSchema).parse(await get(cluster, rates));
    expect(all.items).toHaveLength(5 * 25);
    expect(all.nextCursor).toBeNull();
    const one = await get(cluster, `${rates}?detector=linear&separation=2&angleDeg=0&cutoff=0`);
    expect(one.items).toEqual(all.items.slice(25, 50));
    const first = await get(cluster, `${rates}?limit=100`);
    const second = await get(cluster, `${rates}?limit=100&cursor=${first.nextCursor}`);
    expect([...first.items, ...second.items]).toEqual(all.items);
  });

  test("has a ROC curve that meets the target at the limit, and the rates elsewhere", async () => {
    const cell = "detector=linear&cutoff=2";
    const atLimit = rocSchema.parse(await get(cluster, `/v1/sweeps/${id}/roc?${cell}`));
    expect(atLimit.tpr).toBeCloseTo(0.9, 2);
    expect(atLimit.fpr).toBe(0.01);
    const rate = (await get(cluster, `/v1/sweeps/${id}/rates?${cell}`)).items[10];
    const roc = await get(cluster, `/v1/sweeps/${id}/roc?${cell}&fluxRatio=${rate.fluxRatio}`);
    expect(roc).toMatchObject(rate);
    const vague = await call(cluster, `GET /v1/sweeps/${id}/roc?detector=linear`);
    expect(problem(vague, "invalid-request").detail).toMatch(/cutoff.*0, 2, 5/);
  });

  test("gives its tables as CSV, with every digit", async () => {
    const table = async (path) => csvRows(await call(cluster, `GET /v1/sweeps/${id}/${path}`));
    const { limits } = await get(cluster, `/v1/sweeps/${id}/limits`);
    const rows = await table("limits?format=csv");
    expect(rows.map((row) => Number(row.fluxRatio))).toEqual(limits.map((l) => l.fluxRatio));
    expect(rows[0]).toMatchObject({ detector: "raw", cutoff: "", datasets: "1000", final: "true" });
    expect(await table("rates?format=csv&detector=linear")).toHaveLength(75);
    const { curve } = await get(cluster, `/v1/sweeps/${id}/roc?detector=raw`);
    const points = await table("roc?format=csv&detector=raw");
    expect(points.map((point) => Number(point.tpr))).toEqual(curve.map(({ tpr }) => tpr));
  });

  test("is repeated digit for digit from its manifest", async () => {
    const drawn = await submitSweep(cluster.url, toySweep({ seed: undefined }));
    const limits = await finalLimits(cluster.url, drawn);
    const manifest = manifestSchema.parse(await get(cluster, `/v1/sweeps/${drawn}/manifest`));
    expect(manifest.instrumentDigest).toBe((await get(cluster, "/v1/instruments/toy")).digest);
    expect(await runSweep(cluster.url, manifest.sweep)).toEqual(limits);
    expect(await runSweep(cluster.url, toySweep({ seed: undefined }))).not.toEqual(limits);
  });

  test("costs a 304 to poll", async () => {
    for (const path of [`/v1/sweeps/${id}`, `/v1/sweeps/${id}/limits`]) {
      const { etag } = (await call(cluster, `GET ${path}`)).headers;
      const again = await call(cluster, `GET ${path}`, { headers: { "if-none-match": `${etag}` } });
      expect([again.status, again.text]).toEqual([304, ""]);
    }
  });

  test("cannot be cancelled", async () => {
    problem(await call(cluster, `POST /v1/sweeps/${id}/cancel`), "conflict");
  });

  test("is traced in the logs by its id, and its batches in the metrics", async () => {
    const batches = () => workersLogged(id, "job finished").filter(({ job }) => job === "batch");
    await waitFor("the log of each batch", () => batches().length >= 4);
    expect(new Set(batches().map(({ batch }) => batch))).toEqual(new Set([0, 1, 2, 3]));
    const accepted = logLines(cluster.api).find(({ msg }) => msg === "sweep accepted");
    expect(accepted).toMatchObject({ sweepId: id, requestId: expect.any(String) });
    const kernel = await overWorkers("fluxfloor_kernel_seconds_total");
    expect(kernel).toBeGreaterThan(0);
    expect(await overWorkers('fluxfloor_job_seconds_count{kind="batch"}')).toBeGreaterThan(3);
    expect(await overWorkers('fluxfloor_cache_requests_total{result="hit"}')).toBeGreaterThan(0);
  });
});

describe("submitting", () => {
  test("answers 202 with the sweep's place, for JSON with a BOM or in UTF-16", async () => {
    const text = `\uFEFF${JSON.stringify(toySweep({ name: "λ/D" }))}`;
    for (const body of [Buffer.from(text), Buffer.from(text, "utf16le")]) {
      const headers = { "content-type": "application/x-www-form-urlencoded" };
      const answer = await call(cluster, "POST /v1/sweeps", { body, headers });
      expect(answer).toMatchObject({ status: 202, json: { status: "queued" } });
      const sweep = await get(cluster, `${answer.headers.location}`);
      expect(sweep).toMatchObject({ id: answer.json.id, name: "λ/D" });
    }
  });

  test("takes YAML, and the start of an id for the id", async () => {
    const body = `# A comment\n${stringify(toySweep({ name: "yaml" }))}`;
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    const { id } = (await call(cluster, "POST /v1/sweeps", { body, headers })).json;
    const { spec } = await get(cluster, `/v1/sweeps/${id.slice(0, 8)}`);
    expect(spec).toMatchObject(toySweep({ name: "yaml" }));
    const joined = await call(cluster, "POST /v1/sweeps", {
      body: body.replaceAll("\n", ""),
      headers,
    });
    expect(problem(joined, "invalid-text").detail).toContain("--data-binary");
  });

  test("runs a sweep once for one Idempotency-Key, and refuses the key for another", async () => {
    const send = (body) =>
      call(cluster, "POST /v1/sweeps", { body, headers: { "Idempotency-Key": "once" } });
    const sweep = toySweep({ name: "idempotent", seed: undefined });
    const reordered = Object.fromEntries(Object.entries(sweep).reverse());
    const answers = await Promise.all([send(sweep), send(sweep), send(reordered)]);
    expect(answers.map(({ status }) => status)).toEqual([202, 202, 202]);
    expect(new Set(answers.map(({ json }) => json.id)).size).toBe(1);
    expect((await get(cluster, "/v1/sweeps?search=idempotent")).items).toHaveLength(1);
    problem(await send({ ...sweep, datasets: 2000 }), "idempotency-conflict");
  });

  test("pins the instrument, so that a new version leaves the old one in use", async () => {
    await uploadToy(cluster.url, "versions");
    const { digest } = await get(cluster, "/v1/instruments/versions");
    const before = await runSweep(cluster.url, toySweep({ instrument: "versions" }));
    await uploadToy(cluster.url, "versions", { sensitivityScale: 2 });
    const after = await runSweep(cluster.url, toySweep({ instrument: "versions" }));
    expect(after.limits[0].fluxRatio / before.limits[0].fluxRatio).toBeCloseTo(2, 0);
    const pinned = await runSweep(cluster.url, toySweep({ instrument: `versions@${digest}` }));
    expect(pinned).toEqual(before);
  });

  test("lists sweeps newest first, in pages, by status", async () => {
    const newest = await submitSweep(cluster.url, toySweep());
    await finalLimits(cluster.url, newest);
    const page = pageSchema(sweepItemSchema).parse(await get(cluster, "/v1/sweeps?limit=1"));
    expect(page.items.map((sweep) => sweep.id)).toEqual([newest]);
    const rest = await get(cluster, `/v1/sweeps?cursor=${page.nextCursor}&search=`);
    expect(rest.items.at(-1).id).toBe(id);
    expect(rest.items[0].id).not.toBe(newest);
    expect((await get(cluster, "/v1/sweeps?status=failed")).items).toEqual([]);
  });
});

describe("artifacts", () => {
  const quadratic = (modes: number, changes = {}) =>
    toySweep({ detectors: [{ kind: "projection", response: "quadratic", modes }], ...changes });
  const artifactsOf = async (sweep) =>
    (await waitForSweep(cluster.url, await submitSweep(cluster.url, sweep))).artifacts;

  test("a second sweep builds no basis, whatever its noise, cutoffs or companions", async () => {
    const first = await artifactsOf(quadratic(9));
    expect(first).toEqual({ built: [expect.stringContaining("quadratic")], reused: [] });
    const second = quadratic(9, {
      noise: { kind: "power-law", amplitudeNm: 300 },
      companions: "all",
      seed: 5,
      detectors: [{ kind: "projection", response: "quadratic", modes: 9, cutoffs: [4] }],
    });
    expect(await artifactsOf(second)).toEqual({ built: [], reused: first.built });
  });

  test("two sweeps that want one basis at once build it once", async () => {
    await uploadToy(cluster.url, "wide", { size: 31, modes: 30 });
    const builds = () => overWorkers('fluxfloor_artifacts_total{outcome="built"}');
    const before = await builds();
    const small = { instrument: "wide", datasets: 300, framesPerDataset: 2 };
    const both = await Promise.all([1, 2].map(() => artifactsOf(quadratic(30, small))));
    expect(both.map(({ built }) => built.length).sort()).toEqual([0, 1]);
    expect(await builds()).toBe(before + 1);
  });
});

describe("a running sweep", () => {
  test("has provisional limits, lets a small one pass, and keeps them if cancelled", async () => {
    const endless = await submitSweep(cluster.url, ENDLESS);
    const limitsPast = (datasets: number) =>
      waitFor("provisional limits", async () => {
        const document = await get(cluster, `/v1/sweeps/${endless}/limits`);
        return document.datasets > datasets && document;
      });
    const early = await limitsPast(0);
    expect(early.final).toBe(false);
    expect(early.limits[0].fluxRatio).toBeGreaterThan(0);
    await limitsPast(early.datasets);
    expect(await metric(cluster, 'fluxfloor_queue_jobs{state="waiting"}')).toBeGreaterThan(0);
    expect((await runSweep(cluster.url, toySweep())).final).toBe(true);

    const headers = { "content-type": "application/json" };
    const cancelled = await call(cluster, `POST /v1/sweeps/${endless}/cancel`, { headers });
    expect(cancelled.json.status).toBe("cancelled");
    const kept = await get(cluster, `/v1/sweeps/${endless}/limits`);
    expect([kept.final, kept.limits.length]).toEqual([false, 5]);
  });

  test("frees its worker in the middle of a batch when it is cancelled or deleted", async () => {
    const stuck = await Promise.all(
      [STUCK, STUCK_IN_A_BLOCK].map((sweep) => submitSweep(cluster.url, sweep)),
    );
    const isInBatch = (each) => workersLogged(each, "job started").some((l) => l.job === "batch");
    await waitFor("both workers to be in a batch", () => stuck.every(isInBatch));
    expect(await get(cluster, `/v1/sweeps/${stuck[0]}/limits`)).toEqual({
      datasets: 0,
      final: false,
      limits: [],
      best: [],
      warnings: expect.any(Array),
    });
    problem(await call(cluster, `GET /v1/sweeps/${stuck[0]}/map?detector=raw`), "conflict");
    const scored = await call(cluster, `POST /v1/sweeps/${stuck[0]}/observations`, { body: "x" });
    expect(problem(scored, "conflict").detail).toContain("completed");

    await call(cluster, `POST /v1/sweeps/${stuck[0]}/cancel`);
    expect((await call(cluster, `DELETE /v1/sweeps/${stuck[1]}`)).status).toBe(204);
    problem(await call(cluster, `GET /v1/sweeps/${stuck[1]}`), "not-found");
    const isFreed = (each) => workersLogged(each, "job interrupted").length > 0;
    await waitFor("both workers to let go", () => stuck.every(isFreed));
    const again = await runSweep(cluster.url, toySweep({ batchSize: 250 }));
    expect(again).toEqual(await finalLimits(cluster.url, id));
  });
});

test("a table of many pages comes as one CSV", async () => {
  const fluxRatios = { from: 1e-12, to: 1e-6, steps: 700 };
  const detectors = [{ kind: "projection", response: "linear", cutoffs: [0, 1] }] as const;
  const sweep = toySweep({ companions: "all", datasets: 300, fluxRatios, detectors });
  const large = await submitSweep(cluster.url, sweep);
  await finalLimits(cluster.url, large);
  const rows = csvRows(await call(cluster, `GET /v1/sweeps/${large}/rates?format=csv`));
  const { items } = await get(cluster, `/v1/sweeps/${large}/rates`);
  expect(rows).toHaveLength(8 * 2 * 700);
  expect(rows.map((row) => Number(row.threshold))).toEqual(items.map((rate) => rate.threshold));
});

test("hostile names stay text in JSON, CSV, URLs and download headers", async () => {
  const instrument = '../..\\<img src=x onerror=alert(1)>"; 星%2F?#';
  const names = ["=1+1", "@SUM(A1)", '-2,"x"', "<img src=x onerror=alert(1)>", "__proto__"];
  await uploadToy(cluster.url, instrument);
  const path = `/v1/instruments/${encodeURIComponent(instrument)}`;
  expect((await get(cluster, path)).name).toBe(instrument);
  const name = `'); DROP TABLE sweeps; --${instrument}`;
  const detectors = names.map((each) => ({ kind: "raw" as const, name: each }));
  const hostile = await submitSweep(cluster.url, toySweep({ name, instrument, detectors }));
  const { limits } = await finalLimits(cluster.url, hostile);
  expect(limits.map(({ detector }) => detector)).toEqual(names);
  const found = await get(cluster, `/v1/sweeps?${new URLSearchParams({ search: name })}`);
  expect(found.items).toMatchObject([{ name }]);

  const limitsCsv = await call(cluster, `GET /v1/sweeps/${hostile}/limits?format=csv`);
  const disarmed = ["'=1+1", "'@SUM(A1)", '\'-2,"x"', ...names.slice(3)];
  expect(csvRows(limitsCsv).map((row) => row.detector)).toEqual(disarmed);
  const map = await call(cluster, `GET /v1/sweeps/${hostile}/map?format=fits&detector=%3D1%2B1`);
  for (const { status, headers } of [limitsCsv, map, await call(cluster, `GET ${path}/file`)]) {
    expect(status).toBe(200);
    expect(headers["x-content-type-options"]).toBe("nosniff");
    expect(headers["content-disposition"]).toMatch(
      /^attachment; filename="[a-z][\w-]*\.(csv|fits|npz)"$/i,
    );
  }
});

test("a sweep in an observer's terms is answered in them, and repeats from its spec", async () => {
  const asked = toySweep({
    telescope: "roman-band-1",
    exposure: { starMagnitude: 5, hours: 10 },
    noise: { kind: "power-law", totalRmsNm: 0.5 },
    companions: { separationsMas: [110, 140], anglesDeg: [0] },
    detectors: [{ kind: "covariance" }],
    rollDeg: 26,
    framesPerDataset: 4,
    datasets: 300,
  });
  const path = `/v1/sweeps/${await submitSweep(cluster.url, asked)}`;
  const { id, spec, derived } = sweepDocumentSchema.parse(await get(cluster, path));
  await waitForSweep(cluster.url, id);
  expect(derived.masPerLambdaD).toBeCloseTo(50.19, 2);
  expect(derived.photons.peakPerFrame / 9.29e9).toBeCloseTo(1, 2);
  const { limits } = await get(cluster, `${path}/limits`);
  const deltaMag = expect.closeTo(-2.5 * Math.log10(limits[0].fluxRatio), 9);
  expect(limits[0]).toMatchObject({ separationMas: 110, deltaMag, psfShifted: true });
  for (const table of ["limits", "contrast-curve", "map", "rates"]) {
    const [row] = csvRows(await call(cluster, `GET ${path}/${table}?format=csv`));
    expect(row.separationMas).toBe("110");
    expect(10 ** (-0.4 * Number(row.deltaMag)) / Number(row.fluxRatio)).toBeCloseTo(1, 9);
  }
  const { bytes } = await call(cluster, `GET ${path}/map?format=fits`);
  const [primary, , heldOut, magnitudes] = readFits(bytes);
  expect(primary.cards).toMatchObject({
    CUNIT1A: "mas",
    CDELT1A: expect.closeTo(25.1, 1),
    EXPTIME: 36_000,
  });
  expect(magnitudes.cards).toMatchObject({ BUNIT: "mag" });
  const pixel = 7 * 15 + 12;
  expect(magnitudes.array.data[pixel]).toBeCloseTo(-2.5 * Math.log10(heldOut.array.data[pixel]), 9);
  expect((await runSweep(cluster.url, spec)).limits).toEqual(limits);
});
