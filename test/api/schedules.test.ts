import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { runSchema, scheduleDocumentSchema } from "@fluxfloor/contracts";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { ROOT } from "../support/command.ts";
import { query } from "../support/postgres.ts";
import { startService } from "../support/service.ts";
import { toySweep, uploadToy } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { call, get, logLines, metric, problem } from "./http.ts";

const YEARLY = "0 3 1 1 *";
const SMALL = toySweep({ datasets: 300, detectors: [{ kind: "raw" }] });

let cluster: Cluster;

const notices = [];
let refusalsLeft = 0;
const webhook = createServer(async (request, response) => {
  const notice = { ...(await json(request)), authorization: request.headers.authorization };
  if (refusalsLeft-- > 0) response.statusCode = 500;
  else if (!notices.some(({ id }) => id === notice.id)) notices.push(notice);
  response.end();
});

beforeAll(async () => {
  await once(webhook.listen(0, "127.0.0.1"), "listening");
  const env = {
    FLUXFLOOR_RECONCILE_SECONDS: "0.3",
    FLUXFLOOR_LOCK_SECONDS: "3",
    FLUXFLOOR_WEBHOOK_URL: `http://lab:hook%20secret@127.0.0.1:${webhook.address().port}/verdicts`,
  };
  cluster = await startCluster({ queue: "redis", env });
  await uploadToy(cluster.url);
});

afterAll(() => {
  webhook.close().closeAllConnections();
});

async function put(name: string, changes = {}, server: { url: string } = cluster) {
  const body = { cron: YEARLY, sweep: SMALL, ...changes };
  const answer = await call(server, `PUT /v1/schedules/${encodeURIComponent(name)}`, { body });
  expect(answer.status, answer.text).toBe(200);
  return scheduleDocumentSchema.parse(answer.json);
}

async function runsOf(name: string, server: { url: string } = cluster) {
  return (await get(server, `/v1/schedules/${encodeURIComponent(name)}/runs`)).items;
}

function settledRuns(name: string, count: number, server: { url: string } = cluster) {
  return waitFor(`${count} verdicts of ${name}`, async () => {
    const settled = (await runsOf(name, server)).filter(({ verdict }) => verdict !== "pending");
    return settled.length >= count && settled;
  });
}

async function runNow(name: string) {
  const before = (await runsOf(name)).length;
  const started = await call(cluster, `POST /v1/schedules/${encodeURIComponent(name)}/runs`);
  expect(started.status, started.text).toBe(202);
  return runSchema.parse((await settledRuns(name, before + 1))[0]);
}

/** Puts a schedule that fires once in a moment, and then not for a year. */
function putSoon(name: string, server: { url: string } = cluster) {
  return waitFor("a time that is still ahead once it is stored", async () => {
    const at = new Date(Date.now() + 3000);
    const time = [at.getUTCSeconds(), at.getUTCMinutes(), at.getUTCHours(), at.getUTCDate()];
    const cron = `${time.join(" ")} ${at.getUTCMonth() + 1} *`;
    return Date.parse(`${(await put(name, { cron }, server)).nextRunAt}`) <= at.getTime();
  });
}

