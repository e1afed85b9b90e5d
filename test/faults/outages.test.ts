import { Redis } from "ioredis";
import { afterEach, beforeAll, expect, test } from "vitest";
import { query } from "../support/postgres.ts";
import { finalLimits, submitSweep, waitForSweep } from "../support/sweeps.ts";
import { toySweep } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { metric, notReady, post, type Scene, SWEEP, setScene, untilReady } from "./scene.ts";

let scene: Scene;
let redis: NonNullable<Scene["redis"]>;

beforeAll(async () => {
  scene = await setScene("redis");
  redis = scene.redis as typeof redis;
});

afterEach(() => untilReady(scene.api, scene.results, ...scene.workers));

async function expectRefusals(id: string) {
  const sweepUrl = `${scene.url}/v1/sweeps/${id}`;
  const answers = [post(scene.url, SWEEP), fetch(sweepUrl), fetch(`${sweepUrl}/limits`)];
  for (const response of await Promise.all(answers)) {
    expect(await response.json()).toMatchObject({ status: 503, code: "unavailable" });
    expect(Number(response.headers.get("retry-after"))).toBeGreaterThan(0);
  }
  expect(await notReady(scene.api)).toEqual(["results"]);
  expect((await fetch(`${scene.url}/readyz/store`)).status).toBe(503);
  expect((await fetch(`${scene.url}/healthz`)).status).toBe(200);
}

test("Redis restarted changes no digit", async () => {
  const id = await scene.begin();
  await redis.restart();
  await scene.expectUnharmed(id);
});

test("Redis flushed changes no digit", async () => {
  const id = await scene.begin();
  await redis.flush();
  expect(await scene.datasetsDone(id)).toBeLessThan(scene.undisturbed.datasets);
  await scene.expectUnharmed(id);
});

test("a precision stops a sweep at the same digits, whatever dies in whichever round", async () => {
  const sweep = toySweep({ precision: 0.05, datasets: undefined, framesPerDataset: 4 });
  const first = await submitSweep(scene.url, sweep);
  const undisturbed = await finalLimits(scene.url, first);
  const { spec, progress, warnings } = await waitForSweep(scene.url, first);
  expect(spec).toMatchObject({ sampling: "recombined", datasets: 1e6 });
  expect(progress.datasetsTotal).toBe(undisturbed.datasets);
  expect(warnings.map(({ code }) => code)).not.toContain("precision-not-reached");
  for (const { low, high } of undisturbed.best) expect(Math.sqrt(high / low)).toBeLessThan(1.05);

  const id = await submitSweep(scene.url, sweep);
  const totals = new Set<number>();
  for (const fault of [scene.workers[0].restart, redis.flush, scene.results.restart]) {
    const done = await scene.datasetsDone(id);
    const [row] = await query(scene.databaseUrl, "SELECT * FROM sweeps WHERE id = $1", [id]);
    totals.add(row.datasets_total);
    if (done < undisturbed.datasets) {
      await waitFor("another batch", async () => (await scene.datasetsDone(id)) > done);
    }
    await fault();
  }
  expect(await finalLimits(scene.url, id)).toEqual(undisturbed);
  expect(Math.min(...totals)).toBeLessThan(undisturbed.datasets);
});

test("while the queue is down a sweep gets a 202, and runs once it is back", async () => {
  await redis.kill();
  const response = await post(scene.url, SWEEP);
  expect(response.status).toBe(202);
  expect(await notReady(scene.api)).toEqual(["queue"]);
  expect(await notReady(scene.workers[0])).toEqual(["queue"]);
  // A worker that starts in an outage waits for its end.
  await scene.workers[0].restart();
  await redis.start();
  await scene.expectUnharmed((await response.json()).id);
});

test("a queue that refuses writes shows in the sweep, /readyz and the metrics", async () => {
  const admin = new Redis(redis.url);
  const failures = () => metric(scene.api, "fluxfloor_enqueue_failures_total");
  const earlier = await failures();
  await admin.config("SET", "maxmemory", 1);
  const { id } = await (await post(scene.url, SWEEP)).json();
  const held = { code: "not-enqueued", message: expect.stringContaining("OOM") };
  const warnings = async () => (await waitForSweep(scene.url, id, () => true)).warnings;
  try {
    await waitFor("the reason", async () => JSON.stringify(await warnings()).includes("OOM"));
    expect(await warnings()).toContainEqual(held);
    expect(await notReady(scene.api)).toEqual(["queue"]);
    expect(await notReady(scene.workers[0])).toEqual(["queue"]);
    expect((await fetch(`${scene.url}/readyz/store`)).status).toBe(200);
    expect(await failures()).toBeGreaterThan(earlier);
    expect(await metric(scene.api, 'fluxfloor_dependency_up{dependency="queue"}')).toBe(0);
  } finally {
    await admin.config("SET", "maxmemory", 0);
    admin.disconnect();
  }
  await scene.expectUnharmed(id);
  expect(await warnings()).not.toContainEqual(held);
});

test("a sweep survives the API's death between storing it and queueing it", async () => {
  const admin = new Redis(redis.url);
  await admin.call("CLIENT", "PAUSE", 120_000, "WRITE");
  const answer = post(scene.url, { ...SWEEP, name: "orphan" }).catch(() => {});
  const { id } = await waitFor("the sweep to be stored", async () => {
    return (await query(scene.databaseUrl, "SELECT id FROM sweeps WHERE name = 'orphan'"))[0];
  });
  await scene.api.kill();
  await answer;
  await admin.call("CLIENT", "KILL", "TYPE", "normal");
  await admin.call("CLIENT", "UNPAUSE");
  expect(await admin.keys(`*${id}*`)).toEqual([]);
  admin.disconnect();

  await scene.api.start();
  await scene.expectUnharmed(id);
});

test("while the results service is down or frozen the API answers 503", async () => {
  const id = await scene.begin();
  scene.results.freeze();
  await expectRefusals(id).finally(scene.results.kill);
  await expectRefusals(id).finally(scene.results.start);
  await scene.expectUnharmed(id);
});

test("while Postgres is down the API answers 503", async () => {
  const id = await scene.begin();
  await scene.postgres.stop();
  await expectRefusals(id).finally(scene.postgres.start);
  await scene.expectUnharmed(id);
});
