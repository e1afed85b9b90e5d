// What sweeps, studies and observations have in common.
import { type Client, createClient } from "@fluxfloor/client";
import { COLLECTIONS } from "@fluxfloor/contracts";
import { NUMERICAL_VERSION } from "@fluxfloor/detection";
import { toyObservation } from "@fluxfloor/detection/toy-observation";
import { writeNpy } from "@fluxfloor/formats";
import { connectResults, loadSettings, type ResultsClient } from "@fluxfloor/runtime";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { query } from "../support/postgres.ts";
import { toySweep, uploadToy } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";

let cluster: Cluster;
let client: Client;
let results: ResultsClient;
const bodies = {
  sweep: toySweep(),
  study: { sweep: toySweep(), vary: { "noise.amplitudeNm": [1, 2] } },
  observation: {},
};

async function uploaded(scene) {
  const { input, files } = toyObservation(scene);
  const [science, reference, psf] = await Promise.all(
    Object.values(files).map(async (file) => (await client.addFrames(writeNpy(file))).digest),
  );
  return { ...input, science, reference, instrument: { ...input.instrument, psf } };
}

async function call(method, path, body?, headers?) {
  const init = { method, headers, body: JSON.stringify(body) };
  const response = await fetch(`${cluster.url}/v1/${path}`, init);
  return response.status === 204 ? {} : response.json();
}

const post = (kind, body = bodies[kind], headers?) =>
  call("POST", COLLECTIONS[kind], body, headers);
const get = (kind, id) => call("GET", `${COLLECTIONS[kind]}/${id}`);
const remove = (kind, id) => call("DELETE", `${COLLECTIONS[kind]}/${id}`);
const reaches = (kind, id, status) =>
  waitFor(`the ${kind} to be ${status}`, async () => (await get(kind, id)).status === status);

beforeAll(async () => {
  const env = { FLUXFLOOR_RECONCILE_SECONDS: "0.2" };
  cluster = await startCluster({ workers: 0, queue: "redis", env });
  client = createClient({ server: cluster.url });
  results = connectResults(loadSettings(cluster.env));
  await uploadToy(cluster.url);
  bodies.observation = await uploaded({});
  // It keeps the frames in the store while others are deleted.
  await results.cancel("observation", (await post("observation")).id);
});
afterAll(() => results.close());

describe.each(Object.keys(COLLECTIONS))("a %s", (kind) => {
  test("keeps its request as it was sent, which can be sent again, and is cancelled", async () => {
    const { id } = await post(kind);
    const { request } = await get(kind, id);
    expect(request).toStrictEqual(JSON.parse(JSON.stringify(bodies[kind])));
    const again = await post(kind, request);
    for (const each of [id, again.id]) {
      const cancelled = await call("POST", `${COLLECTIONS[kind]}/${each.slice(0, 8)}/cancel`);
      expect(cancelled).toMatchObject({ id: each, status: "cancelled" });
      await remove(kind, each);
      expect((await get(kind, each)).code).toBe("not-found");
    }
  });

  test("that is repeated under its key is not planned again", async () => {
    const headers = { "idempotency-key": "once" };
    const { id } = await post(kind, undefined, headers);
    // Planning now finds neither the instrument nor the frames.
    const hide = (from, to) =>
      query(
        cluster.databaseUrl,
        `UPDATE versions SET name = replace(name, '${from}', '${to}');
         UPDATE blobs SET key = reverse(key) WHERE kind = 'frames'`,
      );
    await hide("toy", "hidden");
    const [repeated, fresh] = [await post(kind, undefined, headers), await post(kind)];
    await hide("hidden", "toy");
    expect([repeated.id, fresh.code]).toEqual([id, `invalid-${kind}`]);
    const other = await post(kind, { ...bodies[kind], name: "other" }, headers);
    expect(other.code).toBe("idempotency-conflict");
    await remove(kind, id);
  });

  test("says so while the queue refuses its jobs", async () => {
    const admin = new Redis(cluster.redis.url);
    await admin.config("SET", "maxmemory", 1);
    const { id } = await post(kind);
    const isWarned = async () =>
      (await get(kind, id)).warnings.some(({ code }) => code === "not-enqueued");
    await waitFor("the warning", isWarned).finally(() => admin.config("SET", "maxmemory", 0));
    await waitFor("the warning to go", async () => !(await isWarned()));
    admin.disconnect();
    await remove(kind, id);
  });
});

