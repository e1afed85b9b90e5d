import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { json, text } from "node:stream/consumers";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { exportInstrument, readNpz, writeNpy, writeNpz } from "@fluxfloor/formats";
import { unzipSync, zipSync } from "fflate";
import { beforeAll, describe, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { type Service, startService } from "../support/service.ts";
import { submitSweep } from "../support/sweeps.ts";
import { toyBytes, toySweep, uploadToy } from "../support/toy.ts";
import { call, get, metric, problem } from "./http.ts";

// With no worker, whatever is accepted stays in the queue.
let cluster: Cluster;

beforeAll(async () => {
  cluster = await startCluster({ workers: 0, env: { FLUXFLOOR_MAX_UNFINISHED_SWEEPS: "2" } });
  await uploadToy(cluster.url);
  await uploadToy(cluster.url, "huge", { size: 131, modes: 1 });
});

const linear = (changes) => [{ kind: "projection", response: "linear", ...changes }];
const photons = { peakPerFrame: 1e12 };

describe("a wrong sweep", () => {
  test.each([
    [{ dataset: 5 }, "dataset", /unknown field/],
    [{ detectors: linear({ cutoff: 1 }) }, "detectors[0].cutoff", /unknown field/],
    [{ instrument: "nothing" }, "instrument", /no instrument "nothing"/],
    [{ instrument: `toy@${"0".repeat(64)}` }, "instrument", /no instrument/],
    [{ noise: undefined }, "noise", /kind/],
    [{ noise: { kind: "series", series: "nothing" } }, "noise.series", /no series/],
    [{ detectors: linear({ cutoffs: [0, 137] }) }, "detectors[0].cutoffs[1]", /leaves 3 of/],
    [{ detectors: linear({ modes: 16 }) }, "detectors[0].modes", /has 15 modes/],
    [{ companions: [{ separation: 5.2 }] }, "companions[0]", /no PSF near 5.2.*1.5 to 3.5/],
    [{ target: { fpr: 0.9, tpr: 0.5 } }, "target", /0 < fpr < tpr < 1/],
    [{ target: { tpr: 1 } }, "target", /0 < fpr < tpr < 1/],
    [{ datasets: 299 }, "datasets", /at least 300/],
    [{ datasets: 1000.5 }, "datasets", /whole number/],
    [{ datasets: "1000" }, "datasets", /number/],
    [{ noise: { kind: "per-mode", rmsNm: [0, 0] } }, "noise", /zero in every mode/],
    [{ detectors: [{ kind: "raw" }, { kind: "raw" }] }, "detectors[1].name", /"raw" too/],
    [{ name: "a\u0000b" }, "name", /control character/],
    [{ sampling: "direct", photons, detectors: undefined }, "sampling", /photons/],
    [{ detectors: linear({ klipComponents: 1 }) }, "detectors[0].klipComponents", /reference/],
    [{ detectors: linear({ model: "huge" }) }, "detectors[0].model", /another dark hole/],
    [{ framesPerDataset: 1 }, "framesPerDataset", /2/],
    [{ framesPerDataset: 1001 }, "framesPerDataset", /1000.*FLUXFLOOR_MAX_FRAMES/],
    [{ datasets: 40_000_001 }, "datasets", /200000000.*FLUXFLOOR_MAX_TERMS/],
    [{ datasets: 20_000_000, photons }, "datasets", /× 3, for photons.*FLUXFLOOR_MAX_TERMS/],
    [{ datasets: 1e7, batchSize: 1e7 }, "batchSize", /FLUXFLOOR_MAX_BATCH_TERMS/],
    [{ datasets: 1e6, batchSize: 1 }, "batchSize", /FLUXFLOOR_MAX_BATCHES/],
    [
      { instrument: "huge", detectors: linear({ region: "frame" }) },
      "detectors[0]",
      /17161 pixels.*16384.*FLUXFLOOR_MAX_BASIS_PIXELS/,
    ],
  ])("%j is refused at %s", async (changes, path, cause) => {
    const answer = await call(cluster, "POST /v1/sweeps", { body: { ...toySweep(), ...changes } });
    expect(problem(answer, "invalid-sweep").errors).toEqual([
      { path, message: expect.stringMatching(cause) },
    ]);
  });

  test("hears of all its faults at once, and is neither stored nor queued", async () => {
    const body = toySweep({ datasets: 10, companions: [{ separation: 9 }] });
    const { errors } = problem(await call(cluster, "POST /v1/sweeps", { body }), "invalid-sweep");
    expect(errors.map(({ path }) => path)).toEqual(["datasets", "companions[0]"]);
    expect((await get(cluster, "/v1/sweeps")).items).toEqual([]);
    expect(await metric(cluster, 'fluxfloor_queue_jobs{state="waiting"}')).toBe(0);
  });
});

describe("a malformed request", () => {
  const nobody = "00000000-0000-4000-8000-000000000000";

  test.each([
    ['{\n"datasets": 5\n"seed": 1}', "invalid-text", /line [23], column/],
    ["datasets: 5,000", "invalid-sweep", /Write 5000/],
    [Buffer.from('{"name": "\xff"}', "latin1"), "invalid-text", /UTF-8/],
    ["", "invalid-sweep", /object/],
    ["[]", "invalid-sweep", /object/],
  ] as const)("with the body %j is %s", async (body, code, cause) => {
    expect(problem(await call(cluster, "POST /v1/sweeps", { body }), code).detail).toMatch(cause);
  });

  test.each([
    ["GET /nowhere", "not-found"],
    ["GET /v2/sweeps", "not-found"],
    ["PATCH /v1/sweeps", "not-found"],
    ["GET /../package.json", "not-found"],
    ["GET /%2e%2e/cli.js", "not-found"],
    ["GET /v1/sweeps/nothing", "not-found"],
    [`GET /v1/sweeps/${nobody}`, "not-found"],
    [`DELETE /v1/sweeps/${nobody}`, "not-found"],
    [`POST /v1/sweeps/${nobody}/cancel`, "not-found"],
    [`POST /v1/sweeps/${nobody}/observations`, "not-found"],
    ...["limits", "rates", "roc", "map", "contrast-curve", "regime", "manifest"].map(
      (step) => [`GET /v1/sweeps/nothing/${step}`, "not-found"] as const,
    ),
    ["GET /v1/instruments/nothing", "not-found"],
    ["GET /v1/instruments/..%2F..%2Fpackage.json/file", "not-found"],
    ["GET /v1/series/nothing", "not-found"],
    ["GET /v1/schedules/nothing/runs", "not-found"],
    ["GET /v1/sweeps/%zz", "invalid-request"],
    ["GET /v1/sweeps/a%00b", "invalid-request"],
    [`GET /v1/instruments/${"a".repeat(3000)}`, "invalid-request"],
    ["GET /v1/sweeps?search=%00", "invalid-request"],
    ["GET /v1/sweeps?limit=0", "invalid-request"],
    ["GET /v1/sweeps?limit=", "invalid-request"],
    ["GET /v1/sweeps?limit=1&limit=2", "invalid-request"],
    ["GET /v1/sweeps?status=done", "invalid-request"],
    ["GET /v1/sweeps?stauts=failed", "invalid-request"],
    ["GET /v1/sweeps?cursor=nonsense", "invalid-request"],
    ["GET /v1/instruments?cursor=%00", "invalid-request"],
    [`GET /v1/sweeps/${nobody}/rates?format=csv&limit=5`, "invalid-request"],
    [`GET /v1/sweeps/${nobody}/roc?fluxRatio=-1`, "invalid-request"],
  ] as const)("%# gets a problem document", async (route, code) => {
    problem(await call(cluster, route), code);
  });

  test("that is not even HTTP gets one too", async () => {
    const socket = connect(Number(new URL(cluster.url).port), "127.0.0.1");
    socket.write("hello\r\n\r\n");
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400.*problem\+json.*"invalid-request"/s);
  });
});

