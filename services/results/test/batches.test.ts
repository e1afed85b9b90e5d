import type { Experiment } from "@fluxfloor/contracts";
import {
  batchesOf,
  bestCells,
  cellRates,
  cellRoc,
  fluxGrid,
  limitWarnings,
  NUMERICAL_VERSION,
  observerTerms,
  rankScores,
  summariseCell,
} from "@fluxfloor/detection";
import { beforeAll, describe, expect, test } from "vitest";
import { newDatabase, query } from "../../../test/support/postgres.ts";
import { waitFor } from "../../../test/support/wait.ts";
import {
  batchOf,
  complete,
  completed,
  newSweep,
  prepare,
  prepared,
  type Store,
  startStore,
  termsOf,
} from "./store.ts";

let url: string;
let store: Store;
let client: Store["client"];

beforeAll(async () => {
  url = await newDatabase();
  store = await startStore(url, { FLUXFLOOR_MAX_JOB_STARTS: "3" });
  client = store.client;
});

/** What the store should give, computed in memory from a run of datasets. */
function expected(experiment: Experiment, first = 0, datasets = experiment.plan.spec.datasets) {
  const { cells, width, values } = termsOf(experiment, first, datasets);
  const columns = Array.from({ length: cells }, (_, cell) =>
    Array.from({ length: width }, (_, term) => {
      const start = (cell * width + term) * datasets;
      return values.subarray(start, start + datasets);
    }),
  );
  const summaries = columns.map((each, cell) => summariseCell(experiment, cell, each));
  const limits = summaries.map(({ limit }) => limit);
  const grid = fluxGrid(experiment, limits);
  const rates = columns.flatMap((each, cell) => cellRates(experiment, cell, each, grid));
  expect(limits.every(({ fluxRatio }) => fluxRatio)).toBe(true);
  const complete = observerTerms(experiment.plan);
  const best = bestCells(experiment, summaries).map(complete);
  return { document: { datasets, limits: limits.map(complete), best }, rates, columns };
}

async function lacking(id: string) {
  const jobs = await client.listLackingJobs(NUMERICAL_VERSION);
  return jobs.flatMap((job) => (job.sweepId !== id ? [] : "index" in job ? job.index : job.kind));
}

describe("the store gives back every digit of limits, rates, ROC curves and scores", () => {
  const fluxRatios = [1e-8, 1e-7];
  const detectors = [{ kind: "raw" as const }];
  const cutoffs = [...Array(90).keys()];
  const many = ["a", "b", "c"].map((name) => ({
    name,
    kind: "projection" as const,
    response: "linear" as const,
    cutoffs,
  }));
  test.each([
    ["one chunk a batch", { datasets: 1000, batchSize: 137 }],
    ["lists in pieces", { datasets: 300, fluxRatios, companions: "all" as const, detectors: many }],
    ["cells in groups", { datasets: 45_000, batchSize: 30_000, fluxRatios }],
    ["a cell in several chunks", { datasets: 150_001, batchSize: 140_000, fluxRatios }],
    ["a thread of its own", { datasets: 600_000, batchSize: 50_000, fluxRatios, detectors }],
  ])("with %s, delivered last first", async (_, changes) => {
    const sweep = await prepared(client, changes);
    const { id, experiment } = sweep;
    for (const { index } of batchesOf(experiment.plan.spec).reverse()) {
      await client.recordBatch(batchOf(sweep, index));
    }
    const { document, rates, columns } = expected(experiment);
    expect(await completed(client, id)).toEqual({
      ...document,
      final: true,
      warnings: limitWarnings(experiment.plan, document.best, experiment.preparation.ranks),
    });
    expect(await client.listRates(id)).toEqual({ items: rates, nextCursor: null });
    const last = columns.length - 1;
    const roc = cellRoc(experiment, last, columns[last], 2e-8);
    expect(await client.getRoc(id, last, 2e-8)).toEqual(roc);

    const observed = termsOf(experiment, 1e6, 1);
    const scores = await rankScores(experiment, observed, (cell) => columns[cell]);
    expect(await client.scoreTerms(id, observed)).toEqual(scores);
    expect(await store.count("term_chunks WHERE length(data) > 2 ^ 20")).toBe(0);
  });
});

