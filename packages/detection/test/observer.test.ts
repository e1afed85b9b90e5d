import { readFileSync } from "node:fs";
import { requestOf } from "@fluxfloor/contracts";
import { importInstrument } from "@fluxfloor/formats";
import { describe, expect, it } from "vitest";
import { lacksShared, sharedPath } from "../../../test/support/shared.ts";
import { analyse, observerTerms } from "../src/index.ts";
import { pixelsOf, psfsOf } from "../src/instrument/optics.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { BASE, plan, prepare, run, simulate, termsAt, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const ROMAN = { telescope: "roman-band-1", exposure: { starMagnitude: 5, hours: 10 } };
const MAS = 50.19144;
const detectors = [{ kind: "raw" }, { kind: "covariance" }];
const termsOf = (changes, inputs) => simulate(prepare({ detectors, ...changes }, inputs), 3).values;
const expectNear = (found, expected, share) =>
  expect(Math.abs(found / expected - 1)).toBeLessThan(share);

describe("an exposure", () => {
  it("comes to the counts of its reads, added up one camera pixel at a time", () => {
    // λ/D is 100 mas, so a pixel of the toy is 50 mas, or 5 × 5 of the camera. A frame is 30 reads.
    const telescope = {
      ...{ diameterM: 1.1344575, wavelengthNm: 550, zeroPoint: 1e10 },
      ...{ throughput: 0.5, peakThroughput: 0.2, quantumEfficiency: 0.8 },
      ...{ skyMagnitude: 20, skyThroughput: 0.3, cameraPixelMas: 10, readSeconds: 30 },
      ...{ darkPerHour: 7.2, clockChargePerRead: 0.01, readNoise: 2, excessNoise: 1.4 },
    };
    const { derived } = plan({ telescope, exposure: { starMagnitude: 7.5, hours: 2 } });
    const inOneRead = (magnitude) =>
      30 * 1e10 * 100 ** (-magnitude / 5) * Math.PI * (1.1344575 / 2) ** 2 * 0.5 * 0.8;
    // An Airy pattern's peak, over the whole pattern summed on these pixels, where the pupil's
    // transform is a disc of radius 1/4 cycle a pixel.
    const peakShare = Math.PI * (1 / 4) ** 2;
    const cameraReads = plain.range(30 * 25);
    const dark = (7.2 * 30) / 3600 + 0.01;
    const { peakPerFrame, backgroundPerFrame, readNoise, excessNoise } = derived.photons;
    expectNear(derived.masPerLambdaD, 100, 1e-9);
    expectNear(peakPerFrame, 30 * inOneRead(7.5) * peakShare * 0.2, 1e-9);
    const sky = inOneRead(20) * 0.3 * 0.01 ** 2;
    expectNear(backgroundPerFrame, plain.sum(cameraReads.map(() => sky + dark)), 1e-9);
    expectNear(readNoise, Math.hypot(...cameraReads.map(() => 2)), 1e-9);
    expect(excessNoise).toBe(1.4);
  });

  it("has no noise but the star's where the telescope states none", () => {
    const light = { zeroPoint: 1e10, throughput: 1, peakThroughput: 1, quantumEfficiency: 1 };
    const telescope = { diameterM: 6, wavelengthNm: 550, ...light };
    expect(plan({ ...ROMAN, telescope }).derived.photons).toMatchObject({
      backgroundPerFrame: 0,
      readNoise: 0,
      excessNoise: 1,
    });
  });

  it("gives the digits of the photons that it comes to", () => {
    expect(termsOf(ROMAN)).toEqual(termsOf({ photons: plan(ROMAN).derived.photons }));
  });

  it("plans to itself once it is stored, and a telescope alone changes no digit", () => {
    const asked = { ...ROMAN, rollDeg: 26, companions: { separationsMas: [110, 140] } };
    const stored = JSON.parse(JSON.stringify(plan(asked)));
    expect(plan(requestOf(stored))).toEqual(stored);
    expect(termsOf({ telescope: ROMAN.telescope })).toEqual(termsOf({}));
  });

  it("halves the limit in four times as long, with photon noise alone", () => {
    const [short, long] = [10, 40].map((hours) => {
      const { limits } = run({
        ...ROMAN,
        exposure: { starMagnitude: 0, hours },
        noise: { kind: "power-law", totalRmsNm: 0 },
        framesPerDataset: 2,
        datasets: 4000,
        target: { fpr: 0.1, tpr: 0.9 },
        detectors: [{ kind: "covariance" }],
      });
      return limits[0].fluxRatio;
    });
    expectNear(short / long, 2, 0.07);
  });
});

