import {
  anglesSchema,
  budgetSchema,
  contrastPointSchema,
  exampleFramesSchema,
  instrumentDocumentSchema,
  noiseFloorSchema,
  pageSchema,
  regimeSchema,
  responseCheckSchema,
  scoringSchema,
  sensitivityMapSchema,
  seriesDocumentSchema,
  spectrumSchema,
} from "@fluxfloor/contracts";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { exportInstrument, readFits, readNpy, writeFits, writeNpy } from "@fluxfloor/formats";
import { beforeAll, describe, expect, test } from "vitest";
import { RandomStream } from "../../packages/detection/src/math/random/stream.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { finalLimits, runSweep, submitSweep, waitForSweep } from "../support/sweeps.ts";
import { toySweep, uploadToy } from "../support/toy.ts";
import { call, csvRows, get, metric, problem } from "./http.ts";

const toy = toyInstrument();
const PIXELS = toy.height * toy.width;
const DARK_PIXELS = toy.darkHole.filter(Boolean).length;
const nominal = Array.from(toy.field.re, (re, pixel) => re ** 2 + toy.field.im[pixel] ** 2);

let cluster: Cluster;
let sweep: string;

beforeAll(async () => {
  cluster = await startCluster({ queue: "redis", env: { FLUXFLOOR_THREADS: "2" } });
  await uploadToy(cluster.url);
  const id = await submitSweep(
    cluster.url,
    toySweep({
      name: "map",
      companions: "all",
      detectors: [
        { kind: "projection", response: "linear", cutoffs: [0, 5] },
        { kind: "projection", response: "quadratic-diagonal", name: "diagonal", cutoffs: [3] },
        { kind: "covariance" },
      ],
    }),
  );
  await finalLimits(cluster.url, id);
  sweep = `/v1/sweeps/${id}`;
});

describe("instruments", () => {
  test("are listed and described", async () => {
    const { items } = pageSchema(instrumentDocumentSchema).parse(
      await get(cluster, "/v1/instruments"),
    );
    const listed = items.find(({ name }) => name === "toy");
    expect(listed).toMatchObject({ modes: 15, darkHolePixels: DARK_PIXELS });
    expect(await get(cluster, `/v1/instruments/toy@${listed?.digest}`)).toEqual(listed);
  });

  test("start with the built-in ones, which are listed without being built", async () => {
    const { items } = await get(cluster, "/v1/instruments");
    expect(items).toMatchObject([
      { name: "roman-like", createdAt: null, modes: 528, darkHolePixels: 2608 },
      { name: "roman-like-band", createdAt: null, channels: 3, warnings: [] },
      { name: "toy", psfPeak: 0.3, warnings: [] },
    ]);
    for (const limit of [1, 2, 3]) {
      const pages = [await get(cluster, `/v1/instruments?limit=${limit}`)];
      for (const { nextCursor: cursor } of pages) {
        if (cursor)
          pages.push(await get(cluster, `/v1/instruments?limit=${limit}&cursor=${cursor}`));
      }
      expect(pages.flatMap((page) => page.items)).toEqual(items);
      expect(pages).toHaveLength(Math.ceil(3 / limit));
    }
    expect(await get(cluster, `/v1/instruments/roman-like@${items[0].digest}`)).toEqual(items[0]);
    problem(await call(cluster, `GET /v1/instruments/roman-like@${items[1].digest}`), "not-found");
    expect(cluster.workers[0].logs()).not.toContain("instrument built");
  });

  test("are drawn", async () => {
    const { frame, darkHole } = await get(cluster, "/v1/instruments/toy/image");
    expect(frame.values[0] / nominal[0]).toBeCloseTo(1, 5);
    expect(darkHole.values.map((value) => Number(value !== null))).toEqual([...toy.darkHole]);
  });

  test.each(["npz", "fits"])("export as %s and come back as the same version", async (format) => {
    const file = await call(cluster, `GET /v1/instruments/toy/file?format=${format}`);
    expect(file.headers["content-disposition"]).toBe(`attachment; filename="toy.${format}"`);
    // The content type is the one that curl --data-binary sends.
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    const added = await call(cluster, "POST /v1/instruments?name=copy", {
      body: file.bytes,
      headers,
    });
    expect(added).toMatchObject({ status: 201, headers: { location: "/v1/instruments/copy" } });
    expect(added.json.digest).toBe((await get(cluster, "/v1/instruments/toy")).digest);
  });

  test("may be a band, even under the built-in band's name, and warn with their sweeps", async () => {
    const name = "roman-like-band";
    const builtin = await get(cluster, `/v1/instruments/${name}`);
    problem(await call(cluster, `DELETE /v1/instruments/${name}`), "conflict");
    const band = toyInstrument({ wavelengthsNm: [520, 580] });
    const body = exportInstrument({ ...band, psfs: band.psfs.map((value) => value / 10) }, "fits");
    const added = await call(cluster, `POST /v1/instruments?name=${name}&channel=all`, { body });
    expect(added.json).toMatchObject({ channels: 2, warnings: [{ code: "psf-peak" }] });
    const { items } = await get(cluster, "/v1/instruments");
    expect(items.filter((item) => item.name === name)).toEqual([added.json]);
    expect(await get(cluster, `/v1/instruments/${name}@${builtin.digest}`)).toEqual(builtin);
    const { warnings } = await runSweep(cluster.url, toySweep({ instrument: name }));
    expect(warnings[0].code).toBe("psf-peak");
  });

  test("take their import options from the query", async () => {
    const [re, im] = [toy.sensitivity.re, toy.sensitivity.im].map((part) =>
      part.map((value) => 1000 * value),
    );
    const body = exportInstrument({ ...toy, sensitivity: { re, im } }, "npz");
    await call(cluster, "POST /v1/instruments?name=per-um&sensitivityUnit=um", { body });
    const scaled = await runSweep(cluster.url, toySweep({ instrument: "per-um" }));
    const plain = await runSweep(cluster.url, toySweep());
    expect(scaled.limits[0].fluxRatio / plain.limits[0].fluxRatio).toBeCloseTo(1, 3);
  });
});

