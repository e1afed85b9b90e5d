import { existsSync, readFileSync } from "node:fs";
import { DEFAULT_OBSERVATION_LIMITS, observationInputSchema } from "@fluxfloor/contracts";
import { parseDocument, readCube, summariseInstrument } from "@fluxfloor/formats";
import { dot, matrixOf } from "@fluxfloor/linalg";
import { describe, expect, it } from "vitest";
import { mapsOf, observe, planObservation } from "../src/index.ts";
import { distanceBetween } from "../src/instrument/positions.ts";
import { shiftPsf } from "../src/instrument/shift.ts";
import { RandomStream } from "../src/math/random/stream.ts";
import { ringLimit } from "../src/observation/findings.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { observeFiles, probeFiles, searchFiles, toyObservation } from "../src/toy-observation.ts";

const PLANET = { separation: 4, angleDeg: 90, fluxRatio: 4e-9 };
const small = (scene = {}) => toyObservation({ outerLambdaD: 5, companions: [PLANET], ...scene });
const changed = (toy, changes, files = {}) => ({
  input: { ...toy.input, ...changes },
  files: { ...toy.files, ...files },
});
const found = (toy, changes = {}, files = {}) =>
  observeFiles(changed(toy, changes, files)).findings;
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

function expectPlanet(candidate, planet = PLANET) {
  expect(distanceBetween(candidate, planet)).toBeLessThan(0.45);
  expect(candidate.searchPValue).toBeLessThan(0.01);
  expect(Math.abs(candidate.fluxRatio - planet.fluxRatio)).toBeLessThan(
    4 * candidate.fluxRatioError,
  );
}

describe("the definition", () => {
  it("holds against a PSF placed at each step of the ring, and a dense filter", () => {
    // Too faint to be subtracted, so it is measured at a pixel.
    const toy = small({ rollDeg: 30, companions: [{ ...PLANET, fluxRatio: 8e-10 }] });
    const [best] = found(toy, { highPassLambdaD: 1 }).candidates;
    const [size, middle] = [27, 13];
    const offsets = Array.from({ length: size * size }, (_, p) => [
      Math.floor(p / size) - middle,
      (p % size) - middle,
    ]);
    const hole = [...offsets.keys()].filter((p) => {
      const radius = Math.hypot(...offsets[p]) / 2.5;
      return radius >= 2.5 && radius <= 5;
    });
    const blurs = hole.map((p) =>
      Float64Array.from(hole, (q) => {
        const [y, x] = [0, 1].map((axis) => offsets[p][axis] - offsets[q][axis]);
        return Math.exp(-(x * x + y * y) / (2 * 2.5 ** 2));
      }),
    );
    const highPass = (image) => {
      const own = Float64Array.from(hole, (p) => image[p]);
      return own.map((v, i) => v - dot(blurs[i], own) / (mean(blurs[i]) * hole.length));
    };
    const meanFrame = ({ data }, first) =>
      offsets.map((_, p) => mean([0, 1, 2, 3, 4, 5, 6, 7].map((t) => data[(first + t) * 729 + p])));
    const star = highPass(meanFrame(toy.files.reference, 0));
    const clean = (image) => {
      const own = highPass(image);
      const fit = dot(own, star) / dot(star, star);
      return own.map((v, i) => v - fit * star[i]);
    };
    const rolls = [0, 8].map((first) => clean(meanFrame(toy.files.science, first)));
    const psf = Float64Array.from(offsets, ([y, x]) =>
      Math.max(Math.abs(y), Math.abs(x)) > 6 ? 0 : toy.files.psf.data[(y + 6) * 13 + x + 6] / 1000,
    );
    const terms = (angleDeg) => {
      const xs = [0, 30].map((roll) => {
        const angle = ((angleDeg + roll) * Math.PI) / 180;
        const shift = [Math.sin(angle), Math.cos(angle)].map((v) => v * best.separation * 2.5);
        return clean(shiftPsf(matrixOf(size, size, psf), shift).data);
      });
      const norm = Math.sqrt(dot(xs[0], xs[0]) + dot(xs[1], xs[1]));
      return { z: (dot(xs[0], rolls[0]) + dot(xs[1], rolls[1])) / 1e10 / norm, norm };
    };
    const count = Math.floor(2 * Math.PI * best.separation);
    const nulls = Array.from({ length: count }, (_, i) => best.angleDeg + (360 * i) / count)
      .filter((angleDeg) => distanceBetween(best, { ...best, angleDeg }) >= 1.5)
      .map((angleDeg) => terms(angleDeg).z);
    const { z, norm } = terms(best.angleDeg);
    const [m, n] = [mean(nulls), nulls.length];
    const s = Math.sqrt((mean(nulls.map((v) => (v - m) ** 2)) * n) / (n - 1));
    expect(best.fluxRatio / ((z - m) / norm)).toBeCloseTo(1, 3);
    expect(best.fluxRatio / best.snr / ((s * Math.sqrt(1 + 1 / n)) / norm)).toBeCloseTo(1, 2);
  });

  it.each([
    ["one roll and a reference star", {}],
    ["two rolls alone", { rollDeg: 26, referenceBrightness: 0 }],
  ])("gives honest p-values and unbiased flux ratios from %s", (_, scene) => {
    const search = (changes) => probeFiles(small({ ...scene, ...changes }));
    const [alarms, detections, ratios] = [[], [], []];
    for (let seed = 0; seed < 6; seed++) {
      const empty = search({ seed, companions: [] });
      for (let step = 0; step < 60; step++) {
        const { pValue } = empty.at({ separation: 3 + (step % 3) * 0.75, angleDeg: 6 * step });
        alarms.push(Number(pValue < 0.1));
      }
      const faint = { separation: 3, angleDeg: 50 * seed, fluxRatio: 1.3 * empty.limitAt(3) };
      const bright = { separation: 4.75, angleDeg: 50 * seed + 180, fluxRatio: 6e-9 };
      const injected = search({ seed: 100 + seed, companions: [faint, bright] });
      detections.push(Number(injected.at(faint).pValue < 0.01));
      ratios.push(injected.at(bright).fluxRatio / bright.fluxRatio);
    }
    expect(mean(alarms)).toBeGreaterThan(0.06);
    expect(mean(alarms)).toBeLessThan(0.14);
    expect(mean(detections)).toBeGreaterThan(0.8);
    expect(Math.abs(mean(ratios) - 1)).toBeLessThan(0.05);
  });
});

