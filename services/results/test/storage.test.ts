import { randomBytes } from "node:crypto";
import { existsSync, realpathSync, renameSync, statfsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { FluxfloorError } from "@fluxfloor/contracts";
import { artifactsOf } from "@fluxfloor/detection";
import { beforeAll, expect, test } from "vitest";
import { query, type TestPostgres, throwawayPostgres } from "../../../test/support/postgres.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { waitFor } from "../../../test/support/wait.ts";
import { openDatabase, openPool } from "../src/database/connect.ts";
import { requireRoom } from "../src/store/room.ts";
import { batchOf, complete, prepared, type Store, SUMMARY, startStore } from "./store.ts";

let postgres: TestPostgres;
let store: Store;
let client: Store["client"];

beforeAll(async () => {
  postgres = await throwawayPostgres();
  store = await startStore(postgres.url);
  client = store.client;
});

function artifact(key: string) {
  return { key, kind: "artifact", label: key } as const;
}

function age(days: number) {
  return query(postgres.url, "UPDATE blobs SET used_at = used_at - $1 * interval '1 day'", [days]);
}

async function keys() {
  return (await query(postgres.url, "SELECT key FROM blobs")).map(({ key }) => key);
}

test("a blob of many chunks comes back whole, and the first under a key stays", async () => {
  const contents = [randomBytes(9e6), randomBytes(9e6), randomBytes(9e6)];
  const [one, two] = await Promise.all(
    contents.slice(0, 2).map((bytes) => client.putBlob(artifact("raced"), bytes)),
  );
  expect(two).toEqual(one);
  expect(await client.putBlob(artifact("raced"), contents[2])).toEqual(one);
  const { bytes } = await client.getBlob("raced");
  expect(contents.slice(0, 2).some((content) => content.equals(bytes))).toBe(true);
  expect(await store.count("blob_chunks")).toBe(9);
});

test("a blob that was damaged in the store is not handed on", async () => {
  await client.putBlob(artifact("rotten"), Buffer.from("sound"));
  await query(postgres.url, "UPDATE blob_chunks SET data = 'wound' WHERE data = 'sound'");
  await expect(client.getBlob("rotten")).rejects.toMatchObject({ code: "damaged-file" });
});

test("one builder holds a claim until it lapses, and its failure reaches those who wait", async () => {
  expect(await client.claimBlob("k", "first")).toBe("claimed");
  expect(await client.claimBlob("k", "second")).toBe("busy");
  expect(await client.claimBlob("k", "first")).toBe("claimed");
  await query(postgres.url, "UPDATE blob_claims SET expires_at = now()");
  expect(await client.claimBlob("k", "second")).toBe("claimed");

  const waiting = expect(client.waitForBlob("k", 60)).rejects.toThrow("It is singular.");
  await client.releaseBlob(
    "k",
    "second",
    new FluxfloorError("numerical-failure", "It is singular."),
  );
  await waiting;
  expect(await client.claimBlob("k", "third")).toBe("claimed");
  await client.putBlob(artifact("k"), Buffer.from("built"));
  expect(await client.claimBlob("k", "first")).toBe("stored");
});

test("a name means its newest version, and older ones stay", async () => {
  const add = (content: string) => client.addInstrument("bench", SUMMARY, Buffer.from(content));
  const [older, newer] = [await add("one"), await add("two")];
  expect(await client.findInstrument("bench")).toEqual(newer);
  expect(await client.findInstrument(`bench@${older.digest}`)).toEqual(older);
  await add("one");
  expect((await client.listInstruments()).items).toEqual([older]);
  expect(await client.findSeries("bench")).toBeUndefined();
});

test("unused artifacts are evicted, but none that is in use, needed or an instrument", async () => {
  const sweep = await prepared(client);
  const [{ key: needed }] = artifactsOf(sweep.experiment.plan);
  const { digest } = await client.addInstrument("kept", SUMMARY, Buffer.from("kept"));
  for (const key of [needed, "unused", "used"]) await client.putBlob(artifact(key), randomBytes(9));
  await age(20);
  await client.statBlob("used");
  await age(20);
  await waitFor("the eviction", async () => !(await keys()).includes("unused"));
  expect(await keys()).toEqual(expect.arrayContaining([needed, "used", digest]));

  await complete(client, sweep);
  await waitFor("the next eviction", async () => !(await keys()).includes(needed));
});

test("deleting a sweep frees its storage, and only its own", async () => {
  const kept = await prepared(client);
  const limits = await complete(client, kept);
  const doomed = await prepared(client, { datasets: 100_000, batchSize: 50_000 });
  await complete(client, doomed);
  await client.putBlob({ kind: "analysis", label: "", sweepId: doomed.id }, randomBytes(9));
  const termBytes = async () =>
    Number((await query(postgres.url, "SELECT pg_table_size('term_chunks') AS size"))[0].size);
  expect(await termBytes()).toBeGreaterThan(8e6);

  await client.delete("sweep", doomed.id);
  for (const table of ["batches", "term_chunks", "limits", "rates", "blobs", "job_starts"]) {
    expect(await store.count(`${table} WHERE sweep_id = $1`, doomed.id), table).toBe(0);
  }
  await waitFor("the files to shrink", async () => (await termBytes()) < 1e6);
  expect(await client.recordBatch(batchOf(doomed, 0))).toEqual([]);
  expect(await client.getStatus("sweep", doomed.id)).toBeNull();
  expect(await client.getResults("sweep", kept.id)).toEqual(limits);
});

test("the free space of Postgres's disk is watched, and terms stop before uploads", async () => {
  const pool = openPool(postgres.url, 1);
  const storeDir = scratchFolder();
  const room = (table: "term_chunks" | "blob_chunks", spare: number) => {
    const { bavail, bsize } = statfsSync(storeDir);
    const settings = { storeDir, minFreeBytes: bavail * bsize - spare };
    return requireRoom({ db: openDatabase(pool), pool, settings } as never, table, 400e6).then(
      () => "room",
      ({ code }) => code,
    );
  };
  expect(await room("term_chunks", 950e6)).toBe("room");
  expect(await room("term_chunks", 720e6)).toBe("storage-full");
  expect(await room("blob_chunks", 720e6)).toBe("room");
  expect(await room("blob_chunks", 500e6)).toBe("storage-full");
  await pool.end();
});

test("a full store evicts artifacts before it refuses terms, and says what holds the rest", async () => {
  const url = await postgres.createDatabase();
  const { client, count } = await startStore(url, { FLUXFLOOR_MAX_STORE_BYTES: "30e6" });
  await client.putBlob(artifact("unused"), randomBytes(12e6));
  // The instrument lies after the artifact, so deleting alone would not shrink the file.
  await client.addInstrument("kept", SUMMARY, randomBytes(3e6));
  const sweepOf = (datasets: number) => prepared(client, { datasets, batchSize: 10_000 });
  expect((await complete(client, await sweepOf(100_000))).final).toBe(true);
  expect(await count("blobs WHERE kind = 'artifact'")).toBe(0);
  await expect(complete(client, await sweepOf(1e6))).rejects.toThrow(
    /the store holds 1\d MB of sweeps, 3 MB of instruments and series\. Delete/,
  );
});

test.skipIf(!existsSync("/dev/full"))("a full disk is an error, not corruption", async () => {
  const url = await postgres.createDatabase();
  const { client, count } = await startStore(url);
  const sweep = await prepared(client);

  // The file that is to hold the terms becomes /dev/full, where the kernel refuses each write.
  const [{ pid, path }] = await query(
    url,
    `SELECT pid, pg_relation_filepath(reltoastrelid) AS path FROM pg_class, pg_stat_activity
     WHERE relname = 'term_chunks' AND backend_type = 'checkpointer'`,
  );
  const file = join(realpathSync(`/proc/${pid}/cwd`), path);
  async function whileStopped(change: () => void) {
    await postgres.stop();
    change();
    await postgres.start();
    await waitFor("the store", () => client.getStatus("sweep", sweep.id));
  }
  await whileStopped(() => {
    renameSync(file, `${file}.kept`);
    symlinkSync("/dev/full", file);
  });
  await expect(client.recordBatch(batchOf(sweep, 0, 5))).rejects.toMatchObject({
    code: "storage-full",
  });
  expect(await count("batches")).toBe(0);
  expect((await client.get("sweep", sweep.id)).progress.datasetsDone).toBe(0);

  await whileStopped(() => renameSync(`${file}.kept`, file));
  expect(await complete(client, sweep)).toEqual(await complete(client, await prepared(client)));
});