describe("analyses", () => {
  test("the spectrum falls, and is computed once however many ask", async () => {
    const jobs = () => metric(cluster.workers[0], 'fluxfloor_artifacts_total{outcome="reused"}');
    const before = (await jobs()) ?? 0;
    const path = `${sweep}/spectrum?detector=linear&count=3`;
    const [first, second] = await Promise.all([get(cluster, path), get(cluster, path)]);
    const { rank, singularValues, modes } = spectrumSchema.parse(first);
    expect([rank, modes.length]).toEqual([14, 3]);
    expect(singularValues).toEqual(singularValues.toSorted((a, b) => b - a));
    expect([second, await get(cluster, path)]).toEqual([first, first]);
    // The one job took the one basis that it names, once.
    expect(await jobs()).toBe(before + 1);
  });

  test("example frames differ by the companion that was asked for", async () => {
    const frames = exampleFramesSchema.parse(
      await get(cluster, `${sweep}/frames?separation=3&angleDeg=90&fluxRatio=1e-6`),
    );
    const peak = (7 + 6) * 15 + 7;
    const added = frames.withCompanion.values[peak] - frames.aberrated.values[peak];
    expect(added / 0.3e-6).toBeCloseTo(1, 3);
  });

  test("the response check and the regime agree that 1 nm is linear", async () => {
    const check = responseCheckSchema.parse(await get(cluster, `${sweep}/response-check`));
    expect(check.linear.overlap).toBeGreaterThan(0.99);
    const regime = regimeSchema.parse(await get(cluster, `${sweep}/regime`));
    expect(regime.regime).toBe("linear");
    expect(regime.halfRmsNm).toBeGreaterThan(regime.rmsNm);
  });

  test("a subspace is at no angle to itself, and at some to another", async () => {
    const between = async (second: string) => {
      const query = `first=linear&second=${second}&firstCutoff=3&secondCutoff=3`;
      return anglesSchema.parse(await get(cluster, `${sweep}/angles?${query}`)).anglesDeg;
    };
    expect(Math.max(...(await between("linear")))).toBeLessThan(0.1);
    expect(Math.min(...(await between("diagonal")))).toBeGreaterThan(10);
  });

  test("the projection comes as NPY or FITS, and removes the first mode", async () => {
    const path = `GET ${sweep}/projection?detector=linear&cutoff=5`;
    const { shape, data } = readNpy((await call(cluster, `${path}&format=npy`)).bytes);
    expect(shape).toEqual([DARK_PIXELS - 5, DARK_PIXELS]);
    const { modes } = await get(cluster, `${sweep}/spectrum?detector=linear&count=3`);
    const mode = modes[0].values.filter((value) => value !== null);
    const along = mode.reduce((sum, value, pixel) => sum + value * data[pixel], 0);
    expect(Math.abs(along)).toBeLessThan(1e-5);
    const fits = await call(cluster, path);
    expect(fits.headers["content-disposition"]).toContain("map-projection-linear-5.fits");
    expect(fits.text).toMatch(new RegExp(`^SIMPLE.*NAXIS2 += +${shape[0]}.*DETECTOR= 'linear`));
  });

  test.each([
    ["spectrum", "detector"],
    ["spectrum?detector=covariance", "detector"],
    ["frames?separation=7", "separation"],
    ["response-check?dataset=1000", "dataset"],
    ["projection?detector=linear&cutoff=9999", "cutoff"],
    ["angles?first=linear&second=none&firstCutoff=1&secondCutoff=1", "second"],
    ["map", "detector"],
    ["map?detector=none", "detector"],
  ])("%s is refused at %s", async (query, path) => {
    const { errors } = problem(await call(cluster, `GET ${sweep}/${query}`), "invalid-request");
    expect(errors).toMatchObject([{ path }]);
  });

  test("the contrast curve and the map are the best limits, laid out", async () => {
    const { best } = await get(cluster, `${sweep}/limits`);
    const own = best.filter(({ detector }) => detector === "covariance");
    const curve = pageSchema(contrastPointSchema).parse(
      await get(cluster, `${sweep}/contrast-curve`),
    );
    expect(curve.items.at(-1)).toMatchObject({
      separation: 3,
      angles: 4,
      lowest: Math.min(...own.slice(4).map(({ fluxRatio }) => fluxRatio)),
    });
    expect(csvRows(await call(cluster, `GET ${sweep}/contrast-curve?format=csv`))).toHaveLength(6);

    const path = `${sweep}/map?detector=covariance`;
    expect(sensitivityMapSchema.parse(await get(cluster, path)).items).toEqual(own);
    expect(csvRows(await call(cluster, `GET ${path}&format=csv`))).toHaveLength(8);
    const { bytes } = await call(cluster, `GET ${path}&format=fits`);
    const pixel = (row: number, column: number) =>
      bytes.readDoubleBE(2880 + 8 * (row * 15 + column));
    expect([pixel(7, 7 + 4), pixel(7 + 4, 7)]).toEqual([own[0].fluxRatio, own[1].fluxRatio]);
    expect(pixel(7, 7)).toBeNaN();
  });
});