describe("frames", () => {
  const toy = small({ rollDeg: 26 });
  const { data } = toy.files.science;
  const clean = found(toy);
  const part = (from, to) => ({
    shape: [to - from, 27, 27],
    data: data.slice(729 * from, 729 * to),
  });
  const withValues = (values) => {
    const science = { ...toy.files.science, data: data.slice() };
    for (const [frame, value] of values) science.data[729 * frame + 13 * 27 + 23] = value;
    return found(toy, {}, { science });
  };

  it("give one result as two rolls, one cube, a cube for each roll or several", () => {
    const files = {
      all: part(0, 16),
      a: part(0, 8),
      b: part(8, 16),
      c: part(8, 9),
      d: part(9, 16),
    };
    for (const science of ["all", ["a", "b"], ["a", "c", "d"]]) {
      const { frames, ...findings } = found(toy, { science }, files);
      expect({ ...findings, frames: clean.frames }).toEqual(clean);
      expect(frames.map(({ rollDeg }) => rollDeg)).toEqual(
        clean.frames.map(({ rollDeg }) => rollDeg),
      );
    }
    expectPlanet(found(toy, { science: ["a", "d"] }, files).candidates[0]);
    expectPlanet(found(toy, { science: ["a", "c"] }, files).candidates[0]);
  });

  it("give the result of their crop", () => {
    const padded = ({ shape, data }) => {
      const count = data.length / 729;
      const wide = new Float32Array(count * 50 * 60).fill(Number.NaN);
      data.forEach((value, i) => {
        wide[Math.floor(i / 729) * 3000 + (Math.floor((i % 729) / 27) + 20) * 60 + (i % 27) + 5] =
          value;
      });
      return { shape: [...shape.slice(0, -2), 50, 60], data: wide };
    };
    const instrument = { ...toy.input.instrument, center: [33, 18] };
    const files = { science: padded(toy.files.science), reference: padded(toy.files.reference) };
    const { candidates, limits } = found(toy, { instrument }, files);
    expect(limits).toEqual(clean.limits);
    expect(candidates[0]).toEqual({ ...clean.candidates[0], row: 43, column: 18 });
  });

  it("have bad values filled, bad pixels dropped and cosmic rays named", () => {
    expect(codes(clean)).toEqual(["gaussian-residuals"]);
    const filled = withValues([[3, Number.NaN]]);
    expect(filled.warnings[0].message).toMatch(/dark hole: 1\./);
    expect(filled.candidates[0].snr / clean.candidates[0].snr).toBeCloseTo(1, 1);
    const dropped = withValues([8, 9, 10, 11, 12].map((frame) => [frame, Number.NaN]));
    expect(dropped.warnings[0].message).toMatch(/references: 1 .*\[13,23\]/);
    expect(dropped.pixelsSearched).toBe(clean.pixelsSearched - 1);
    expect(withValues([[11, 1e4]]).warnings[0].message).toMatch(
      /frame 3 of roll 2, at row 13, column 23/,
    );
  });

  it("say where the PSF's centre was taken, and when it lies between pixels", () => {
    expect(clean.psfCenter).toEqual([6, 6]);
    const moved = shiftPsf(matrixOf(13, 13, Float64Array.from(toy.files.psf.data)), [0.49, 0]);
    const psf = { shape: [1, 13, 13], data: moved.data };
    expect(codes(found(toy, {}, { psf }))).toContain("psf-off-center");
    const instrument = { ...toy.input.instrument, psfCenter: [6.49, 6] };
    expect(codes(found(toy, { instrument }, { psf }))).not.toContain("psf-off-center");
  });

  const optics = (changes) => ({ instrument: { ...toy.input.instrument, ...changes } });
  const shaped = (...shape) => ({ science: { shape, data } });
  it.each([
    [{}, shaped(4, 4, 27, 27), /4 rolls.*derotateDeg/],
    [{ rollDeg: [0, 10, 20] }, {}, /derotateDeg/],
    [{ rollDeg: undefined }, {}, /rollDeg: is required/],
    [{}, shaped(15, 27, 27), /15 frames cannot be halved/],
    [{ starPeak: undefined }, {}, /in counts, give starPeak/],
    [{ reference: "science" }, {}, /subtract any companion/],
    [{ reference: undefined, rollDeg: undefined }, shaped(16, 27, 27), /reference: is required/],
    [{ reference: "psf" }, {}, /reference: has frames of 13 × 13/],
    [optics({ center: undefined }), {}, /center: .*never guessed/],
    [optics({ center: [40, 13] }), {}, /outside the frames/],
    [optics({ psf: "reference" }), {}, /must be one image/],
    [optics({ throughput: [[3, 52]] }), {}, /not a percentage/],
    [{ detectors: [{ kind: "projection", response: "linear" }] }, {}, /stored instrument/],
    [{ detectors: [{ kind: "raw", klipComponents: 8 }] }, {}, /at least 9 reference frames/],
    [{}, shaped(2, 1e6, 27, 27), /FLUXFLOOR_MAX_OBSERVED_VALUES/],
    [
      optics({ pixelsPerLambdaD: 90, darkHole: { innerLambdaD: 2, outerLambdaD: 30 } }),
      shaped(2, 1, 9e3, 9e3),
      /spans .* past the limit/,
    ],
  ])("are refused with the cause (%#)", (changes, files, message) => {
    expect(() => found(toy, changes, files)).toThrow(message);
  });
});