test("a batch delivered twice, at once or later, counts once", async () => {
  const sweep = await prepared(client);
  await Promise.all([0, 0, 0, 1, 1].map((index) => client.recordBatch(batchOf(sweep, index))));
  await client.recordBatch(batchOf(sweep, 0, 5));
  expect((await client.get("sweep", sweep.id)).progress.datasetsDone).toBe(800);
  expect(await complete(client, sweep)).toMatchObject(expected(sweep.experiment).document);
});

test("provisional limits rest on the batches so far, and outlast cancelling", async () => {
  const sweep = await prepared(client, { datasets: 3000, batchSize: 1000 });
  const none = { datasets: 0, final: false, limits: [], best: [], warnings: [] };
  expect(await client.getResults("sweep", sweep.id)).toEqual(none);
  await expect(client.getRoc(sweep.id, 0)).rejects.toMatchObject({ code: "conflict" });
  await client.recordBatch(batchOf(sweep, 1));
  await waitFor(
    "provisional limits",
    async () => (await client.getResults("sweep", sweep.id)).datasets,
  );

  await client.cancel("sweep", sweep.id);
  await client.recordBatch(batchOf(sweep, 0));
  expect((await client.cancel("sweep", sweep.id)).progress.datasetsDone).toBe(1000);
  const { document } = expected(sweep.experiment, 1000, 1000);
  expect(await client.getResults("sweep", sweep.id)).toEqual({
    ...document,
    final: false,
    warnings: [],
  });
  expect(await lacking(sweep.id)).toEqual([]);
});

test("rates are filtered and paged", async () => {
  const sweep = await prepared(client);
  await complete(client, sweep);
  const wanted = expected(sweep.experiment).rates.filter(({ cutoff }) => cutoff === 0);
  const filter = { detector: "linear", separation: 2, angleDeg: 0, cutoff: 0, limit: 20 };
  const first = await client.listRates(sweep.id, filter);
  const rest = await client.listRates(sweep.id, { ...filter, cursor: first.nextCursor as string });
  expect([first.items, rest.items]).toEqual([wanted.slice(0, 20), wanted.slice(20)]);
  expect(rest.nextCursor).toBeNull();
  expect((await client.listRates(sweep.id, { cutoff: 1e12 })).items).toEqual([]);
  await expect(client.listRates(sweep.id, { cursor: "?" })).rejects.toThrow(/^cursor: /);
});

test("terms of the wrong shape, or that are not finite, are refused", async () => {
  const sweep = await prepared(client);
  await expect(client.recordBatch({ ...batchOf(sweep, 0), index: 2 })).rejects.toThrow(/shape/);
  await expect(client.recordBatch({ ...batchOf(sweep, 0), index: 9 })).rejects.toThrow(/shape/);
  const batch = batchOf(sweep, 0);
  batch.terms.values[17] = Number.NaN;
  await expect(client.recordBatch(batch)).rejects.toMatchObject({ code: "numerical-failure" });
  expect(await lacking(sweep.id)).toEqual([0, 1, 2]);
});

test("a worker of another numerical version takes no part", async () => {
  const sweep = await prepared(client);
  const job = { kind: "batch", sweepId: sweep.id, index: 0 } as const;
  for (const numericalVersion of [NUMERICAL_VERSION - 1, NUMERICAL_VERSION + 1]) {
    expect(await client.startJob(job, numericalVersion)).toBe(0);
    await client.recordBatch({ ...batchOf(sweep, 0, 5), numericalVersion });
    expect(await client.listLackingJobs(numericalVersion)).toEqual([]);
    await expect(client.create("sweep", { ...newSweep(), numericalVersion })).rejects.toThrow(
      /upgrade/,
    );
  }
  expect(await client.startJob(job, NUMERICAL_VERSION)).toBeGreaterThan(0);
  expect(await complete(client, sweep)).toMatchObject(expected(sweep.experiment).document);
});