describe("a wrong upload", () => {
  const upload = (body, query = "name=wrong", headers = {}) =>
    call(cluster, `POST /v1/instruments?${query}`, { body, headers });

  function withMember(name: string, bytes: Uint8Array) {
    return zipSync({ ...unzipSync(toyBytes()), [`${name}.npy`]: bytes });
  }

  function pickled() {
    const npy = Buffer.from(writeNpy({ shape: [1], data: new Float64Array(1) }));
    return withMember(
      "psfs",
      Buffer.from(npy.toString("latin1").replace("'<f8'", "'|O' "), "latin1"),
    );
  }

  function flippedBit() {
    const bytes = Buffer.from(toyBytes());
    bytes[bytes.indexOf("sensitivity.npy") + 1000] ^= 1;
    return bytes;
  }

  function withNaN() {
    const instrument = toyInstrument();
    instrument.field.re[instrument.darkHole.indexOf(1)] = Number.NaN;
    return exportInstrument(instrument, "npz");
  }

  const { sensitivity: _, ...incomplete } = readNpz(toyBytes());
  const narrow = writeNpy({ shape: [8, 15, 14], data: new Float64Array(8 * 15 * 14) });

  test.each([
    ["text", "hello", "unsupported-format", /NPZ/],
    ["truncated", toyBytes().subarray(0, 5000), "damaged-file", /truncated/],
    ["corrupt", flippedBit(), "damaged-file", /sensitivity/],
    ["pickled", pickled(), "unsupported-format", /psfs.*pickle/s],
    ["incomplete", writeNpz(incomplete), "invalid-instrument", /sensitivity/],
    ["of other shapes", withMember("psfs", narrow), "invalid-instrument", /psfs.*14/s],
    ["NaN in the dark hole", withNaN(), "invalid-instrument", /field.*NaN/s],
    ["empty", "", "invalid-request", /empty/],
  ] as const)("that is %s says so, and stores nothing", async (_, body, code, cause) => {
    expect(problem(await upload(body), code).detail).toMatch(cause);
    problem(await call(cluster, "GET /v1/instruments/wrong"), "not-found");
  });

  test.each([
    ["", "name"],
    ["name=..", "name"],
    ["name=a%0Ab", "name"],
    ["name=roman-like", "name"],
    ["name=a&sensitivityUnit=feet", "sensitivityUnit"],
    ["name=a&channel=", "channel"],
    ["name=a&unit=nm", "unit"],
  ])("with the query %j is refused at %s", async (query, path) => {
    expect(problem(await upload(toyBytes(), query), "invalid-request").errors).toMatchObject([
      { path },
    ]);
  });

  test("sent as a form is told how to send it", async () => {
    const headers = { "content-type": "multipart/form-data; boundary=x" };
    const { detail } = problem(await upload("--x--", "name=a", headers), "unsupported-format");
    expect(detail).toContain("--data-binary");
  });

  test("of a series names the missing unit, or the empty cell", async () => {
    const body = "Z4,Z5\n1,2\n3,\n";
    const unitless = await call(cluster, "POST /v1/series?name=drift", { body });
    expect(problem(unitless, "invalid-request").errors).toMatchObject([{ path: "unit" }]);
    const holed = await call(cluster, "POST /v1/series?name=drift&unit=nm", { body });
    expect(problem(holed, "invalid-series").detail).toContain("Z5");
  });
});

