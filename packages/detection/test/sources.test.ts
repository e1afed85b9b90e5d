import { describe, expect, it } from "vitest";
import { mapsOf } from "../src/index.ts";
import { distanceBetween } from "../src/instrument/positions.ts";
import { exactTerms } from "../src/observation/field.ts";
import { groupRolls } from "../src/observation/rolls.ts";
import { observeFiles, searchFiles, toyObservation } from "../src/toy-observation.ts";

const PLANET = { separation: 4.1, angleDeg: 53, fluxRatio: 1e-8 };
const KLIP = { kind: "raw", uncertainty: "pooled", klipComponents: 3 };
const GROUND = { rollsDeg: Array.from({ length: 16 }, (_, t) => 4 * t), referenceBrightness: 0 };
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2)));
const significant = ({ candidates }) => candidates.filter((each) => each.searchPValue < 0.01);
const depth = ({ limits }) => Math.exp(mean(limits.map(({ fluxRatio }) => Math.log(fluxRatio))));

function toy(scene, changes = {}) {
  const { input, files } = toyObservation({ outerLambdaD: 5.5, frames: 2, ...scene });
  return { input: { ...input, ...changes }, files };
}
const found = (scene, changes) => observeFiles(toy(scene, changes)).findings;

describe("a source", () => {
  it.each([
    ["two rolls and a reference", { rollDeg: 20 }, {}],
    ["two rolls alone", { rollDeg: 20, referenceBrightness: 0 }, {}],
    ["a list of known ones", {}, { known: [{ separation: 4.4, angleDeg: 50 }] }],
    ["a roll for each frame", GROUND, {}],
  ])("at 1000 times the limit is found once in %s, and spoils no limit", (_, scene, changes) => {
    const bright = { ...PLANET, fluxRatio: 2e-6 };
    const findings = found({ ...scene, companions: [bright] }, changes);
    const [source, ...others] = significant(findings);
    expect(others).toEqual([]);
    expect(distanceBetween(source, bright)).toBeLessThan(0.01);
    expect(source.fluxRatio / bright.fluxRatio).toBeCloseTo(1, 1.5);
    expect(source).toMatchObject({ subtracted: true, extended: false, known: "known" in changes });
    expect(depth(findings) / depth(found(scene))).toBeLessThan(1.6);
  });

  it("has errors that are the scatter of its flux and position", () => {
    const pulls = Array.from({ length: 24 }, (_, seed) => {
      const planet = { ...PLANET, angleDeg: 20 + 13.3 * seed };
      const [own] = found({ seed, frames: 1, companions: [planet] }).candidates;
      return [
        (own.fluxRatio - planet.fluxRatio) / own.fluxRatioError,
        (own.separation - planet.separation) / own.separationError,
        (own.angleDeg - planet.angleDeg) / own.angleDegError,
      ];
    });
    // The RMS of 24 normal draws lies within 0.3 of 1, 96% of the time.
    for (const i of [0, 1, 2])
      expect(Math.abs(rms(pulls.map((own) => own[i])) - 1)).toBeLessThan(0.4);
  });

  it("that is 200 times brighter does not hide another on its ring", () => {
    const bright = { ...PLANET, angleDeg: 200, fluxRatio: 200 * PLANET.fluxRatio };
    const sources = significant(found({ companions: [PLANET, bright] }));
    expect(sources).toHaveLength(2);
    expect(sources.filter((each) => distanceBetween(each, PLANET) < 0.15)).toHaveLength(1);
  });

  it("is where the S/N map peaks, at no more than its own S/N", () => {
    const { findings, maps } = observeFiles(toy({ rollDeg: 26, companions: [PLANET] }));
    const [{ row, column, snr }] = findings.candidates;
    const {
      origin,
      snr: { values, width },
    } = mapsOf(maps, 0);
    const peak = values[(row - origin[0]) * width + column - origin[1]];
    expect(peak).toBe(Math.max(...values));
    expect(peak / snr).toBeLessThanOrEqual(1);
    expect(peak / snr).toBeGreaterThan(0.9);
  });

  it("is extended where it is a knot of an edge-on disk", () => {
    const disk = Array.from({ length: 12 }, (_, i) => ({
      separation: 3 + i / 4,
      angleDeg: 200,
      fluxRatio: 6e-9,
    }));
    const sources = significant(found({ companions: [PLANET, ...disk] }));
    const isKnot = ({ angleDeg }) => Math.abs(angleDeg - 200) < 10;
    expect(new Set(sources.map(isKnot))).toEqual(new Set([true, false]));
    expect(sources.map(({ extended }) => extended)).toEqual(sources.map(isKnot));
  });

  it("that is known but too faint to see is measured where it was said to be", () => {
    const known = [{ separation: 4.1, angleDeg: 53 }];
    const own = found({}, { known }).candidates.filter((each) => each.known);
    expect(own).toMatchObject([{ ...known[0], subtracted: true }]);
    expect(Math.abs(own[0].snr)).toBeLessThan(3);
  });
});