describe("a user's frames", () => {
  /** Frames with a wavefront error like the sweep's, and a companion at 3 λ/D, 90°. */
  function cube(frames: number, fluxRatio: number, seed = 1) {
    const stream = new RandomStream(seed, 0, "toy");
    const draws = Array.from({ length: frames * toy.modes }, () => stream.normal());
    const data = new Float64Array(frames * PIXELS).map((_, i) => {
      const [frame, pixel] = [Math.floor(i / PIXELS), i % PIXELS];
      let [re, im] = [toy.field.re[pixel], toy.field.im[pixel]];
      for (let j = 1; j <= toy.modes; j++) {
        const z = draws[frame * toy.modes + j - 1] / j ** 2;
        re += z * toy.sensitivity.re[(j - 1) * PIXELS + pixel];
        im += z * toy.sensitivity.im[(j - 1) * PIXELS + pixel];
      }
      return re ** 2 + im ** 2 + fluxRatio * toy.psfs[5 * PIXELS + pixel];
    });
    return { shape: [frames, 15, 15], data };
  }
  const score = (body, query = "") => call(cluster, `POST ${sweep}/observations${query}`, { body });

  test("show a companion at its place, with its flux, from NPY and FITS alike", async () => {
    const frames = cube(20, 1e-9);
    const observation = scoringSchema.parse((await score(writeNpy(frames))).json);
    const found = observation.searches.find(({ detector }) => detector === "covariance");
    expect(found).toMatchObject({ separation: 3, angleDeg: 90, pValue: 1 / 1001 });
    const { fluxRatio } = observation.items.filter((i) => i.detector === "covariance")[5];
    expect(fluxRatio / 1e-9).toBeCloseTo(1, 1);
    expect(observation.fit.ok).toBe(true);
    expect((await score(writeFits([{ array: frames }]))).json).toEqual(observation);
    expect(csvRows(await score(writeNpy(frames), "?format=csv"))).toHaveLength(8 * 4);
  });

  test("in counts do not fit, unless they have a starPeak, also as a form of files", async () => {
    const frames = cube(20, 0);
    const counts = { ...frames, data: frames.data.map((value) => 1024 * value) };
    const { fit } = (await score(writeNpy(counts))).json;
    expect([fit.ok, fit.checks[0].message]).toEqual([false, expect.stringContaining("starPeak")]);
    const form = new FormData();
    for (const half of [0, 1]) {
      const data = counts.data.slice(half * 10 * PIXELS, (half + 1) * 10 * PIXELS);
      form.append("frames", new Blob([writeNpy({ shape: [10, 15, 15], data })]), `${half}.npy`);
    }
    const encoded = new Response(form);
    const headers = { "content-type": encoded.headers.get("content-type") };
    const body = new Uint8Array(await encoded.arrayBuffer());
    const send = (bytes) =>
      call(cluster, `POST ${sweep}/observations?starPeak=1024`, { body: bytes, headers });
    expect((await send(body)).json).toEqual((await score(writeNpy(frames))).json);
    expect(problem(await send(body.subarray(0, 5000)), "invalid-request").detail).toMatch(/form/);
  });

  test("show none where there is none", async () => {
    const seeds = [1, 2, 3, 4, 5];
    const answers = await Promise.all(seeds.map((seed) => score(writeNpy(cube(20, 0, seed)))));
    const pValues = answers.map(({ json }) => json.searchPValue).sort((a, b) => a - b);
    expect(pValues[2]).toBeGreaterThan(0.1);
  });

  test("are refused with another count or shape, or a pixel that is always NaN", async () => {
    const refusal = async (array) => problem(await score(writeNpy(array)), "invalid-frames").detail;
    expect(await refusal(cube(19, 0))).toMatch(/19 frames.*20/);
    expect(await refusal({ ...cube(20, 0), shape: [20, 9, 25] })).toMatch(/9 × 25.*15 × 15/);
    const holed = cube(20, 0);
    for (let t = 0; t < 20; t++) holed.data[t * PIXELS + 7] = Number.NaN;
    expect(await refusal(holed)).toMatch(/badPixels: \[\[0,7\]\]/);
  });
});