describe("a position", () => {
  const dark = pixelsOf(toy, "dark-hole");
  const offsetOf = ({ separation, angleDeg }) =>
    [Math.sin, Math.cos].map((part) => 2 * separation * part((angleDeg * Math.PI) / 180));
  const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
  function moved(instrument, index, position) {
    const [from, to] = [instrument.positions[index], position].map(offsetOf);
    return plain.darkPixels(instrument).map((p) => {
      const parts = plain.allPixels(instrument).map((q) => {
        const down = Math.floor(p / 15) - Math.floor(q / 15) - (to[0] - from[0]);
        const across = (p % 15) - (q % 15) - (to[1] - from[1]);
        return instrument.psfs[225 * index + q] * sinc(down) * sinc(across);
      });
      return Math.max(0, plain.sum(parts));
    });
  }
  // No two of its PSFs are alike, so the choice of one shows.
  const uneven = { ...toy, psfs: toy.psfs.map((v, i) => v * (1 + Math.floor(i / 225) / 8)) };

  it.each([
    [{ separation: 2.3, angleDeg: 0 }, 0],
    [{ separation: 2.6, angleDeg: 70 }, 5],
    [{ separation: 1.5, angleDeg: -100 }, 3],
  ])("%o takes the nearest PSF of the nearest ring, moved and clipped", (position, index) => {
    const prepared = prepare(
      { companions: [position], detectors },
      { instruments: { toy: uneven } },
    );
    const x = moved(uneven, index, position);
    const { frames } = plain.framesOf(uneven, prepared.program, 0);
    const w = plain.weights(uneven, prepared.program.noise.aberrations, x);
    const terms = simulate(prepared, 1);
    plain.expectTerms(termsAt(terms, 0, 0), plain.terms(frames, x, false));
    plain.expectTerms(termsAt(terms, 1, 0), [
      plain.inner(w, plain.meanImage(frames)),
      plain.inner(w, x),
    ]);
  });

  it("has the PSF that the toy's formula gives there, whatever lies outside the dark hole", () => {
    const position = { separation: 2.2, angleDeg: 30 };
    const [row, column] = offsetOf(position);
    const psfs = toy.psfs.map((value, i) => (i % 225 === 0 ? Number.NaN : value));
    psfsOf({ ...toy, psfs }, dark, [position]).data.forEach((value, p) => {
      const away = Math.hypot(Math.floor(dark[p] / 15) - 7 - row, (dark[p] % 15) - 7 - column) / 2;
      expect(Math.abs(value / 1e9 - 0.3 * Math.exp(-2 * away ** 2))).toBeLessThan(0.002);
    });
  });

  it("that is stored keeps its digits, beside shifted ones and when it is given in mas", () => {
    const sweep = { sampling: "direct", detectors: [{ kind: "covariance" }] };
    const stored = { separation: 3, angleDeg: 90 };
    const alone = termsOf({ ...sweep, companions: [stored] });
    const inMas = [{ separationMas: 3 * MAS, angleDeg: 90 }];
    expect(termsOf({ ...sweep, telescope: ROMAN.telescope, companions: inMas })).toEqual(alone);
    const beside = termsOf({ ...sweep, companions: [stored, { separation: 2.5 }] });
    alone.forEach((term, i) => {
      expectNear(beside[i], term, 1e-9);
    });
  });

  it("is laid out along a curve", () => {
    const companions = { separations: { from: 2, to: 3, steps: 3 }, anglesDeg: [0, 120] };
    expect(plan({ companions }).spec.companions.map(Object.values).join(" ")).toBe(
      "2,0 2,120 2.5,0 2.5,120 3,0 3,120",
    );
  });

  it("comes back in mas as it was given, with Δmag, marked where its PSF was moved", () => {
    const companions = [{ separationMas: 130 }, { separation: 2 }];
    const describeAll = (changes) => {
      const planned = plan({ telescope: ROMAN.telescope, companions, ...changes });
      const limits = planned.spec.companions.map((at) => ({ ...at, fluxRatio: 1e-8 }));
      return limits.map(observerTerms(planned));
    };
    expect(describeAll({})).toMatchObject([
      { separationMas: 130, deltaMag: 20, psfShifted: true },
      { separationMas: expect.closeTo(2 * MAS, 4), psfShifted: false },
    ]);
    expect([90, 26].map((rollDeg) => describeAll({ rollDeg })[1].psfShifted)).toEqual([
      false,
      true,
    ]);
  });
});

