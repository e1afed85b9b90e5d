import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "@fluxfloor/client";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { writeNpy } from "@fluxfloor/formats";
import { unzipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { SMALL as SMALL_RECIPE } from "../../packages/optics/test/fixtures.ts";
import { fluxfloor } from "../support/command.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { startService } from "../support/service.ts";
import { runSweep, submitSweep, waitForSweep } from "../support/sweeps.ts";
import { toyBytes, toyFile, toySweep, uploadToy } from "../support/toy.ts";

let server: string;

beforeAll(async () => {
  server = (await startService("serve")).url;
  await uploadToy(server);
});

const call = (...args: string[]) => fluxfloor([...args, "--server", server]);

async function succeed(...args: string[]) {
  const outcome = await call(...args);
  expect(outcome.code, outcome.stderr).toBe(0);
  return outcome;
}

const documentOf = async (...args: string[]) =>
  JSON.parse((await succeed(...args, "--json")).stdout);

test("run prints each limit with its interval, the held-out best, and warnings", async () => {
  const sweep = toySweep({ noise: { kind: "power-law", amplitudeNm: 300 } });
  const { limits, best } = await runSweep(server, sweep);
  const { stdout, stderr } = await succeed("run", scratchFile("sweep.json", sweep));
  const rows = stdout.split("\n").map((line) => line.trim().split(/\s+/).join(" "));
  const text = (value: number | null) => Number(value).toExponential(2);
  for (const { detector, cutoff, fluxRatio, low, high, fiveSigma } of limits) {
    const cell = `${detector} 2 0°${cutoff === null ? "" : ` ${cutoff}`}`;
    const assumed =
      detector === "raw" ? "" : detector === "linear" ? " exact model" : " exact model, true noise";
    expect(rows).toContain(
      `${cell} ${text(fluxRatio)} ${text(low)} to ${text(high)} ${text(fiveSigma)}${assumed}`,
    );
  }
  const { heldOutFluxRatio, heldOutLow, heldOutHigh } = best[1];
  expect(rows[rows.indexOf("Best limits") + 3]).toContain(
    `linear 2 0° ${text(heldOutFluxRatio)} ${text(heldOutLow)} to ${text(heldOutHigh)}`,
  );
  expect(stderr).toMatch(/^Submitted sweep .*\nEstimated work: about .* on one core\n/);
  expect(stderr).toMatch(/Warning: .*regime/);
});

test("--instrument takes the file's name where the sweep gives none, and a curve leads", async () => {
  const yaml = "noise: {kind: power-law, amplitudeNm: 1}\ncompanions: all\nname: unnamed\n";
  const { stdout } = await succeed(
    "run",
    scratchFile("a.yaml", yaml),
    "--instrument",
    scratchFile("b.npz", toyBytes()),
  );
  expect(stdout).toMatch(/\?\n\nContrast curve.*\nλ\/D +raw .*\n +2 .*%.*\n +3 /);
  const { items } = await documentOf("sweep", "list", "--search", "unnamed");
  expect(items.map(({ instrument }: { instrument: string }) => instrument)).toEqual(["b"]);
});

test("--instrument says which version it replaces, and which schedules follow", async () => {
  await uploadToy(server, "followed");
  const client = createClient({ server });
  const { digest } = await client.getInstrument("followed");
  const sweep = toySweep({ instrument: "followed", datasets: 300 });
  await client.putSchedule("follower", { cron: "0 3 1 1 *", sweep });
  const file = toyFile({ sensitivityScale: 2 });
  const { stderr } = await succeed("run", scratchFile("a.json", sweep), "--instrument", file);
  expect(stderr).toMatch(new RegExp(`newest version .* schedules follower, .*followed@${digest}`));
  await client.deleteSchedule("follower");

  const shortId = String(/Submitted sweep (\w{8})/.exec(stderr)?.[1]);
  expect(await documentOf("sweep", "show", shortId)).toMatchObject({ datasets: 300 });
});

test("a report's manifest repeats the run on the pinned version, and on no other", async () => {
  const out = join(scratchFolder(), "new", "report");
  const sweep = scratchFile("sweep.json", toySweep({ instrument: "moving", seed: undefined }));
  const first = await documentOf("run", sweep, "--instrument", toyFile(), "--out", out);
  expect(JSON.parse(readFileSync(join(out, "limits.json"), "utf8"))).toEqual(first);
  expect(readdirSync(out).some((name) => name.endsWith(".svg"))).toBe(true);

  await uploadToy(server, "moving", { sensitivityScale: 2 });
  const manifest = join(out, "manifest.json");
  expect(await documentOf("run", manifest)).toEqual(first);
  const other = await call("run", manifest, "--instrument", toyFile({ sensitivityScale: 3 }));
  expect(other).toMatchObject({ code: 2, stdout: "" });
  expect(other.stderr).toContain("is not the version of moving that this run is pinned to");
});

test("--model and --series upload what the sweep names", async () => {
  const rows = Array.from({ length: 200 }, (_, row) => `${Math.sin(row)},${Math.cos(row * row)}`);
  const table = scratchFile("table.csv", ["Z4,Z5", ...rows].join("\n"));
  const sweep = toySweep({
    noise: { kind: "series", series: "drift" },
    detectors: [{ kind: "projection", response: "linear", cutoffs: [5], model: "belief" }],
  });
  const flags = ["--model", `belief=${toyFile({ modes: 12 })}`, "--series", table, "--unit", "nm"];
  expect((await documentOf("run", scratchFile("sweep.json", sweep), ...flags)).final).toBe(true);
  expect(await documentOf("instrument", "show", "belief")).toMatchObject({ modes: 12 });
  await succeed("series", "add", table, "--unit", "um");
  const { stdout } = await succeed("series", "list");
  expect(stdout).toMatch(/^drift +200 .*Z4 to Z5/m);
  expect(stdout).toMatch(/^table +200 .* \d{3,4} nm/m);
});

test("a folder of .npy files and an exported file are the same instrument", async () => {
  const { digest } = await documentOf("instrument", "show", "toy");
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(unzipSync(toyBytes()))) {
    writeFileSync(join(folder, name), bytes);
  }
  expect(await documentOf("instrument", "add", folder, "--name", "loose")).toMatchObject({
    digest,
  });
  const file = join(scratchFolder(), "again.fits");
  await succeed("instrument", "export", "loose", "--out", file);
  expect(await documentOf("instrument", "add", file)).toMatchObject({ name: "again", digest });
  expect((await succeed("instrument", "list")).stdout).toMatch(/^again +15 × 15/m);
});