describe("a schedule", () => {
  test("of a visit stops at its precision, and repeats its limits", async () => {
    const sweep = {
      instrument: SMALL.instrument,
      telescope: "roman-band-1",
      exposure: { starMagnitude: 3, hours: 6.6 },
      visit: "roman-os11",
      noise: { kind: "pointing", rmsMas: 1, timescaleHours: 1 },
      companions: [{ separation: 2 }],
      detectors: [{ kind: "raw" }, { kind: "covariance" }],
      precision: 0.1,
      seed: 1,
    };
    await put("visit", { sweep });
    const runs = [await runNow("visit"), await runNow("visit")];
    expect(runs.map(({ verdict }) => verdict)).toEqual(["baseline", "pass"]);
    const { spec, derived, progress } = await get(cluster, `/v1/sweeps/${runs[1].sweepId}`);
    expect(derived.visit).toMatchObject({ frames: 24, targetHours: 6.6, referenceHours: 1.5 });
    expect(progress.datasetsDone).toBeLessThan(spec.datasets / 10);
    await put("visit", { sweep: spec });
    expect((await call(cluster, "DELETE /v1/schedules/visit")).status).toBe(204);
  });

  test("is stored, listed and deleted, and counts time in its zone", async () => {
    const stored = await put("zones", { timezone: "Asia/Kolkata" });
    expect(stored).toMatchObject({ tolerance: 0.01, baselineSweepId: null, lastVerdict: null });
    expect(stored.nextRunAt).toMatch(/-12-31T21:30:00/);
    expect((await get(cluster, "/v1/schedules")).items).toEqual([stored]);
    expect((await put("zones")).nextRunAt).toMatch(/-01-01T03:00:00/);
    expect((await call(cluster, "DELETE /v1/schedules/zones")).status).toBe(204);
    problem(await call(cluster, "GET /v1/schedules/zones"), "not-found");
    problem(await call(cluster, "POST /v1/schedules/zones/runs"), "not-found");
  });

  test.each([
    [{ cron: "nightly" }, "cron"],
    [{ cron: "" }, "cron"],
    [{ cron: "0 3" }, "cron"],
    [{ cron: "61 3 * * *" }, "cron"],
    [{ cron: "0 3 30 2 *" }, "cron"],
    [{ cron: "H 3 * * *" }, "cron"],
    [{ cron: "@fortnightly" }, "cron"],
    [{ timezone: "Mars/Olympus" }, "timezone"],
    [{ timezone: "BST" }, "timezone"],
    [{ timezone: "est" }, "timezone"],
    [{ timezone: "local" }, "timezone"],
    [{ timezone: "" }, "timezone"],
    [{ tolerance: -1 }, "tolerance"],
    [{ webhook: "http://127.0.0.1/" }, "webhook"],
    [{ sweep: { ...SMALL, dataset: 1 } }, "sweep.dataset"],
    [{ sweep: { ...SMALL, instrument: "nothing" } }, "sweep.instrument"],
  ])("%# is refused at its field", async (changes, path) => {
    const body = { cron: YEARLY, sweep: SMALL, ...changes };
    const answer = await call(cluster, "PUT /v1/schedules/wrong", { body });
    expect(problem(answer, "invalid-schedule").errors).toMatchObject([{ path }]);
    problem(await call(cluster, "GET /v1/schedules/wrong"), "not-found");
  });

  test("of each of the paper's experiments is ready to use", async () => {
    const folder = join(ROOT, "examples");
    const files = readdirSync(folder).filter((file) => file.endsWith(".schedule.json"));
    expect(files).toHaveLength(3);
    for (const file of files) {
      const example = JSON.parse(readFileSync(join(folder, file), "utf8"));
      await put("example", { ...example, cron: YEARLY });
    }
  });
});

describe("verdicts", () => {
  test("an unchanged instrument passes, and one 30% more sensitive drifts", async () => {
    const gauge = () => metric(cluster, 'fluxfloor_schedule_drift{schedule="watch"}');
    await uploadToy(cluster.url, "bench");
    await put("watch", { sweep: { ...SMALL, instrument: "bench" } });
    const baseline = await runNow("watch");
    expect(baseline).toMatchObject({ verdict: "baseline", trigger: "request" });
    const same = await runNow("watch");
    expect(same).toMatchObject({ verdict: "pass", baselineSweepId: baseline.sweepId, moved: [] });
    expect(same.sweepId).not.toBe(baseline.sweepId);
    expect(await gauge()).toBe(0);

    await uploadToy(cluster.url, "bench", { sensitivityScale: 1.3 });
    const drifted = await runNow("watch");
    expect(drifted).toMatchObject({
      verdict: "drift",
      test: "tolerance",
      moved: [{ detector: "raw", separation: 2, change: expect.closeTo(0.3, 1) }],
      differences: [{ what: expect.stringContaining("instrument") }],
    });
    expect(await gauge()).toBe(1);
    problem(await call(cluster, `DELETE /v1/sweeps/${baseline.sweepId}`), "conflict");

    const body = { sweepId: drifted.sweepId };
    const accepted = await call(cluster, "PUT /v1/schedules/watch/baseline", { body });
    expect(accepted.json.baselineSweepId).toBe(drifted.sweepId);
    expect((await runNow("watch")).verdict).toBe("pass");
    expect(await gauge()).toBe(0);
  });

  test("without a seed the test is statistical, and still sees a large change", async () => {
    await uploadToy(cluster.url, "unseeded");
    await put("unseeded", { sweep: toySweep({ instrument: "unseeded", seed: undefined }) });
    await runNow("unseeded");
    await uploadToy(cluster.url, "unseeded", { sensitivityScale: 3 });
    expect(await runNow("unseeded")).toMatchObject({ verdict: "drift", test: "statistical" });
  });

  test("a sweep that no longer fits its instrument is a failed run, with the reason", async () => {
    await uploadToy(cluster.url, "shrinks");
    const detectors = [{ kind: "projection", response: "linear", modes: 15 }];
    await put("shrinks", { sweep: { ...SMALL, instrument: "shrinks", detectors } });
    await uploadToy(cluster.url, "shrinks", { modes: 10 });
    const error = expect.stringContaining("10 modes");
    expect(await runNow("shrinks")).toMatchObject({ verdict: "failed", sweepId: null, error });
    const gauge = 'fluxfloor_schedule_verdict{schedule="shrinks",verdict="failed"}';
    expect(await metric(cluster, gauge)).toBe(1);
  });

  test("reach the webhook, again if it refuses them, with names as plain text", async () => {
    await waitFor("the earlier verdicts", () => notices.some((n) => n.schedule === "shrinks"));
    const name = '<!channel> "a"';
    await put(name);
    refusalsLeft = 1;
    const { sweepId } = await runNow(name);
    expect(
      await waitFor("the verdict", () => notices.find((n) => n.schedule === name)),
    ).toMatchObject({
      sweepId,
      verdict: "baseline",
      text: "fluxfloor schedule __channel_ _a_: baseline",
      authorization: `Basic ${btoa("lab:hook secret")}`,
    });
    expect(await metric(cluster, "fluxfloor_webhook_failures_total")).toBe(1);
    expect(await metric(cluster, 'fluxfloor_schedule_drift{schedule="<!channel> \\"a\\""}')).toBe(
      0,
    );
    const watched = notices.filter(({ schedule }) => schedule === "watch");
    expect(watched.map(({ verdict }) => verdict)).toEqual(["baseline", "pass", "drift", "pass"]);
    expect(watched[2]).toMatchObject({ movedCount: 1, moved: [{ detector: "raw" }] });
    expect(cluster.api.logs()).not.toContain("hook%20secret");
  });
});