describe("a stored instrument", () => {
  const instrument = toyInstrument({ size: 15, modes: 6, sensitivityScale: 0.2 });
  const planet = { separation: 3, angleDeg: 90, fluxRatio: 1e-10 };
  const stream = new RandomStream(1, 0, "toy");
  const { field, sensitivity, psfs } = instrument;
  /** Each mode has 1 nm of scatter about an offset that differs between the two stars. */
  const cube = (offsetNm, fluxRatio) => {
    const frames = Array.from({ length: 40 }, () => {
      const z = Array.from({ length: 6 }, () => offsetNm + stream.normal());
      return Array.from({ length: 225 }, (_, p) => {
        const part = (key) =>
          z.reduce((e, nm, j) => e + nm * sensitivity[key][j * 225 + p], field[key][p]);
        const light = part("re") ** 2 + part("im") ** 2 + fluxRatio * psfs[5 * 225 + p];
        return light + 3e-12 * stream.normal();
      });
    });
    return { shape: [40, 15, 15], data: Float64Array.from(frames.flat()) };
  };
  const files = { science: cube(0.5, planet.fluxRatio), reference: cube(0, 0) };
  for (let t = 0; t < 40; t++) files.science.data[t * 225 + 7 * 15 + 3] = Number.NaN;
  const crowd = Array.from({ length: 225 }, (_, p) =>
    [0, 1, 2, 3, 4, 5, 6, 7].reduce(
      (sum, i) => sum + (-1) ** (i + (i >> 2)) * 1e-10 * psfs[i * 225 + p],
      0,
    ),
  );
  const empty = cube(0.5, 0);
  files.crowded = { ...empty, data: empty.data.map((value, i) => value + crowd[i % 225]) };
  const prior = { kind: "per-mode", rmsNm: [1, 1, 1, 1, 1, 1] };

  function search(detector, changes = {}) {
    const input = { science: "science", reference: "reference", instrument: "toy", ...changes };
    const catalogue = {
      instruments: new Map([["toy", { digest: "t", summary: summariseInstrument(instrument) }]]),
      series: new Map(),
      uploads: new Map(Object.entries(files)),
    };
    const request = observationInputSchema.parse({ ...input, detectors: [detector] });
    const plan = planObservation(request, catalogue, DEFAULT_OBSERVATION_LIMITS);
    return observe(plan, { instrument: () => instrument, frames: (name) => files[name] });
  }

  const projection = { kind: "projection", response: "linear", cutoffs: [6] };
  it.each([
    [{ kind: "raw", uncertainty: "pooled", klipComponents: 6 }, {}],
    [{ kind: "raw", klipComponents: 6 }, { highPassLambdaD: 1 }],
    [{ ...projection, uncertainty: "pooled" }, { reference: undefined }],
    [projection, { highPassLambdaD: 1 }],
    [{ kind: "covariance", prior }, { highPassLambdaD: 1 }],
    [{ kind: "learned" }, {}],
    [{ kind: "learned", prior }, {}],
  ])("lets %j see through a drift that hides the companion from raw", (detector, changes) => {
    expectPlanet(search(detector, changes).findings.candidates[0], planet);

    // A detector weighs each place differently, so only the mean of many keeps a PSF's size.
    const { maps } = search(detector, { ...changes, science: "crowded" });
    const { residuals, origin } = mapsOf(maps, 0);
    const { values, width } = residuals[0];
    const put = values.map((value, p) =>
      value === null
        ? 0
        : crowd[(Math.floor(p / width) + origin[0]) * 15 + (p % width) + origin[1]],
    );
    const shown = dot(values.map(Number), put) / dot(put, put);
    const [least, most] = detector.uncertainty === "pooled" ? [0.9, 1.05] : [0.71, 1.25];
    expect(shown).toBeGreaterThan(least);
    expect(shown).toBeLessThan(most);
  });

  it.each(["covariance", "learned"])("refuses %s weights that are made of rounding", (kind) => {
    // With this floor the Cholesky factor exists, but its small pivots have no right digit.
    const detector = { kind, prior, floor: 1e-12 };
    expect(() => search(detector)).toThrow(/singular to working precision.*Raise/);
  });

  it("gives each cutoff its own search, and counts them all", () => {
    const { candidates, pixelsSearched } = search({
      ...projection,
      uncertainty: "pooled",
      cutoffs: [0, 6],
    }).findings;
    expect(candidates[0].cutoff).toBe(6);
    expect(candidates[0].searchPValue).toBe(candidates[0].pValue * (2 * pixelsSearched));
    expect(candidates.find(({ cutoff }) => cutoff === 0).searchPValue).toBeGreaterThan(0.01);
  });
});