describe("a wavefront error", () => {
  const sigmas = (noise) => {
    const { aberrations } = prepare({ noise, detectors: [{ kind: "raw" }] }).program.noise;
    return Object.fromEntries(aberrations.map(({ mode, size }) => [mode + 1, size]));
  };

  it("has its total RMS in the modes that are on, piston aside", () => {
    const noise = { kind: "power-law", totalRmsNm: 5, exponent: -1 };
    expect(sigmas({ ...noise, onlyModes: [4, 1, 3] })).toEqual({
      1: expect.closeTo(12, 12),
      3: expect.closeTo(4, 12),
      4: expect.closeTo(3, 12),
    });
    const { 1: piston, ...others } = sigmas(noise);
    expectNear(Math.hypot(...Object.values(others)), 5, 1e-12);
    expect(termsOf({ noise })).toEqual(termsOf({ noise: { ...BASE.noise, amplitudeNm: piston } }));
  });

  it("keeps its digits with every mode on, and its amplitude errors with any", () => {
    const noise = { ...BASE.noise, amplitudeErrors: { rms: 0.01 } };
    const onlyModes = plain.range(15).map((i) => 15 - i);
    expect(termsOf({ noise: { ...noise, onlyModes } })).toEqual(termsOf({ noise }));
    const { aberrations } = prepare({ noise: { ...noise, onlyModes: [4] } }).program.noise;
    expect(aberrations.map(({ kind }) => kind)).toEqual(["phase", ...Array(15).fill("amplitude")]);
  });

  it("is reported with and without piston", () => {
    const { plan: planned, sources } = prepare({
      noise: { kind: "per-mode", rmsNm: [12, 3, 4] },
      detectors,
    });
    const regime = analyse(planned, { kind: "regime", query: {} }, sources);
    expect([regime.rmsNm, regime.totalRmsNm, planned.derived.totalRmsNm]).toEqual([13, 5, 5]);
    expectNear(regime.halfTotalRmsNm / regime.halfRmsNm, 5 / 13, 1e-12);
    const check = analyse(planned, { kind: "response-check", query: { dataset: 0 } }, sources);
    const [, tip, tilt] = plain.drawsOf(prepare(planned.spec).program, 0).science[0];
    expectNear(check.totalRmsNm, Math.hypot(3 * tip, 4 * tilt), 1e-6);
  });
});

