import { readFileSync } from "node:fs";
import { importInstrument } from "@fluxfloor/formats";
import { tabulate } from "@fluxfloor/linalg";
import { describe, expect, it } from "vitest";
import { lacksShared, sharedPath } from "../../../test/support/shared.ts";
import { modeForms, modeModel } from "../src/detectors/visit/mode-forms.ts";
import { scoreVisit } from "../src/detectors/visit/score.ts";
import { speckleForms } from "../src/detectors/visit/speckles.ts";
import { analyse, artifactsOf, budgetOf, buildArtifact, checkAnalysis } from "../src/index.ts";
import { aberrationsOf, opticsOf, pixelsOf } from "../src/instrument/optics.ts";
import { toyInstrument } from "../src/toy-instrument.ts";
import { columnsOf, perturbed, plan, prepare, run, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";
import { steppedVisits } from "./support/stepped-visit.ts";
import { DRIFT, TOY_VISIT } from "./support/toy-visit.ts";

const band = toyInstrument({ wavelengthsNm: [530, 570] });
const PARTS = [
  { ...DRIFT, totalRmsNm: 12 },
  { name: "slew", kind: "flat", rmsNm: 2, firstMode: 2, per: "star" },
  { name: "warming", kind: "per-mode", rmsNm: [0, 0, 0, 5, 5], rampHours: 2 },
];
const FILTERS = [
  { kind: "raw" },
  { kind: "projection", response: "linear", cutoffs: [3, 14] },
  { kind: "covariance", modelError: 0.1 },
];
const BUSY = { ...TOY_VISIT, noise: { kind: "sum", parts: PARTS }, detectors: FILTERS };
const deviation = (values) => Math.sqrt(plain.variance(values));

function expectTotals(found, tolerance) {
  budgetOf(found.plan, found.sources).forEach(({ total }, cell) => {
    expect(Math.abs(found.limits[cell].fiveSigma / 5 / total - 1)).toBeLessThan(tolerance);
  });
}

describe("the budget's total", () => {
  it("is the scatter of the estimates in stepped visits, on a band", () => {
    const prepared = prepare(BUSY, { instruments: { toy: band } });
    const [next, { steps }] = [steppedVisits(prepared, 4), prepared.program.inVisit];
    const estimates = plain.range(1500).map(() => {
      const [frames, found] = [next().expose(0), []];
      for (const step of steps) {
        scoreVisit(step, { frames, sensed: null }, [0, 1], (cutoff, term, { data }) => {
          if (term === 0) found.push(data[0] / step.filter.b[cutoff]);
        });
      }
      return found;
    });
    budgetOf(prepared.plan, prepared.sources).forEach(({ total }, cell) => {
      expect(Math.abs(deviation(estimates.map((each) => each[cell])) / total - 1)).toBeLessThan(
        0.08,
      );
    });
  });

  it("is a fifth of fiveSigma where a fast jitter flickers, with a model whose PSF is too faint", () => {
    const jitter = { name: "jitter", kind: "per-mode", rmsNm: [0, 30, 30], timescaleHours: 0.05 };
    const model = { ...perturbed(0.1), psfs: toy.psfs.map((value) => value / 2) };
    const detectors = [{ kind: "raw" }, { kind: "raw", name: "halved", model: "model" }];
    const found = run(
      { ...TOY_VISIT, noise: jitter, detectors, datasets: 4000 },
      { instruments: { model } },
    );
    expectTotals(found, 0.05);
    expect(found.limits[1].fiveSigma / found.limits[0].fiveSigma).toBeCloseTo(1, 1);
  });

  it("is a fifth of fiveSigma for a drift series, whose modes take random signs", () => {
    const times = Float64Array.from(plain.range(60), (row) => row / 10);
    const series = {
      nollModes: [2, 3, 4, 5, 6],
      coefficientsNm: new Float64Array(300).map(
        (_, i) => 15 * Math.sin((1 + (i % 5)) * 0.3 * times[Math.floor(i / 5)] + (i % 5)),
      ),
      times,
      isTarget: Uint8Array.from(times, (time) => Number(time >= 2)),
      segments: Int32Array.from(times, (time) => Math.floor(time / 2)),
      rollsDeg: Float64Array.from(times, (time) => (time >= 4 ? 90 : 0)),
    };
    const parts = [{ name: "table", kind: "series", series: "s", timeUnit: "h" }, PARTS[1]];
    const sweep = {
      ...BUSY,
      noise: { kind: "sum", parts },
      exposure: { starMagnitude: 3 },
      visit: { referenceMagnitude: 1 },
      datasets: 4000,
    };
    const found = run(sweep, { series: { s: series } });
    expect(Object.keys(found.preparation.budget[0].sources)).toEqual([
      "starlight",
      "sky",
      "camera",
      "table",
      "slew",
      "mixed",
    ]);
    expectTotals(found, 0.05);
  });
});

it("gives each kind of photon its variance by hand, for raw with one roll", () => {
  const visit = {
    referenceMagnitude: 1,
    framesPerStep: 1,
    cycle: [{ hours: 3 }, { star: "reference", hours: 1 }],
  };
  const exposure = { ...TOY_VISIT.exposure, zodis: 3 };
  const { program, preparation } = prepare({
    ...TOY_VISIT,
    visit,
    exposure,
    noise: { ...DRIFT, totalRmsNm: 0 },
    detectors: [{ kind: "raw" }],
  });
  const [x, nominal] = [plain.psf(toy, 0), plain.nominal(toy)];
  const sigma = (countsOf) => {
    const variances = program.visit.map(
      (frame) =>
        plain.sum(x.map((w, p) => w ** 2 * countsOf(frame, p))) / frame.photons.peakPerFrame ** 2,
    );
    return expect.closeTo((1e12 * Math.sqrt(plain.sum(variances))) / plain.inner(x, x), 3);
  };
  const inPartsPerTrillion = Object.entries(preparation.budget[0].sources).map(([name, each]) => [
    name,
    1e12 * each,
  ]);
  expect(Object.fromEntries(inPartsPerTrillion)).toEqual({
    starlight: sigma(({ photons }, p) => photons.peakPerFrame * nominal[p]),
    sky: sigma(({ skyPerFrame }) => skyPerFrame),
    exozodi: sigma(({ star, photons }, p) =>
      star === "target" ? (photons.peakPerFrame * program.exozodi[p]) / 1e9 : 0,
    ),
    camera: sigma(({ photons, skyPerFrame }) => photons.backgroundPerFrame - skyPerFrame),
    drift: 0,
  });
});

it("finds the same speckle variances mode by mode as from matrices over pixels", () => {
  const pixels = pixelsOf(band, "dark-hole");
  const parts = [
    aberrationsOf(
      "phase",
      plain.range(15).map((j) => 9 / (j + 1) ** 2),
    ),
    [...aberrationsOf("phase", [0, 3, 0, 1]), ...aberrationsOf("amplitude", [0, 0.01])],
  ];
  const images = tabulate(6, pixels.length, (i, p) => Math.sin(i * p + i));
  const byModes = modeForms(modeModel(band, pixels, parts), images, 3);
  speckleForms(
    parts.map((part) => opticsOf(band, pixels, part)),
    images,
    3,
  ).forEach(({ forms }, product) => {
    const difference = plain.minus([...forms.data], byModes[product].data);
    expect(Math.hypot(...difference) / Math.hypot(...forms.data)).toBeLessThan(1e-4);
  });
});

it("gives every limit 5 times the deviation of its null flux estimates, without a visit too", () => {
  const { terms, limits } = run({ detectors: [{ kind: "raw" }, { kind: "covariance" }] });
  limits.forEach(({ fiveSigma }, cell) => {
    const [a, b] = columnsOf(terms, cell);
    const sample = deviation(a.map((each, d) => each / b[d])) * Math.sqrt(300 / 299);
    expect(fiveSigma / sample).toBeCloseTo(5, 9);
  });
});

describe("the noise floor", () => {
  const floorOf = ({ plan, sources }, detector) =>
    analyse(plan, { kind: "noise-floor", query: { detector } }, sources);

  it("is the median of the budget's speckles over the median starlight in the PSF's core", () => {
    const visit = { referenceMagnitude: 1, cycle: [{ star: "reference", hours: 1 }, { hours: 3 }] };
    const companions = [0, 90, 180].map((angleDeg) => ({ separation: 2, angleDeg }));
    const prepared = prepare({
      ...TOY_VISIT,
      visit,
      companions,
      noise: { kind: "sum", parts: PARTS.slice(0, 2) },
      detectors: [{ kind: "raw" }],
    });
    const halos = plain.response(
      toy,
      plain.darkPixels(toy),
      "quadratic-diagonal",
      prepared.program.noise.aberrations,
    );
    const starlight = plain
      .nominal(toy)
      .map((light, p) => light + plain.sum(halos.map((halo) => halo[p])));
    const middle = (values) => values.sort((a, b) => a - b)[1];
    const coreContrast = middle(
      [0, 1, 2].map((index) => {
        const x = plain.psf(toy, index);
        const core = x.map((value) => Number(value > Math.max(...x) / 2));
        return plain.inner(core, starlight) / plain.inner(core, x);
      }),
    );
    const speckleSigma = middle(
      prepared.preparation.budget.map(({ sources: { drift, slew, mixed } }) =>
        Math.hypot(drift, slew, mixed),
      ),
    );
    const { items, noisefloorPpf, warnings } = floorOf(prepared);
    expect(items[0].coreContrast / coreContrast).toBeCloseTo(1, 6);
    expect(items[0].ppFact).toBeCloseTo(speckleSigma / coreContrast, 6);
    expect(noisefloorPpf).toBeCloseTo(coreContrast / speckleSigma, 4);
    expect(warnings).toEqual([]);
  });

  it("warns of a factor over 1", () => {
    const noise = { kind: "per-mode", rmsNm: [0, 80], per: "star" };
    const { items, warnings } = floorOf(prepare({ ...TOY_VISIT, noise }), "raw");
    expect(items[0].ppFact).toBeGreaterThan(1);
    expect(warnings).toMatchObject([{ code: "noise-floor-clipped" }]);
  });

  it.each([
    [{}, undefined, /with a visit/],
    [BUSY, undefined, /Choose from: raw, linear, covariance/],
    [{ ...TOY_VISIT, detectors: [{ kind: "learned" }] }, "learned", /not one of.*has none/],
  ])("is refused with the cause (%#)", (changes, detector, cause) => {
    expect(() =>
      checkAnalysis(plan(changes), { kind: "noise-floor", query: { detector } }),
    ).toThrow(cause);
  });
});

describe.skipIf(lacksShared("the reference budgets"))("the budget agrees with NumPy's", () => {
  const read = (...path) => readFileSync(sharedPath(...path));
  it.each(["visit", "visit-two-rolls"])("for %s", (name) => {
    const context = { fileName: "roman-hlc.npz", maxUnpackedBytes: 2 ** 31 };
    const instrument = importInstrument(read("data", "roman-hlc.npz"), {}, context);
    const sweep = { framesPerDataset: undefined, ...JSON.parse(read("reference", `${name}.json`)) };
    const planned = plan(sweep, { instruments: { "roman-hlc": instrument } });
    const load = {
      instrument: () => instrument,
      artifact: () => buildArtifact(artifactsOf(planned)[0], load),
    };
    const [raw, covariance] = budgetOf(planned, load);
    const { budgets } = JSON.parse(read("reference", "expected-visits.json"))[name];
    expect(Object.keys(raw.sources).sort()).toEqual(Object.keys(budgets.raw).sort());
    for (const [source, sigma] of Object.entries(budgets.raw)) {
      expect(Math.abs(raw.sources[source] / sigma - 1), source).toBeLessThan(0.01);
    }
    expect(
      Math.abs(covariance.total / Math.hypot(...Object.values(budgets.covariance)) - 1),
    ).toBeLessThan(0.05);
  });
});