describe("limits", () => {
  let strict: Service;

  beforeAll(async () => {
    strict = await startService("api", {
      ...cluster.env,
      FLUXFLOOR_MAX_UPLOAD_BYTES: "200000",
      FLUXFLOOR_MAX_UNPACKED_BYTES: "300000",
      FLUXFLOOR_MAX_FRAMES: "30",
      FLUXFLOOR_ANALYSIS_WAIT_SECONDS: "0.1",
    });
  });

  /** The answer to a request that is never finished, so it came before the whole body did. */
  async function earlyAnswer(url: string, headers: Record<string, number>, start: Uint8Array) {
    const sent = request(url, { method: "POST", headers, agent: false });
    sent.write(start);
    const [response] = await once(sent, "response");
    const document = await json(response);
    sent.on("error", () => {}).destroy();
    return document;
  }

  const naming = (setting: string) => ({ status: 413, detail: expect.stringContaining(setting) });

  test("a JSON body may be 1 MB", async () => {
    const padded = (length: number) => ({ body: "{}".padEnd(length) });
    problem(await call(cluster, "POST /v1/sweeps", padded(2 ** 20)), "invalid-sweep");
    const tooLong = await fetch(`${cluster.url}/v1/sweeps`, {
      method: "POST",
      ...padded(2 ** 20 + 1),
    });
    expect(await tooLong.json()).toMatchObject(naming("FLUXFLOOR_MAX_JSON_BYTES"));
  });

  test("an upload past 1 GiB is refused by its header", async () => {
    const headers = { "content-length": 2 ** 30 + 1 };
    for (const path of ["instruments?name=a", "series?name=a&unit=nm"]) {
      const answer = await earlyAnswer(`${cluster.url}/v1/${path}`, headers, new Uint8Array(1));
      expect(answer).toMatchObject(naming("FLUXFLOOR_MAX_UPLOAD_BYTES"));
    }
  });

  test("an upload of no stated length is refused as it passes the limit", async () => {
    const url = `${strict.url}/v1/instruments?name=a`;
    const answer = await earlyAnswer(url, {}, new Uint8Array(200_001));
    expect(answer).toMatchObject(naming("FLUXFLOOR_MAX_UPLOAD_BYTES"));
    await uploadToy(strict.url, "small");
  });

  test("an archive may not unpack past the limit", async () => {
    const padding = writeNpy({ shape: [50_000], data: new Float64Array(50_000) });
    const body = zipSync({ ...unzipSync(toyBytes()), "padding.npy": padding });
    const answer = await call(strict, "POST /v1/instruments?name=a", { body });
    expect(problem(answer, "limit-exceeded").detail).toContain("300000");
    expect((await call(cluster, "POST /v1/instruments?name=a", { body })).status).toBe(201);
  });

  test("a sweep's limits are settings", async () => {
    const body = toySweep({ framesPerDataset: 31 });
    const { detail } = problem(await call(strict, "POST /v1/sweeps", { body }), "invalid-sweep");
    expect(detail).toContain("limit of 30 frames");
  });

  test("an answer that no worker computes in time is a 503 to be retried", async () => {
    const answer = await call(strict, "GET /v1/instruments/toy/image");
    expect(problem(answer, "unavailable").errors).toMatchObject([{ path: "worker" }]);
    expect(answer.headers["retry-after"]).toMatch(/^\d+$/);
    expect(answer.headers["content-disposition"]).toBeUndefined();
  });

  test("one unfinished sweep too many gets a 429, until another ends", async () => {
    const [first] = await Promise.all([1, 2].map(() => submitSweep(cluster.url, toySweep())));
    const refused = await call(cluster, "POST /v1/sweeps", { body: toySweep() });
    expect(problem(refused, "too-many-sweeps").detail).toContain("FLUXFLOOR_MAX_UNFINISHED_SWEEPS");
    expect(refused.headers["retry-after"]).toMatch(/^\d+$/);
    await call(cluster, `POST /v1/sweeps/${first}/cancel`);
    expect((await call(cluster, "POST /v1/sweeps", { body: toySweep() })).status).toBe(202);
  });
});