describe("default detectors", () => {
  it.each([
    [1, "linear"],
    [300, "quadratic"],
  ])("suit %d nm with a %s projection, and draw no warning", (totalRmsNm, response) => {
    const noise = { kind: "power-law", totalRmsNm, exponent: -1 };
    const { plan: planned, preparation } = prepare({ ...ROMAN, noise });
    expect(planned.spec.detectors).toMatchObject([
      { name: "raw" },
      { name: "raw-pooled" },
      { name: "projection", response },
      { name: "covariance" },
    ]);
    expect(preparation.warnings).toEqual([]);
  });

  it("use reference frames, and take enough modes to cover the error", () => {
    const inputs = { instruments: { toy: toyInstrument({ modes: 120 }) } };
    const detectorsFor = (onlyModes) =>
      plan({ noise: { ...BASE.noise, onlyModes }, referenceFrames: 4 }, inputs).spec.detectors;
    expect(detectorsFor([4]).slice(2, 4)).toMatchObject([{ modes: 10 }, { klipComponents: 3 }]);
    const modesFor = (onlyModes) => detectorsFor(onlyModes)[2].modes;
    expect([[4, 40], [4, 110], [110]].map(modesFor)).toEqual([40, 100, 110]);
  });
});

const withTelescope = (changes) => ({ telescope: { preset: "roman-band-1", ...changes } });
const inMas = (separationMas) => ({ telescope: "roman-band-1", companions: [{ separationMas }] });
const powerLaw = (changes) => ({ noise: { kind: "power-law", ...changes } });
const inputs = {
  instruments: {
    // Its dark hole is the columns from the star's on.
    half: { ...toy, darkHole: toy.darkHole.map((inside, p) => (p % 15 < 7 ? 0 : inside)) },
    sparse: { ...toy, positions: toy.positions.slice(0, 1) },
    coarse: { ...toyInstrument(), pixelsPerLambdaD: 1.5 },
  },
};

it.each([
  [{ ...ROMAN, photons: { peakPerFrame: 1e9 } }, "photons", /Remove one of the two/],
  [{ exposure: ROMAN.exposure }, "exposure", /Add telescope: roman-band-1/],
  [{ ...ROMAN, sampling: "direct" }, "sampling", /photons/],
  [{ ...ROMAN, exposure: { starMagnitude: 5, hours: 36_000 } }, "exposure.hours", /not seconds/],
  [{ ...ROMAN, exposure: { starMagnitude: 5e7, hours: 1 } }, "exposure.starMagnitude", /flux/],
  [{ telescope: "roman" }, "telescope", /must be "roman-band-1"/],
  [{ telescope: { wavelengthNm: 575 } }, "telescope.diameterM", /is required/],
  [withTelescope({ diameterM: 236.3 }), "telescope.diameterM", /in metres/],
  [withTelescope({ wavelengthNm: 0.575 }), "telescope.wavelengthNm", /in nm/],
  [withTelescope({ wavelengthNm: 5750 }), "telescope.wavelengthNm", /at 550 nm. Give it in nm/],
  [withTelescope({ throughput: 34 }), "telescope.throughput", /Write 34% as 0.34/],
  [withTelescope({ zeroPoint: 3631 }), "telescope.zeroPoint", /not Jy/],
  [withTelescope({ cameraPixelMas: 0.0218 }), "telescope.cameraPixelMas", /not arcseconds/],
  [{ companions: [{ separationMas: 130 }] }, "companions[0]", /needs a telescope/],
  [{ companions: [{ separation: 2, separationMas: 100 }] }, "companions[0]", /Remove one/],
  [{ companions: [{ angleDeg: 0 }] }, "companions[0].separation", /is required/],
  [inMas(0.13), "companions[0]", /from 75.29 to 175.67 mas. If it is in arcseconds, write 130/],
  [inMas(2), "companions[0]", /If it is in λ\/D/],
  [{ companions: [{ separation: 130 }] }, "companions[0]", /give it as separationMas/],
  [{ companions: [{ separation: 1.49 }] }, "companions[0]", /serve from 1.5 to 3.5 λ\/D\.$/],
  [{ companions: { separations: [2, 9] } }, "companions.separations", /no PSF near 9 λ/],
  [{ companions: { separations: [2], anglesDeg: [0, 360] } }, "companions", /twice/],
  [{ companions: { separations: { from: 3, to: 2, steps: 2 } } }, "companions.separations.to", /3/],
  [
    { instrument: "half", companions: [{ separation: 2, angleDeg: 170 }] },
    "companions[0]",
    /no dark hole at 2 λ\/D, 170°/,
  ],
  [{ instrument: "half", rollDeg: 150 }, "rollDeg", /no dark hole at 2 λ\/D, 150°/],
  [{ rollDeg: 26, framesPerDataset: 7 }, "framesPerDataset", /Use 8/],
  [{ rollDeg: 26, framesPerDataset: 2 }, "framesPerDataset", /no scatter/],
  [{ rollDeg: 0.45 }, "rollDeg", /degrees, not radians/],
  [{ rollDeg: 360 }, "rollDeg", /subtract itself/],
  [powerLaw({}), "noise.amplitudeNm", /unless totalRmsNm/],
  [powerLaw({ amplitudeNm: 1, totalRmsNm: 1 }), "noise.totalRmsNm", /Remove one/],
  [powerLaw({ totalRmsNm: 5e-10 }), "noise.totalRmsNm", /in nm, not m/],
  [powerLaw({ totalRmsNm: 1, onlyModes: [1] }), "noise.totalRmsNm", /leaves piston out/],
  [powerLaw({ totalRmsNm: 1, onlyModes: [16] }), "noise.onlyModes", /only 15 modes/],
  [powerLaw({ totalRmsNm: 1, onlyModes: [4, 4] }), "noise.onlyModes", /twice/],
  [powerLaw({ totalRmsNm: 1, onlyModes: [2, 5], firstMode: 4 }), "noise.onlyModes", /firstMode/],
])("refuses %j at %s", (changes, path, message) => {
  const errors = [{ path, message: expect.stringMatching(message) }];
  expect(() => plan(changes, inputs)).toThrow(
    expect.objectContaining({ code: "invalid-sweep", errors }),
  );
});