test("after an upgrade an unfinished sweep starts afresh, with none of its old batches", async () => {
  const sweep = await prepared(client);
  await client.recordBatch(batchOf(sweep, 0, 5));
  const outdate = "UPDATE sweeps SET numerical_version = numerical_version - 1 WHERE id = $1";
  await query(url, outdate, [sweep.id]);
  await waitFor("the restart", async () => (await lacking(sweep.id)).includes("prepare"));
  const again = await prepare(client, sweep.id);
  expect(await complete(client, again)).toMatchObject(expected(sweep.experiment).document);
});

test("the store knows what a sweep lacks, a window of batches at a time", async () => {
  const { id } = await client.create("sweep", newSweep({ batchSize: 1 }));
  expect(await lacking(id)).toEqual(["prepare"]);
  const sweep = await prepare(client, id);
  expect(await client.startJob({ kind: "prepare", sweepId: id }, NUMERICAL_VERSION)).toBe(0);
  expect(await client.recordBatch(batchOf(sweep, 1))).toMatchObject([{ index: 257 }]);
  expect(await client.recordBatch(batchOf(sweep, 999))).toEqual([]);
  const indexes = await lacking(id);
  expect(indexes.slice(0, 3)).toEqual([0, 2, 3]);
  expect(indexes.length).toBeLessThan(300);
});

test("a job that starts too often fails its sweep with the last reason", async () => {
  const { id: sweepId } = await prepared(client);
  const start = (index: number) =>
    client.startJob({ kind: "batch", sweepId, index }, NUMERICAL_VERSION, "It got SIGSEGV.");
  for (const index of [0, 0, 0, 1, 1, 1]) expect(await start(index)).toBeGreaterThan(0);
  expect(await start(1)).toBe(0);
  expect(await client.get("sweep", sweepId)).toMatchObject({
    status: "failed",
    error: { code: "job-failed", message: expect.stringMatching(/batch 1.*3 times.*SIGSEGV/) },
  });
});

test("an idempotency key makes one sweep, however many send it at once", async () => {
  const sweep = { ...newSweep(), idempotency: { key: "k", fingerprint: "f" } };
  const receipts = await Promise.all([1, 2, 3, 4].map(() => client.create("sweep", sweep)));
  expect(new Set(receipts.map(({ id }) => id)).size).toBe(1);
  expect(receipts.filter(({ created }) => created)).toHaveLength(1);
  await expect(client.findByKey("sweep", { key: "k", fingerprint: "g" })).rejects.toMatchObject({
    code: "idempotency-conflict",
  });
});

test("a search is text, not a pattern, and also finds the start of an id", async () => {
  const { id } = await client.create("sweep", newSweep({ name: "100% O'Neil_\\" }));
  const found = async (search: string) => (await client.list("sweep", { search })).items;
  for (const search of ["%", "_", "\\", "o'neil", id, id.slice(0, 8)]) {
    expect(await found(search), search).toMatchObject([{ id }]);
  }
  await expect(client.get("sweep", "' OR 1=1")).rejects.toMatchObject({ code: "not-found" });
});

test("a sweep whose last batch was stored just before a crash completes after it", async () => {
  const sweep = await prepared(client);
  const limits = await complete(client, sweep);
  await store.service.kill();
  await query(url, "DELETE FROM limits WHERE sweep_id = $1", [sweep.id]);
  const undo = "UPDATE sweeps SET status = 'running', datasets_in_limits = 0 WHERE id = $1";
  await query(url, undo, [sweep.id]);
  await store.service.start();
  expect(await completed(client, sweep.id)).toEqual(limits);
});