test("instrument build writes or registers a recipe, and its mirror commands rebuild it", async () => {
  const recipe = { ...SMALL_RECIPE, dig: { contrast: 1e-5 } };
  const folder = scratchFolder();
  const file = join(folder, "built.npz");
  const flags = ["--out", file, "--commands-out", folder];
  const dug = await succeed("instrument", "build", scratchFile("dig.json", recipe), ...flags);
  expect(dug.stderr).toMatch(/^dig: contrast /m);
  const written = await documentOf("instrument", "add", file);
  expect(written.meanContrast).toBeLessThan(1.01e-5);

  const again = scratchFile("again.json", { ...SMALL_RECIPE, commands: ["dm1.fits", "dm2.fits"] });
  const lacking = await call("instrument", "build", again);
  expect(lacking.stderr).toMatch(/again\.json: commands\[0\]: dm1\.fits cannot be read/);
  const registered = await documentOf("instrument", "build", again, "--design", folder);
  expect(registered.name).toBe("small");
  expect(registered.meanContrast / written.meanContrast).toBeCloseTo(1, 4);
});

test("detect leads with a misfit, and ranks an injected companion first, with its flux", async () => {
  const id = await submitSweep(server, toySweep({ companions: "all" }));
  await waitForSweep(server, id);
  const { field, psfs } = toyInstrument();
  const pixels = field.re.length;
  const data = Float64Array.from({ length: 20 * pixels }, (_, index) => {
    const pixel = index % pixels;
    const starlight = field.re[pixel] ** 2 + field.im[pixel] ** 2;
    return starlight + 1e-7 * psfs[5 * pixels + pixel] + 1e-10 * Math.sin(index ** 2);
  });
  const cube = scratchFile("cube.npy", writeNpy({ shape: [20, 15, 15], data }));
  const { stdout } = await succeed("detect", id, cube);
  expect(stdout).toMatch(/^These frames do not fit the sweep.*\n {2}In the frames/);
  expect(stdout).toMatch(/flux ratio +±\n.* 3 +90° .* (1\.0\de-7|9\.\d\de-8) /);
  expect(stdout).toContain("no evidence of a companion");
  expect((await documentOf("detect", id, cube)).searchPValue).toBeLessThan(0.002);
});

