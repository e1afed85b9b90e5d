import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { beforeAll, describe, expect, test } from "vitest";
import { finalLimits, runSweep, submitSweep } from "../support/sweeps.ts";
import { toySweep } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { batchStarts, metric, type Scene, SWEEP, setScene, untilReady } from "./scene.ts";

describe.each(["redis", "postgres"] as const)("with the queue on %s, no digit changes", (queue) => {
  let scene: Scene;

  beforeAll(async () => {
    scene = await setScene(queue);
    return () => scene.stop();
  });

  test("when the worker is killed again and again", async () => {
    const [worker] = scene.workers;
    const id = await scene.begin();
    for (let kills = 0; kills < 4; kills++) {
      await worker.kill();
      const done = await scene.datasetsDone(id);
      expect(done).toBeLessThan(scene.undisturbed.datasets);
      await worker.start();
      await waitFor("another batch", async () => (await scene.datasetsDone(id)) > done);
    }
    await scene.expectUnharmed(id);
  });

  test("when the results service is killed", async () => {
    const id = await scene.begin();
    await scene.results.kill();
    expect(await scene.datasetsDone(id)).toBeLessThan(scene.undisturbed.datasets);
    await scene.results.start();
    await scene.expectUnharmed(id);
  });

  test("when the API is killed", async () => {
    const id = await scene.begin();
    await scene.api.restart();
    await scene.expectUnharmed(id);
  });

  test("when Postgres is restarted, and when it is killed", async () => {
    const id = await scene.begin();
    await scene.postgres.restart();
    const done = await scene.datasetsDone(id);
    await waitFor("another batch", async () => (await scene.datasetsDone(id)) > done);
    await scene.postgres.kill();
    await waitFor("Postgres", () => scene.postgres.start().then(() => true));
    await scene.expectUnharmed(id);
    await untilReady(scene.api, scene.results, ...scene.workers);
    for (const service of [scene.api, scene.results, ...scene.workers]) {
      expect(service.logs()).not.toContain('"crashed"');
    }
  });

  test("when a worker freezes past its lock, then wakes and delivers", async () => {
    // One long batch, so that the freeze falls between its start and its delivery.
    const sweep = toySweep({ datasets: 20_000, batchSize: 20_000 });
    const undisturbed = await runSweep(scene.url, sweep);
    const [sleeper] = scene.workers;
    const duplicates = () =>
      metric(scene.results, 'fluxfloor_results_batches_total{state="duplicate"}');
    const earlier = await duplicates();
    // While this lock is held the sweep cannot complete, so the sleeper has no cause to give up.
    const session = new pg.Client(scene.databaseUrl);
    await session.connect();
    await session.query("BEGIN; LOCK limits");

    const id = await submitSweep(scene.url, sweep);
    await waitFor("the batch to start", () => batchStarts(sleeper, id));
    sleeper.freeze();
    const relief = await scene.addWorker();
    await waitFor("the relief to take the batch over", () => batchStarts(relief, id));
    await waitFor("the relief's delivery", () => scene.datasetsDone(id));
    sleeper.thaw();
    await waitFor("the sleeper's delivery", async () => (await duplicates()) > earlier);
    await session.end();

    expect(await finalLimits(scene.url, id)).toEqual(undisturbed);
    expect(await scene.datasetsDone(id)).toBe(20_000);
    await relief.stop();
    scene.workers.pop();
  });

  test("when the worker is stopped with SIGTERM, which finishes its batch first", async () => {
    const [worker] = scene.workers;
    const id = await scene.begin();
    expect(await worker.stop()).toBe(0);
    expect(await scene.datasetsDone(id)).toBe(
      batchStarts(worker, id) * (SWEEP.batchSize as number),
    );
    await worker.start();
    await scene.expectUnharmed(id);
  });

  test("when the artifacts in a worker's cache are damaged", async () => {
    const [worker] = scene.workers;
    const id = await scene.begin();
    await worker.kill();
    const folder = worker.env.FLUXFLOOR_CACHE_DIR as string;
    const files = readdirSync(folder).filter((name) => name.endsWith(".blob"));
    for (const file of files.map((name) => join(folder, name))) {
      const bytes = readFileSync(file);
      bytes[bytes.length >> 1] ^= 0x40;
      writeFileSync(file, bytes);
    }
    await worker.start();
    await scene.expectUnharmed(id);
    const damaged = await metric(worker, 'fluxfloor_cache_requests_total{result="damaged"}');
    expect(damaged).toBeGreaterThanOrEqual(2);
  });
});
