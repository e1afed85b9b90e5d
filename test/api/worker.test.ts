import { readdirSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { finalLimits, runSweep, submitSweep, waitForSweep } from "../support/sweeps.ts";
import { toySweep, uploadToy } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { call, get, logLines, problem } from "./http.ts";

let cluster: Cluster;

beforeAll(async () => {
  cluster = await startCluster({ queue: "redis", workers: 0 });
  await uploadToy(cluster.url);
});

function batchStarted(worker, sweepId: string) {
  return waitFor("a batch to start", () =>
    logLines(worker).some((line) => line.sweepId === sweepId && line.job === "batch"),
  );
}

test("one thread or three, with a cache or none, give the same digits", async () => {
  const sweep = toySweep({ batchSize: 437, companions: "all" });
  const single = await cluster.addWorker();
  const expected = await runSweep(cluster.url, sweep);
  expect(await single.stop()).toBe(0);
  expect(readdirSync(`${single.env.FLUXFLOOR_CACHE_DIR}`)).toHaveLength(3);

  const triple = await cluster.addWorker({ FLUXFLOOR_THREADS: "3", FLUXFLOOR_CACHE_BYTES: "0" });
  expect(await runSweep(cluster.url, sweep)).toEqual(expected);
  await triple.stop();
  expect(readdirSync(`${triple.env.FLUXFLOOR_CACHE_DIR}`)).toEqual([]);
});

test("a batch that outlasts the drain is handed back, and its sweep goes on", async () => {
  const worker = await cluster.addWorker({ FLUXFLOOR_DRAIN_SECONDS: "0.1" });
  const long = toySweep({ datasets: 1_000_000, framesPerDataset: 1000, batchSize: 1_000_000 });
  const id = await submitSweep(cluster.url, long);
  await batchStarted(worker, id);
  expect(await worker.stop()).toBe(0);
  expect((await get(cluster, `/v1/sweeps/${id}`)).status).toBe("running");

  const next = await cluster.addWorker();
  await batchStarted(next, id);
  await call(cluster, `DELETE /v1/sweeps/${id}`);
  await next.stop();
});

test("a computation that has no answer fails with its reason, and the worker goes on", async () => {
  await cluster.addWorker();
  // The covariance has a lower rank than it has pixels, so it needs its floor.
  const singular = toySweep({
    noise: { kind: "per-mode", rmsNm: [1] },
    detectors: [{ kind: "covariance", floor: 0 }],
  });
  const [failing, sound] = await Promise.all(
    [singular, toySweep()].map((sweep) => submitSweep(cluster.url, sweep)),
  );
  expect(await waitForSweep(cluster.url, failing)).toMatchObject({
    status: "failed",
    error: { code: "numerical-failure", message: expect.stringContaining("floor") },
  });
  expect((await finalLimits(cluster.url, sound)).final).toBe(true);
  problem(await call(cluster, `GET /v1/sweeps/${failing}/roc`), "conflict");
});

test("an analysis that overruns its time fails its request, and not its sweep", async () => {
  await uploadToy(cluster.url, "large", { size: 61, modes: 100 });
  const detectors = [{ kind: "projection", response: "quadratic", cutoffs: [0] }] as const;
  await Promise.all(cluster.workers.map((worker) => worker.stop()));
  const id = await submitSweep(cluster.url, toySweep({ instrument: "large", detectors }));
  await call(cluster, `POST /v1/sweeps/${id}/cancel`);
  await cluster.addWorker({ FLUXFLOOR_PREPARE_TIMEOUT_SECONDS: "0.1" });
  const answer = await call(cluster, `GET /v1/sweeps/${id}/spectrum?detector=quadratic`);
  expect(problem(answer, "job-failed").detail).toContain("FLUXFLOOR_PREPARE_TIMEOUT_SECONDS");
  expect((await get(cluster, `/v1/sweeps/${id}`)).status).toBe("cancelled");
});
