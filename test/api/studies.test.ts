import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Client, createClient } from "@fluxfloor/client";
import { studyDocumentSchema, studyResultsSchema } from "@fluxfloor/contracts";
import { backupStore, restoreStore } from "@fluxfloor/results";
import { beforeAll, describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { fluxfloor } from "../support/command.ts";
import { newDatabase, query } from "../support/postgres.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { runSweep } from "../support/sweeps.ts";
import { toyFile, toySweep, uploadToy } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { call, csvRows, get, logLines, problem } from "./http.ts";

let cluster: Cluster;
let client: Client;

const VARIED = {
  name: "=two fields",
  sweep: toySweep(),
  vary: { "noise.amplitudeNm": [1, 30], "detectors[0].uncertainty": ["per-observable", "pooled"] },
};
const SOLVED = {
  sweep: toySweep({ detectors: [{ kind: "raw" }, { kind: "covariance" }], batchSize: 250 }),
  vary: { "noise.firstMode": [2, 4] },
  solve: { for: "noise.amplitudeNm", fluxRatio: 1e-9, from: 0.01, to: 1000 },
};
const LONG = { sweep: toySweep({ datasets: 2000 }), vary: { seed: [...Array(900).keys()] } };

const withoutIds = ({ items }) => items.map(({ sweepId, ...row }) => row);

async function finish(id: string) {
  const study = await client.waitForStudy(id);
  return { study, results: await client.getStudyResults(id) };
}

async function run(study) {
  return finish((await client.submitStudy(study)).id);
}

async function countSweeps(id: string, status = "%") {
  const sql = "SELECT count(*)::int FROM sweeps WHERE study_id = $1 AND status LIKE $2";
  return (await query(cluster.databaseUrl, sql, [id, status]))[0].count;
}

beforeAll(async () => {
  const env = {
    FLUXFLOOR_LOCK_SECONDS: "2",
    FLUXFLOOR_RECONCILE_SECONDS: "0.5",
    FLUXFLOOR_MAX_UNFINISHED_SWEEPS: "3",
  };
  cluster = await startCluster({ queue: "redis", workers: 2, env });
  client = createClient({ server: cluster.url });
  await uploadToy(cluster.url);
});

describe("a study that varies two fields", () => {
  let id: string;

  beforeAll(async () => {
    const headers = { "idempotency-key": "varied" };
    const answer = await call(cluster, "POST /v1/studies", { body: stringify(VARIED), headers });
    expect(answer.status, answer.text).toBe(202);
    id = answer.json.id;
    expect(answer.headers.location).toBe(`/v1/studies/${id}`);
    await finish(id);
  });

  test("has rows that equal each sweep run alone, digit for digit", async () => {
    const { final, items } = studyResultsSchema.parse(await client.getStudyResults(id));
    expect([final, items.length]).toEqual([true, 12]);
    const alone = toySweep({ noise: { kind: "power-law", amplitudeNm: 30 } });
    alone.detectors[0].uncertainty = "pooled";
    const { best } = await runSweep(cluster.url, alone);
    expect(items.slice(9)).toMatchObject(
      best.map(({ detector, heldOutFluxRatio, heldOutLow, heldOutHigh }) => ({
        values: { "noise.amplitudeNm": 30, "detectors[0].uncertainty": "pooled" },
        ...{ detector, fluxRatio: heldOutFluxRatio, low: heldOutLow, high: heldOutHigh },
      })),
    );
    expect((await client.getLimits(items[9].sweepId)).best).toEqual(best);
    const rows = csvRows(await call(cluster, `GET /v1/studies/${id}/results?format=csv`));
    expect(rows.map((row) => Number(row.fluxRatio))).toEqual(items.map((row) => row.fluxRatio));
    expect(rows[9]).toMatchObject({ "noise.amplitudeNm": "30", final: "true" });
  });

  test("is described, listed, and found again by its key or the start of its id", async () => {
    const study = studyDocumentSchema.parse(await get(cluster, `/v1/studies/${id.slice(0, 8)}`));
    expect(study).toMatchObject({ id, status: "completed", estimate: { sweeps: 4 } });
    expect(study.progress).toMatchObject({ combinationsDone: 4, sweepsDone: 4, sweepsTotal: 4 });
    expect(study.provenance.blas).toHaveLength(1);
    expect((await client.listStudies({ search: "TWO" })).items).toMatchObject([{ id }]);
    const again = (body) => client.submitStudy(body, { idempotencyKey: "varied" });
    expect(await again(VARIED)).toEqual({ id, status: "completed" });
    await expect(again(SOLVED)).rejects.toMatchObject({ code: "idempotency-conflict" });
  });

  test("folds its sweeps, which share a basis and cannot be deleted alone", async () => {
    const { items } = await client.listSweeps({ study: id });
    expect(items.map(({ studyId }) => studyId)).toEqual([id, id, id, id]);
    expect(items[3].name).toBe(
      "=two fields: noise.amplitudeNm = 1, detectors[0].uncertainty = per-observable",
    );
    expect((await client.listSweeps()).items.filter(({ studyId }) => studyId)).toEqual([]);
    expect((await client.getSweep(items[0].id.slice(0, 8))).id).toBe(items[0].id);
    const built = cluster.workers.flatMap(logLines).filter(({ msg }) => msg === "artifact built");
    expect(built.filter(({ artifact }) => /basis/.test(artifact))).toHaveLength(1);
    problem(await call(cluster, `DELETE /v1/sweeps/${items[0].id}`), "conflict");
    problem(await call(cluster, `POST /v1/studies/${id}/cancel`), "conflict");
  });

  test("is in a backup", async () => {
    const file = join(scratchFolder(), "store.backup");
    await backupStore(cluster.databaseUrl, file);
    const url = await newDatabase();
    await restoreStore(url, file);
    const sql = `SELECT studies::text, combinations::text, sweeps.id FROM studies
      JOIN combinations ON study_id = id JOIN sweeps ON combination = index ORDER BY index`;
    const restored = await query(url, sql);
    expect(restored).toHaveLength(4);
    expect(restored).toEqual(await query(cluster.databaseUrl, sql));
  });
});

test("a wrong combination is named, and nothing is stored", async () => {
  const body = { sweep: toySweep(), vary: { instrument: ["toy", "nowhere"] } };
  const { errors } = problem(await call(cluster, "POST /v1/studies", { body }), "invalid-study");
  expect(errors).toMatchObject([
    { path: "vary.instrument", message: expect.stringMatching(/^with instrument = nowhere: /) },
  ]);
  expect((await client.listStudies()).items).toHaveLength(1);
  problem(await call(cluster, "GET /v1/studies/nothing/results"), "not-found");
});

test("a long study keeps its instrument, uses both workers, and lets a sweep past", async () => {
  await uploadToy(cluster.url, "changing");
  const { id } = await client.submitStudy({
    ...LONG,
    sweep: { ...LONG.sweep, instrument: "changing" },
  });
  const { pins } = await client.getStudy(id);
  await uploadToy(cluster.url, "changing", { sensitivityScale: 2 });
  const version = `/v1/instruments/changing@${pins.instruments.changing}`;
  expect(problem(await call(cluster, `DELETE ${version}`), "conflict").detail).toContain(id);

  await waitFor("rows", async () => (await client.getStudyResults(id)).items.length > 12);
  await runSweep(cluster.url, toySweep({ batchSize: 250 }));
  // Were each of the study's sweeps to count its batches from 0, all of them would have gone first.
  expect(await countSweeps(id, "completed")).toBeLessThan(60);

  const [newest] = (await client.listSweeps({ study: id })).items;
  expect(newest.spec.seed).toBeGreaterThan(64);
  expect((await client.getSweep(newest.id)).pins).toEqual(pins);
  const own = new Set((await client.listSweeps({ study: id, limit: 200 })).items.map((s) => s.id));
  for (const worker of cluster.workers) {
    expect(logLines(worker).some((line) => line.job === "batch" && own.has(line.sweepId))).toBe(
      true,
    );
  }

  await client.cancelStudy(id);
  const ended = (await countSweeps(id, "completed")) + (await countSweeps(id, "cancelled"));
  expect(ended).toBe(await countSweeps(id));
  expect((await client.getStudyResults(id)).final).toBe(false);
  await client.deleteStudy(id);
  expect(await countSweeps(id)).toBe(0);
  expect((await call(cluster, `DELETE ${version}`)).status).toBe(204);
});

test("a sweep that fails costs its own rows alone, and the study says which", async () => {
  const sweep = toySweep({ detectors: [{ kind: "covariance" }] });
  const { study, results } = await run({ sweep, vary: { "detectors[0].floor": [0, 0.001] } });
  expect(study).toMatchObject({ status: "failed", error: { code: "numerical-failure" } });
  expect(study.error?.message).toContain("detectors[0].floor = 0 ");
  expect(results).toMatchObject({
    final: false,
    items: [{ fluxRatio: null, reason: "sweep-failed" }, { fluxRatio: expect.any(Number) }],
  });
});

test("each service killed in mid-solve, and the queue flushed, change no digit", async () => {
  const undisturbed = await run(SOLVED);
  const { items } = undisturbed.results;
  expect(items.map(({ reachedWhen }) => reachedWhen)).toEqual(Array(4).fill("at-most"));
  const { spec } = await client.getSweep(items[0].sweepId);
  expect(spec).toMatchObject({ noise: { amplitudeNm: items[0].solution }, datasets: 1000 });

  const { id } = await client.submitStudy(SOLVED);
  const faults = [
    () => cluster.results.kill().then(cluster.results.start),
    () => Promise.all(cluster.workers.map((worker) => worker.kill().then(worker.start))),
    () => cluster.api.kill().then(cluster.redis.flush).then(cluster.api.start),
  ];
  let made = 0;
  for (const fault of faults) {
    await waitFor("more sweeps", async () => (await countSweeps(id)) > made);
    expect(
      await query(cluster.databaseUrl, "SELECT FROM studies WHERE status = 'running'"),
    ).toHaveLength(1);
    made = await countSweeps(id);
    await fault();
  }
  const { study, results } = await finish(id);
  expect(withoutIds(results)).toEqual(withoutIds(undisturbed.results));
  expect(study.progress).toEqual(undisturbed.study.progress);
});

test("run prints one table, and writes a report whose manifest runs again", async () => {
  const sweep = toySweep({ companions: "all", detectors: [{ kind: "raw", name: "<b>" }] });
  const file = scratchFile("a.yaml", stringify({ sweep, vary: { instrument: ["toy", "mine"] } }));
  const [out, server] = [scratchFolder(), ["--server", cluster.url]];
  const mine = `mine=${toyFile({ sensitivityScale: 3 })}`;
  const first = await fluxfloor(["run", file, "--model", mine, "--out", out, ...server]);
  expect(first.code, first.stderr).toBe(0);
  expect(first.stderr).toContain("Estimated work: 2 sweeps");
  const read = (name: string) => readFileSync(join(out, name), "utf8");
  const results = JSON.parse(read("results.json"));
  const limit = results.items[8].fluxRatio.toExponential(2);
  expect(first.stdout).toMatch(new RegExp(`^mine +<b> +2 λ/D, 0° +${limit} `, "m"));
  expect(read("results.csv").split("\r\n")).toHaveLength(18);
  expect(read("contrast-curves.svg")).toContain("&lt;b&gt;, mine");
  expect(read("report.html")).not.toContain("<b>");

  await uploadToy(cluster.url, "mine", { sensitivityScale: 9 });
  const again = await fluxfloor(["run", join(out, "manifest.json"), "--json", ...server]);
  const limits = ({ items }) => items.map(({ fluxRatio }) => fluxRatio);
  expect(limits(JSON.parse(again.stdout))).toEqual(limits(results));
});

test("run reads the targets that a study names, as the API does, and draws them on a curve", async () => {
  const folder = scratchFolder();
  const table = "My list\nName;Vmag;Sep (arcsec);dmag;SpT\n=near;5;0,1;20;G0\nfar;5;2;18;K1\n";
  const sweep = toySweep({
    telescope: "roman-band-1",
    detectors: [{ kind: "raw" }],
    companions: undefined,
  });
  writeFileSync(join(folder, "list.csv"), table);
  writeFileSync(join(folder, "study.yaml"), stringify({ sweep, targets: "list.csv" }));
  const args = ["run", join(folder, "study.yaml"), "--out", folder, "--server", cluster.url];
  const { code, stdout, stderr } = await fluxfloor(args);
  expect(code, stderr).toBe(0);
  expect(stderr).toContain('These columns are ignored: "SpT"');
  expect(stdout).toMatch(/=near +5 .*100 mas.*≥ \d/);
  expect(stdout).toMatch(/far .*outside dark hole/);
  expect(readFileSync(join(folder, "targets.svg"), "utf8")).toContain("=near");
  expect(readFileSync(join(folder, "results.csv"), "utf8")).toContain(",'=near,");
  const { study } = JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8"));
  expect((await client.readTargets(Buffer.from(table))).items).toEqual(study.targets);
});
