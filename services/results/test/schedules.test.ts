import { type SweepInput, scheduleSchema } from "@fluxfloor/contracts";
import { beforeAll, expect, test } from "vitest";
import { newDatabase, query } from "../../../test/support/postgres.ts";
import { toySweep } from "../../../test/support/toy.ts";
import { complete, newSweep, prepare, type Store, startStore } from "./store.ts";

const MONDAY = "2030-01-07T02:00:00.000Z";
const TUESDAY = "2030-01-08T02:00:00.000Z";
const WEDNESDAY = "2030-01-09T02:00:00.000Z";

let url: string;
let client: Store["client"];

beforeAll(async () => {
  url = await newDatabase();
  await query(url, `ALTER DATABASE ${url.split("/").pop()} SET timezone = 'Pacific/Auckland'`);
  ({ client } = await startStore(url));
});

function put(name: string, cron = "0 2 * * *", nextRunAt = MONDAY) {
  return client.putSchedule(name, scheduleSchema.parse({ cron, sweep: toySweep() }), nextRunAt);
}

async function run(name: string, scale = 1, changes: Partial<SweepInput> = {}, digest?: string) {
  const started = await client.startRun({ name, outcome: { sweep: newSweep(changes, digest) } });
  await complete(client, await prepare(client, started?.sweepId as string), scale);
  return (await client.listRuns(name)).items[0];
}

test("a run is judged against the baseline, and says what differs", async () => {
  await put("nightly");
  const first = await run("nightly");
  expect(first).toMatchObject({ verdict: "baseline", best: { length: 3 } });
  expect(await run("nightly", 1.005)).toMatchObject({ verdict: "pass", differences: [] });

  const drifted = await run("nightly", 1.3, {}, "e".repeat(64));
  expect(drifted).toMatchObject({
    verdict: "drift",
    test: "tolerance",
    baselineSweepId: first.sweepId,
    moved: Array(5).fill({ change: expect.closeTo(0.3, 3) }),
    differences: [{ what: "instrument", current: `toy@${"e".repeat(64)}` }],
  });

  await expect(client.delete("sweep", first.sweepId as string)).rejects.toThrow(
    /baseline.*nightly/,
  );
  const accepted = await client.setBaseline("nightly", drifted.sweepId as string);
  expect(accepted.lastVerdict).toBe("baseline");
  const told = (await client.claimNotices()).map((notice) => notice.run);
  expect(told.find(({ sweepId }) => sweepId === drifted.sweepId)).toEqual(drifted);
  await client.delete("sweep", first.sweepId as string);
  expect((await run("nightly", 1.3)).verdict).toBe("pass");
  expect((await client.listRuns("nightly")).items.at(-1)).toEqual({ ...first, sweepDeleted: true });
});

test("a baseline with photons from release 0.1 is compared statistically, and said to be corrected", async () => {
  await put("counted");
  const photons = { photons: { peakPerFrame: 1e9 } };
  const { sweepId } = await run("counted", 1, photons);
  await query(url, "UPDATE sweeps SET numerical_version = 1 WHERE id = $1", [sweepId]);
  expect(await run("counted", 1.02, photons)).toMatchObject({
    verdict: "pass",
    test: "statistical",
    differences: [
      { what: "limits with photons", current: expect.stringContaining("corrected") },
      { what: "numerical version", baseline: "1" },
    ],
  });
});

test("limits with photons from release 0.1 keep their values, and gain a warning", async () => {
  await put("stored");
  const id = (await run("stored", 1, { photons: { peakPerFrame: 1e9 } })).sweepId as string;
  const today = await client.getResults("sweep", id);
  await query(url, "UPDATE sweeps SET numerical_version = 1 WHERE id = $1", [id]);
  const outdated = { code: "outdated-limits", message: expect.stringContaining("too high") };
  expect(await client.getResults("sweep", id)).toEqual({
    ...today,
    warnings: [outdated, ...today.warnings],
  });
});

test("a run that shares no cell with the baseline does not pass", async () => {
  await put("changed");
  await run("changed");
  expect(await run("changed", 1, { companions: [{ separation: 3 }] })).toMatchObject({
    verdict: "failed",
    differences: [{ what: "sweep.companions" }],
  });
});

test("a tick starts one run, and none while its predecessor is pending", async () => {
  await put("clocked");
  const outcome = { sweep: newSweep() };
  const tick = (dueAt: string, nextRunAt: string) =>
    client.startRun({ name: "clocked", tick: { dueAt, nextRunAt }, outcome });
  const runs = (await Promise.all([1, 2, 3].map(() => tick(MONDAY, TUESDAY)))).filter(Boolean);
  expect(runs).toMatchObject([{ verdict: "pending", trigger: "clock" }]);
  const sweepId = runs[0]?.sweepId as string;

  expect(await tick(TUESDAY, WEDNESDAY)).toBeUndefined();
  await expect(client.startRun({ name: "clocked", outcome })).rejects.toThrow(/in progress/);
  await expect(client.setBaseline("clocked", sweepId)).rejects.toThrow(/is queued/);
  await client.delete("sweep", sweepId);
  expect(await client.getSchedule("clocked")).toMatchObject({ lastVerdict: "failed" });
  expect(await tick(MONDAY, TUESDAY)).toBeUndefined();
  expect(await tick(TUESDAY, WEDNESDAY)).toBeDefined();
});

test("saving a schedule again keeps a run that is due, unless its times change", async () => {
  await put("saved");
  expect((await put("saved", "0 2 * * *", TUESDAY)).nextRunAt).toBe(MONDAY);
  expect((await put("saved", "0 3 * * *", TUESDAY)).nextRunAt).toBe(TUESDAY);
  const [row] = await query(url, "SELECT next_run_at FROM schedules WHERE name = 'saved'");
  expect(row.next_run_at.toISOString()).toBe(TUESDAY);
});

test("a verdict is offered to one sender at a time, until it is settled", async () => {
  await query(url, "UPDATE runs SET notify_at = NULL");
  await put("refused");
  await client.startRun({ name: "refused", outcome: { refusal: "No such instrument." } });
  const notices = (await Promise.all([client.claimNotices(), client.claimNotices()])).flat();
  expect(notices).toMatchObject([{ schedule: "refused", run: { error: "No such instrument." } }]);

  const lapse = () => query(url, "UPDATE runs SET notify_at = judged_at WHERE notify_at > now()");
  await lapse();
  expect(await client.claimNotices()).toEqual(notices);
  await client.settleNotice(notices[0].id);
  await lapse();
  expect(await client.claimNotices()).toEqual([]);
});