test("a drift series is uploaded, listed and swept", async () => {
  const rows = Array.from({ length: 200 }, (_, t) =>
    [t, ...[4, 5, 6].map((j) => 1e-3 * Math.sin(t * t * j))].join(","),
  );
  const body = `\uFEFFtime,Z4,Z5,Z6\r\n${rows.join("\r\n")}`;
  const headers = { "content-type": "text/csv" };
  const added = await call(cluster, "POST /v1/series?name=drift&unit=um", { body, headers });
  expect(added.status, added.text).toBe(201);
  expect(seriesDocumentSchema.parse(added.json)).toMatchObject({ rows: 200, modes: 3 });
  expect(added.json.rmsNm[0]).toBeCloseTo(Math.SQRT1_2, 0);
  expect((await get(cluster, "/v1/series")).items).toEqual([
    await get(cluster, "/v1/series/drift"),
  ]);

  const noise = { kind: "series", series: "drift" } as const;
  const document = await waitForSweep(
    cluster.url,
    await submitSweep(cluster.url, toySweep({ noise })),
  );
  expect(document).toMatchObject({ status: "completed", distinctRuns: 181 });
  expect(document.pins.series).toEqual({ drift: added.json.digest });
  expect(document.warnings.map(({ code }) => code)).toContain("few-distinct-runs");
});