describe("a roll for each frame", () => {
  it("shares a roll between frames in which a companion hardly moves", () => {
    const table = [0, 0.3, 10, -0.2, 10.5, 11].map((rollDeg) => ({
      star: "target",
      rollDeg,
      hours: 1,
    }));
    const rolls = groupRolls(table, 10, false);
    expect(rolls.map(({ frames }) => frames)).toEqual([[0, 1, 3], [2, 4], [5]]);
    expect(rolls[1]).toMatchObject({ rollDeg: 10.25, share: 1 / 3 });
  });

  it("gives KLIP's sources and limits the flux that its components take", () => {
    const search = (companions) => found({ ...GROUND, companions }, { detectors: [KLIP] });
    const empty = search([]);
    expect(depth(empty)).toBeLessThan(depth(found(GROUND)) / 1.5);
    const { fluxRatio: limit, klipShare } = empty.limits.find((each) => each.separation === 4);
    expect(klipShare).toBeLessThan(0.9);

    const planet = { ...PLANET, fluxRatio: 10 * limit };
    const [source, ...others] = significant(search([planet]));
    expect(others).toEqual([]);
    expect(Math.abs(source.fluxRatio - planet.fluxRatio)).toBeLessThan(3 * source.fluxRatioError);
    expect(source.positionAngleDeg).toBeCloseTo(53 - 90 + 360, -0.5);
  });

  it("gives no limit where KLIP keeps nothing", () => {
    const scene = { rollsDeg: [0, 10, 20, 30], referenceBrightness: 0 };
    const { limits, warnings } = found(scene, {
      detectors: [
        { ...KLIP, name: "klip" },
        { kind: "raw", uncertainty: "pooled" },
      ],
    });
    expect(new Set(limits.map(({ detector }) => detector))).toEqual(new Set(["raw-pooled"]));
    expect(warnings.map(({ code }) => code)).toContain("klip-loss");
  });
});

it("refuses a field that only raw can search in good time", () => {
  const { input, files } = toy({}, { detectors: [{ kind: "learned" }] });
  const wide = (frames) => ({ shape: [frames, 301, 301] });
  const darkHole = { innerLambdaD: 2.5, outerLambdaD: 40 };
  const instrument = { ...input.instrument, center: [150, 150], darkHole };
  expect(() =>
    observeFiles({
      input: { ...input, instrument },
      files: { ...files, science: wide(1), reference: wide(2) },
    }),
  ).toThrow(/FLUXFLOOR_MAX_BASIS_PIXELS.*Use raw/);
});

it("finds a large field's terms by correlation as they are by placing each PSF", () => {
  const scene = { outerLambdaD: 18, frames: 1, rollDeg: 12, referenceBrightness: 0 };
  const { field, passes } = searchFiles(toy(scene, { highPassLambdaD: 1 })).first;
  const [{ terms, fit, added }] = passes;
  const { positions } = field.grid;
  const nodes = [...positions.keys()].filter(
    (i) => i % 97 === 0 && Math.abs(positions[i].separation - 9.25) < 6,
  );
  const [exact] = exactTerms(
    field,
    nodes.map((i) => positions[i]),
    [fit(added)],
  );
  expect(rms(nodes.map((i, n) => terms.a[i] - exact.a[n])) / rms([...exact.a])).toBeLessThan(2e-3);
  const errors = nodes.map((i, n) => terms.b[i] / exact.b[n] - 1);
  expect(rms(errors)).toBeGreaterThan(1e-6);
  expect(rms(errors)).toBeLessThan(0.02);
});