test("simulate writes a visit as FITS files, in which detect finds the companion", async () => {
  await uploadToy(server, "wide", { size: 21 });
  const sweep = scratchFile("visit.json", {
    instrument: "wide",
    telescope: "roman-band-1",
    exposure: { starMagnitude: 5, hours: 6.6 },
    visit: { preset: "roman-os11", telemetry: { modes: [4, 5], errorNm: 0.01 } },
    noise: { kind: "power-law", totalRmsNm: 0.5, timescaleHours: 5 },
    companions: [{ separation: 3, angleDeg: 180 }],
    detectors: [
      { kind: "raw", telemetry: true },
      { kind: "covariance", modelError: 0.1 },
    ],
    name: "simulated only",
    seed: 1,
  });
  const out = scratchFolder();
  const { stdout } = await succeed("simulate", sweep, "--out", out, "--flux-ratio", "1e-7");
  expect(stdout).toContain("Wrote 24 frames of dataset 0");
  expect((await documentOf("sweep", "list", "--search", "simulated only")).items).toEqual([]);
  expect(readFileSync(join(out, "companions.csv"), "utf8")).toMatch(/^1e-7,3,180,150\.\d+,90$/m);

  const { candidates, frames } = await documentOf("detect", join(out, "observation.yaml"));
  expect(frames.map(({ star }) => star[0]).join("")).toBe(`rrrr${"t".repeat(16)}rrrr`);
  for (const best of candidates.slice(0, 2)) {
    expect(Math.abs(best.positionAngleDeg - 90)).toBeLessThan(2);
    expect(Math.abs(best.fluxRatio / 1e-7 - 1)).toBeLessThan(0.1);
  }

  const other = await submitSweep(server, toySweep({ framesPerDataset: 8 }));
  const mixed = await call("simulate", other, "--out", out);
  expect(mixed.code).toBe(2);
  expect(mixed.stderr).toContain("frame-00.fits is not a frame of this visit");
});

test("regress exits with 1 on drift only, until the new run is accepted", async () => {
  await uploadToy(server, "watched");
  const schedule = { cron: "0 3 29 2 *", sweep: toySweep({ instrument: "watched" }) };
  await succeed("schedule", "put", "nightly", scratchFile("schedule.json", schedule));
  expect((await succeed("regress", "nightly")).stdout).toContain("nightly: baseline");
  expect((await succeed("regress", "nightly")).stdout).toContain("nightly: pass");

  await uploadToy(server, "watched", { sensitivityScale: 1.3 });
  const { code, stdout } = await call("regress", "nightly");
  expect(code).toBe(1);
  expect(stdout).toMatch(/^raw .* \+\d\d%$/m);
  expect((await succeed("schedule", "list")).stdout).toMatch(/^nightly .* drift /m);
  await succeed("schedule", "accept", "nightly", String(/Sweep (\S+) against/.exec(stdout)?.[1]));
  await succeed("regress", "nightly");
});

test.each([
  [
    "a sweep",
    ["run", scratchFile("s.json", toySweep({ companions: [{ separation: 7 }] }))],
    /s\.json: companions\[0\]/,
  ],
  [
    "a file",
    ["instrument", "add", scratchFile("cut.npz", toyBytes().subarray(0, 999))],
    /cut\.npz/,
  ],
  ["a name", ["regress", "unheard-of"], /unheard-of/],
])("the server's refusal of %s is told in a line", async (_, args, cause) => {
  const { code, stdout, stderr } = await call(...args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(/^fluxfloor: .*\n$/);
});