describe("the clock", () => {
  test("fires a run by itself, with the queue in Postgres", async () => {
    // With no regular rounds, only the queue's job scheduler can start it.
    const env = { FLUXFLOOR_RECONCILE_SECONDS: "3600" };
    const quiet = await startCluster({ env });
    await uploadToy(quiet.url);
    await put("often", { cron: "* * * * * *" }, quiet);
    expect((await settledRuns("often", 2, quiet)).slice(-2)).toMatchObject([
      { verdict: "pass", trigger: "clock" },
      { verdict: "baseline", trigger: "clock" },
    ]);
    await quiet.stop();
  });

  test("fires once with two replicas", async () => {
    const replica = await startService("api", cluster.env);
    const names = ["a", "b", "c"].map((name) => `replicated-${name}`);
    await Promise.all(names.map((name) => putSoon(name, replica)));
    for (const name of names) await settledRuns(name, 1);
    expect(await replica.stop()).toBe(0);
    for (const name of names) expect(await runsOf(name)).toHaveLength(1);
    const starts = [cluster.api, replica].flatMap(logLines).filter((l) => l.msg === "run started");
    expect(starts.filter(({ schedule }) => names.includes(`${schedule}`))).toHaveLength(3);
  });

  test("never starts a run beside its predecessor", async () => {
    const endless = { ...SMALL, datasets: 5_000_000, framesPerDataset: 1000, batchSize: 100_000 };
    await put("slow", { cron: "* * * * * *", sweep: endless });
    const [first] = await waitFor(
      "a run",
      async () => (await runsOf("slow")).at(0) && runsOf("slow"),
    );
    await waitFor("two more times to pass", async () => {
      const { nextRunAt } = await get(cluster, "/v1/schedules/slow");
      return Date.now() - Date.parse(nextRunAt) > 1500;
    });
    problem(await call(cluster, "POST /v1/schedules/slow/runs"), "conflict");
    expect(await runsOf("slow")).toHaveLength(1);
    await put("slow");
    await call(cluster, `POST /v1/sweeps/${first.sweepId}/cancel`);
    expect(await settledRuns("slow", 1)).toMatchObject([{ verdict: "failed" }]);
  });

  test("makes up for missed runs once, at start", async () => {
    await put("missed");
    await cluster.api.stop();
    const threeYearsAgo = "UPDATE schedules SET next_run_at = now() - interval '3 years'";
    await query(cluster.databaseUrl, `${threeYearsAgo} WHERE name = 'missed'`);
    await cluster.api.start();
    await settledRuns("missed", 1);
    const { nextRunAt } = await get(cluster, "/v1/schedules/missed");
    expect(Date.parse(nextRunAt)).toBeGreaterThan(Date.now());
    expect(await runsOf("missed")).toMatchObject([{ trigger: "clock", verdict: "baseline" }]);
  });

  test("is set again after the queue is lost, and forgets a deleted schedule", async () => {
    const redis = new Redis(`${cluster.redis?.url}`);
    const alarms = () => redis.zcard("bull:fluxfloor-clock:repeat");
    await putSoon("lost");
    const { items } = await get(cluster, "/v1/schedules");
    await cluster.redis?.flush();
    await waitFor("every alarm", async () => (await alarms()) === items.length);
    expect(await settledRuns("lost", 1)).toMatchObject([{ verdict: "baseline" }]);
    await call(cluster, "DELETE /v1/schedules/lost");
    await waitFor("one alarm fewer", async () => (await alarms()) === items.length - 1);
    redis.disconnect();
  });
});