test.each([
  ["sweep", (id) => ({ kind: "prepare", sweepId: id })],
  ["observation", (id) => ({ kind: "observe", observationId: id })],
])(
  "a worker that wakes after another has taken its job does not fail the %s",
  async (kind, jobOf) => {
    const { id } = await post(kind);
    const frozen = await results.startJob(jobOf(id), NUMERICAL_VERSION);
    const latest = await results.startJob(jobOf(id), NUMERICAL_VERSION);
    await results.failJob(jobOf(id), frozen, new Error("It overran."));
    expect((await get(kind, id)).error).toBeNull();
    await results.failJob(jobOf(id), latest, new Error("It overran again."));
    expect(await get(kind, id)).toMatchObject({
      status: "failed",
      error: { message: "It overran again." },
    });
  },
);

test("a study that cannot advance fails with the cause, and stops its sweeps", async () => {
  const { id } = await post("study");
  await reaches("study", id, "running");
  const [first, second] = (await client.listSweeps({ study: id })).items;
  await query(cluster.databaseUrl, `UPDATE sweeps SET trial = '{' WHERE id = '${first.id}'`);
  await client.cancelSweep(first.id);
  await reaches("study", id, "failed");
  expect((await get("study", id)).error.message).toMatch(/could not go on.*JSON/);
  expect((await get("sweep", second.id)).status).toBe("cancelled");
});

test("the API answers while it plans a study of 1000 sweeps", async () => {
  // The last combination is wrong, so that nothing but planning is waited for.
  const amplitudes = Array.from({ length: 1000 }, (_, i) => (i < 999 ? i + 1 : -1));
  let refusal: { errors: object[] } | undefined;
  const posted = post("study", { sweep: toySweep(), vary: { "noise.amplitudeNm": amplitudes } });
  posted.then((answer) => {
    refusal = answer;
  });
  const gaps = [];
  while (!refusal) {
    const start = performance.now();
    await (await fetch(`${cluster.url}/healthz`)).text();
    gaps.push(performance.now() - start);
  }
  expect(refusal.errors).toMatchObject([{ path: "vary.noise.amplitudeNm" }]);
  // On the event loop, planning would be one gap that takes nearly all the time.
  expect(Math.max(...gaps)).toBeLessThan(gaps.reduce((a, b) => a + b) / 2);
});

test("neither a backlog of observations nor a long one keeps a sweep waiting", async () => {
  const detectors = [{ kind: "learned" }, { kind: "raw", uncertainty: "pooled" }];
  const long = await post("observation", { ...(await uploaded({ outerLambdaD: 28 })), detectors });
  const backlog = [];
  for (let i = 0; i < 6; i++) backlog.push(await post("observation"));
  const sweep = await post("sweep");
  await cluster.addWorker();
  await reaches("observation", backlog[5].id, "completed");
  await reaches("sweep", sweep.id, "completed");
  const started = "SELECT simulate_started_at AS at FROM sweeps WHERE id = $1";
  const [{ at }] = await query(cluster.databaseUrl, started, [sweep.id]);
  expect(at.toISOString() < (await get("observation", backlog[3].id)).finishedAt).toBe(true);

  await waitFor("progress", async () => (await get("observation", long.id)).progress.fraction > 0);
  const { status, estimate, progress } = await get("observation", long.id);
  expect(status).toBe("running");
  expect(estimate.coreSeconds).toBeGreaterThan(3);
  expect(progress.etaSeconds).toBeGreaterThanOrEqual(0);
  await remove("observation", long.id);
});
