import { createClient } from "@fluxfloor/client";
import type { SweepInput } from "@fluxfloor/contracts";
import { connectResults, loadSettings } from "@fluxfloor/runtime";
import { beforeAll, expect, test } from "vitest";
import { batchOf, complete, newSweep, prepared } from "../../services/results/test/store.ts";
import { metric, notReady } from "../faults/scene.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { fluxfloor } from "../support/command.ts";
import { query } from "../support/postgres.ts";
import { toyBytes, toySweep } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { call, problem } from "./http.ts";

let cluster: Cluster;
let client: ReturnType<typeof createClient>;

beforeAll(async () => {
  cluster = await startCluster({
    workers: 0,
    env: { FLUXFLOOR_MAX_STORE_BYTES: "32e6", FLUXFLOOR_RECONCILE_SECONDS: "0.2" },
  });
  client = createClient({ server: cluster.url });
});

const add = async (name: string, sensitivityScale: number) =>
  `${name}@${(await client.addInstrument(name, toyBytes({ sensitivityScale }))).digest}`;
const remove = (reference: string) => call(cluster, `DELETE /v1/instruments/${reference}`);
const refusal = async (reference: string) => problem(await remove(reference), "conflict").detail;
const submit = async (changes: Partial<SweepInput>) =>
  (await client.submitSweep(toySweep(changes))).id;
const isStored = async (version: string) =>
  (await query(cluster.databaseUrl, "SELECT FROM blobs WHERE key = $1", [version.slice(-64)]))
    .length > 0;

test("a version stays while a sweep pins it, and its bytes while another name has them", async () => {
  const older = await add("bench", 1);
  const id = await submit({ instrument: "bench" });
  await client.cancelSweep(id);
  const newer = await add("bench", 2);
  await add("twin", 1);
  expect(await refusal("bench")).toBe(
    `The instrument "bench" is used by sweep ${id}. Delete that first.`,
  );
  expect(await refusal(older)).toContain(id);

  for (const unused of ["twin", newer]) expect((await remove(unused)).status).toBe(204);
  expect([await isStored(older), await isStored(newer)]).toEqual([true, false]);
  expect(older).toContain((await client.getInstrument("bench")).digest);

  await add("bench", 2);
  await client.deleteSweep(id);
  await client.deleteInstrument("bench");
  expect([await isStored(older), await isStored(newer)]).toEqual([false, false]);
  problem(await remove("bench"), "not-found");
  expect(await refusal("roman-like")).toContain("built in");
});

test("a schedule keeps the version that it would run, also as a detector's model", async () => {
  const [older, newer, model] = [await add("rig", 3), await add("rig", 4), await add("model", 5)];
  const sweep = toySweep({ instrument: "rig", detectors: [{ kind: "raw", model }] });
  await client.putSchedule("nightly", { cron: "0 0 29 2 *", sweep });
  for (const used of ["rig", newer, "model"]) {
    expect(await refusal(used)).toContain("schedule nightly");
  }
  await client.deleteInstrument(older);
  await client.deleteSchedule("nightly");
  await client.deleteInstrument("rig");
});

test("the command line deletes a series, once no sweep uses it", async () => {
  const rows = Array.from({ length: 400 }, (_, i) => `${Math.sin(i)},${Math.cos(i)}`);
  await client.addSeries("drift", Buffer.from(["Z4,Z5", ...rows].join("\n")), { unit: "nm" });
  await add("drift", 6);
  const id = await submit({ instrument: "drift", noise: { kind: "series", series: "drift" } });
  const run = (kind: string) => fluxfloor([kind, "delete", "drift", "--server", cluster.url]);
  expect((await run("series")).stderr).toContain(id);
  await client.deleteSweep(id);
  expect((await run("instrument")).stdout).toBe("Deleted instrument drift\n");
  expect(await client.listSeries()).toHaveLength(1);
  expect((await run("series")).code).toBe(0);
  expect(await client.listSeries()).toEqual([]);
});

test("a sweep that was planned before its instrument was deleted is not stored", async () => {
  const reference = await add("toy", 7);
  const planned = newSweep({}, reference.slice(-64));
  await client.deleteInstrument("toy");
  const results = connectResults(loadSettings(cluster.env));
  await expect(
    results.create("sweep", { ...planned, uploads: [{ kind: "instrument", reference }] }),
  ).rejects.toThrow('The instrument "toy" has just been deleted.');
  results.close();
});

test("a store that is full says so, still deletes, and uses the room wherever that was", async () => {
  const results = connectResults(loadSettings(cluster.env));
  const sweepOf = (datasets: number) => prepared(results, { datasets, batchSize: 10_000 });
  const [older, filler] = [await sweepOf(100_000), await sweepOf(1e6)];
  const limits = await complete(results, older);
  const fill = async () => {
    for (let index = 0; ; index++) await results.recordBatch(batchOf(filler, index));
  };
  const message = expect.stringMatching(/FLUXFLOOR_MAX_STORE_BYTES.*Delete sweeps/);
  await expect(fill()).rejects.toMatchObject({ code: "storage-full", message });
  await results.cancel("sweep", filler.id);
  await waitFor("the gauge", () => metric(cluster.results, "fluxfloor_results_storage_full"));
  expect(await notReady(cluster.api)).toEqual(["storage"]);
  expect((await call(cluster, "GET /readyz/store")).status).toBe(200);
  const upload = results.putBlob({ kind: "instrument", label: "" }, new Uint8Array(5e6));
  await expect(upload).rejects.toMatchObject({ code: "storage-full" });
  expect(await client.getLimits(older.id)).toEqual(limits);

  // Its terms lie before the other's, so the file does not shrink.
  await client.deleteSweep(older.id);
  expect(await notReady(cluster.api)).toEqual([]);
  expect((await complete(results, await sweepOf(30_000))).final).toBe(true);

  await client.deleteSweep(filler.id);
  expect(await complete(results, await sweepOf(100_000))).toEqual(limits);
  results.close();
});
