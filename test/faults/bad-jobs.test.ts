import { beforeAll, expect, test } from "vitest";
import { submitSweep, waitForSweep } from "../support/sweeps.ts";
import { waitFor } from "../support/wait.ts";
import { batchStarts, ENDLESS, type Scene, SWEEP, setScene } from "./scene.ts";

let scene: Scene;

beforeAll(async () => {
  scene = await setScene("postgres", { FLUXFLOOR_MAX_JOB_STARTS: "3" });
});

/** Keeps the only worker busy, and puts another sweep behind it. */
async function blockWorker() {
  const bad = await submitSweep(scene.url, ENDLESS);
  await waitFor("the endless batch to start", () => batchStarts(scene.workers[0], bad));
  return { bad, other: await submitSweep(scene.url, SWEEP) };
}

test.each([
  ["cancelling", "POST", "/cancel"],
  ["deleting", "DELETE", ""],
])("%s a sweep frees its worker in the middle of a batch", async (_, method, path) => {
  const { bad, other } = await blockWorker();
  expect((await fetch(`${scene.url}/v1/sweeps/${bad}${path}`, { method })).ok).toBe(true);
  await scene.expectUnharmed(other);
});

test("a sweep of one long batch has an estimate, and shows progress within it", async () => {
  const id = await submitSweep(scene.url, ENDLESS);
  const read = async () => (await fetch(`${scene.url}/v1/sweeps/${id}`)).json();
  expect((await read()).estimate.coreSeconds).toBeGreaterThan(600);
  await waitFor("progress", async () => (await read()).progress.datasetsDone > 0);
  expect((await read()).progress.etaSeconds).toBeGreaterThan(0);
  expect(await scene.datasetsDone(id)).toBe(0);
  await fetch(`${scene.url}/v1/sweeps/${id}`, { method: "DELETE" });
});

test("a job that keeps killing its worker fails its own sweep, and others go on", async () => {
  const [worker] = scene.workers;
  const { bad, other } = await blockWorker();
  for (let starts = 1; starts <= 3; starts++) {
    await waitFor(`start ${starts}`, () => batchStarts(worker, bad) === starts);
    await worker.restart();
  }
  expect(await waitForSweep(scene.url, bad)).toMatchObject({
    status: "failed",
    error: { code: "job-failed", message: expect.stringMatching(/batch 0.*3 times.*died/) },
  });
  await scene.expectUnharmed(other);
});

test("a job that overruns fails its own sweep, and others go on", async () => {
  const [worker] = scene.workers;
  worker.env.FLUXFLOOR_BATCH_TIMEOUT_SECONDS = "5";
  await worker.restart();
  const { bad, other } = await blockWorker();
  expect(await waitForSweep(scene.url, bad)).toMatchObject({
    status: "failed",
    error: { code: "job-failed", message: expect.stringContaining("BATCH_TIMEOUT_SECONDS") },
  });
  await scene.expectUnharmed(other);
});