describe("a visit's budget and noise floor", () => {
  const separations = [2, 2.3, 2.6, 3];
  let visit: string;
  const submitVisit = async (changes) => {
    const id = await submitSweep(cluster.url, {
      instrument: "toy",
      telescope: "roman-band-1",
      exposure: { starMagnitude: 3, hours: 6.6 },
      visit: "roman-os11",
      noise: { name: "=slew", kind: "per-mode", rmsNm: [0, 20, 20], per: "star" },
      companions: separations.map((separation) => ({ separation })),
      datasets: 300,
      seed: 1,
      ...changes,
    });
    await finalLimits(cluster.url, id);
    return `/v1/sweeps/${id}`;
  };
  beforeAll(async () => {
    visit = await submitVisit({});
  });

  test("limits have fiveSigma and their assumptions, last in CSV", async () => {
    const { best } = await get(cluster, `${visit}/limits`);
    expect([best[0].assumes, best[4].assumes]).toEqual([[], ["true-noise"]]);
    const { items } = budgetSchema.parse(await get(cluster, `${visit}/budget`));
    expect(best[4].fiveSigma / 5 / items[4].total).toBeCloseTo(1, 0.5);
    for (const table of ["limits", "contrast-curve"]) {
      const row = csvRows(await call(cluster, `GET ${visit}/${table}?format=csv`))[4];
      expect(Object.entries(row).slice(-2)).toEqual([
        ["fiveSigma", `${best[4].fiveSigma}`],
        ["assumes", "true-noise"],
      ]);
    }
  });

  test("the budget's CSV has a column for each source, whose name stays text", async () => {
    const { items } = await get(cluster, `${visit}/budget?detector=raw`);
    const rows = csvRows(await call(cluster, `GET ${visit}/budget?detector=raw&format=csv`));
    expect(Object.keys(rows[0]).slice(5)).toEqual([
      "total",
      "starlight",
      "sky",
      "camera",
      "'=slew",
    ]);
    expect(rows.map((row) => Number(row["'=slew"]))).toEqual(
      items.map(({ sources }) => sources["=slew"]),
    );
  });

  test("the FITS file keeps the rules of EXOSIMS's PostProcessing, and is clipped at 1", async () => {
    const loud = await submitVisit({
      noise: { kind: "per-mode", rmsNm: [0, 100], per: "star" },
      detectors: [{ kind: "raw" }],
    });
    for (const [path, detector] of [
      [visit, "covariance"],
      [loud, "raw"],
    ]) {
      const route = `${path}/noise-floor?detector=${detector}`;
      const { items, warnings } = noiseFloorSchema.parse(await get(cluster, route));
      const { bytes } = await call(cluster, `GET ${route}&format=fits`);
      const { shape, data } = readFits(bytes)[0].array;
      // It takes two axes, one of them 2, as arcseconds and factors in (0, 1], and fits a cubic.
      expect(shape).toEqual([4, 2]);
      expect([...data]).toEqual(
        items.flatMap(({ separationMas, ppFact }) => [separationMas / 1000, Math.min(1, ppFact)]),
      );
      expect(items.map(({ separation }) => separation)).toEqual(separations);
      expect(items.every(({ ppFact }) => ppFact > 0)).toBe(true);
      expect(warnings.map(({ code }) => code)).toEqual(
        path === loud ? ["noise-floor-clipped"] : [],
      );
    }
  });

  test("what cannot be answered is refused with the cause", async () => {
    const single = await submitVisit({
      companions: [{ separation: 2 }],
      detectors: [{ kind: "raw" }],
    });
    for (const [route, cause] of [
      [`${sweep}/budget`, /Only a sweep with a visit/],
      [`${visit}/noise-floor`, /Choose from: raw, covariance/],
      [`${single}/noise-floor?format=fits`, /4 separations or more, and the sweep has 1/],
    ]) {
      expect(problem(await call(cluster, `GET ${route}`), "invalid-request").detail).toMatch(cause);
    }
  });
});