it.each([
  [{ ...ROMAN, companions: [{ separation: 2.5, angleDeg: 45 }] }, ["no-clock"]],
  [{ ...ROMAN, exposure: { starMagnitude: 5, hours: 0.01 } }, ["short-frames", "no-clock"]],
  [withTelescope({ wavelengthNm: 825 }), ["other-wavelength"]],
  [{ instrument: "sparse", companions: [{ separation: 2, angleDeg: 180 }] }, ["rough-psf"]],
  [{ companions: [{ separation: 1.6 }] }, ["rough-psf"]],
  [{ instrument: "coarse", companions: [{ separation: 2.2 }] }, ["rough-psf"]],
])("%j warns of %j", (changes, codes) => {
  expect(plan(changes, inputs).warnings.map(({ code }) => code)).toEqual(codes);
});

describe.skipIf(lacksShared("an exposure against cgi_noise"))("on the flight design", () => {
  it("a companion's core has the photons that cgi_noise gives it, within 10%", () => {
    const context = { fileName: "roman-hlc.npz", maxUnpackedBytes: 2 ** 31 };
    const toy = importInstrument(readFileSync(sharedPath("data", context.fileName)), {}, context);
    const companions = [{ separation: 7.5, angleDeg: 0 }];
    const { derived } = plan({ ...ROMAN, companions }, { instruments: { toy } });
    const psf = [...psfsOf(toy, pixelsOf(toy, "frame"), companions).data].map((v) => v / 1e9);
    const half = Math.max(...psf) / 2;
    const core = plain.sum(psf.filter((value) => value > half));
    const perSecond = derived.photons.peakPerFrame / (36_000 / BASE.framesPerDataset) / 0.7;
    expectNear(1e-8 * core * perSecond, 0.04, 0.1);
  });
});