const SHARED = new URL("../../../../shared/", import.meta.url);
if (!existsSync(SHARED)) console.warn("Skipping the tests that need ../shared.");

describe.skipIf(!existsSync(SHARED))("the Roman data challenge", () => {
  const read = (path) => readFileSync(new URL(path, SHARED));
  it.each([1, 3])("has planet c in epoch %d, as NumPy finds it", (epoch) => {
    const expected = JSON.parse(read("reference/expected-observations.json"))[`epoch${epoch}`];
    const input = parseDocument(read("data/roman-challenge/epoch1.observation.yaml"), "epoch");
    const files = Object.fromEntries(
      [input.science, input.reference, input.instrument.psf].map((fileName) => {
        const bytes = read(`data/roman-challenge/${fileName.replace("01", `0${epoch}`)}`);
        return [fileName, readCube(bytes, { fileName, maxUnpackedBytes: 2 ** 30 })];
      }),
    );
    const { candidates, limits } = observeFiles({ input, files }).findings;
    const [searched] = searchFiles({ input, files }).first.passes;
    // NumPy subtracts no source, so the first pass is what it computes.
    expected.candidates.forEach((wanted, i) => {
      const { position, fluxRatio, fluxRatioError } = searched.peaks[i];
      expect(distanceBetween(position, wanted)).toBeLessThan(0.01);
      expect(fluxRatio / wanted.fluxRatio).toBeCloseTo(1, 2);
      expect(fluxRatio / fluxRatioError / wanted.snr).toBeCloseTo(1, 2);
    });
    for (const { separation, fluxRatio } of expected.limits) {
      const before = ringLimit({ fpr: 0.01, tpr: 0.9 })(searched.test, separation);
      expect(before / fluxRatio).toBeCloseTo(1, 2);
      const after = limits.find((limit) => limit.separation === separation).fluxRatio;
      expect(after / fluxRatio).toBeLessThan(1.1);
    }
    const c = candidates.slice(0, 3).find((each) => distanceBetween(each, expected.planetC) < 0.4);
    expect(c.snr).toBeGreaterThan(5);
    expect(Math.abs(c.fluxRatio - expected.planetC.fluxRatio)).toBeLessThan(2 * c.fluxRatioError);
  });
});
