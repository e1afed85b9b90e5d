import { ANALYSIS_QUERIES } from "@fluxfloor/contracts";
import { summariseInstrument } from "@fluxfloor/formats";
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { analyse, contrastCurve, sensitivityMap } from "../src/index.ts";
import { BASE, prepare, run, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const DETECTORS = {
  quadratic: { response: "quadratic", modes: 5 },
  diagonal: { response: "quadratic-diagonal", modes: 8 },
  wide: { response: "linear", region: "frame" },
};
const detectors = Object.entries(DETECTORS).map(([name, each]) => ({
  kind: "projection",
  name,
  cutoffs: [0],
  ...each,
}));
const at = (amplitudeNm) => prepare({ detectors, noise: { ...BASE.noise, amplitudeNm } });
const usual = at(30);
const ask = (kind, query = {}, { plan, sources } = usual) =>
  analyse(plan, { kind, query: ANALYSIS_QUERIES[kind].parse(query) }, sources);
const inside = (image) => image.values.filter((value) => value !== null);
const error = (found, expected) =>
  Math.hypot(...plain.minus(found, expected)) / Math.hypot(...expected);

it.each(Object.keys(DETECTORS))("gives the singular values, modes and K of %s", (detector) => {
  const { singularValues, vectors, rows } = plain.projection(toy, DETECTORS[detector]);
  const spectrum = ask("spectrum", { detector, count: 3 });
  expect(spectrum.rank).toBe(singularValues.length);
  expect(error(spectrum.singularValues, singularValues)).toBeLessThan(1e-9);
  expect(spectrum.modes.map((mode, i) => Math.abs(plain.inner(inside(mode), vectors[i])))).toEqual(
    Array(3).fill(expect.closeTo(1, 9)),
  );

  const { shape, data } = ask("projection", { detector, cutoff: 2 });
  expect(shape).toEqual([rows.length - 2, 140]);
  rows.slice(2).forEach((row, i) => {
    const found = [...data.subarray(i * 140, (i + 1) * 140)];
    const sign = Math.sign(plain.inner(found, row));
    expect(Math.hypot(...plain.minus(found, row, sign))).toBeLessThan(1e-8);
  });
});

it("shows a dataset's first frame, and its error beside both predictions", () => {
  const [frame] = plain.framesOf(toy, usual.program, 4).frames;
  const { nominal, aberrated, withCompanion } = ask("frames", { dataset: 4, fluxRatio: 1e-6 });
  expect(error(inside(nominal), plain.nominal(toy))).toBeLessThan(1e-12);
  expect(error(plain.minus(inside(aberrated), inside(nominal)), frame)).toBeLessThan(1e-9);
  expect(
    error(
      plain.minus(inside(withCompanion), inside(aberrated)),
      plain.psf(toy, 0).map((x) => x * 1e-6),
    ),
  ).toBeLessThan(1e-9);

  // The linear part is odd in the draws, and the quadratic part even.
  const mirrored = plain.frame(
    toy,
    usual.program.noise.aberrations,
    plain.drawsOf(usual.program, 4).science[0].map((z) => -z),
  );
  const [odd, even] = [1, -1].map((sign) =>
    plain.minus(frame, mirrored, sign).map((value) => value / 2),
  );
  const { actual, linear, quadratic } = ask("response-check", { dataset: 4 });
  for (const [image, expected] of [
    [actual, frame],
    [linear.prediction, odd],
    [linear.difference, even],
    [quadratic.prediction, even],
  ]) {
    expect(error(inside(image), expected)).toBeLessThan(1e-9);
  }
  expect(linear.overlap).toBeCloseTo(
    plain.inner(frame, odd) / Math.hypot(...frame) / Math.hypot(...odd),
    9,
  );
});

describe("the regime", () => {
  it("is half quadratic where the toy's Gaussian speckles say", () => {
    // |C·z| and |2E| are Rayleigh, of scales 3e-6·RMS and 1e-4. Piston, at 30 nm, adds little.
    const { halfRmsNm, rmsNm, curve } = ask("regime");
    const withoutPiston = halfRmsNm * Math.sqrt(1 - (30 / rmsNm) ** 2);
    expect(Math.abs(withoutPiston / (1e-4 / 3e-6) - 1)).toBeLessThan(0.2);
    expect(rmsNm).toBeCloseTo(Math.hypot(...plain.range(15).map((i) => 30 / (i + 1))), 9);
    expect(ask("regime", {}, at((30 * halfRmsNm) / rmsNm)).quadraticShare).toBeCloseTo(0.5, 3);
    expect([curve[0].quadraticShare < 0.01, curve.at(-1).quadraticShare > 0.99]).toEqual([
      true,
      true,
    ]);
  });

  it("warns of the detectors of the other one", () => {
    const warned = (amplitudeNm) =>
      at(amplitudeNm)
        .preparation.warnings.filter(({ code }) => code === "wrong-regime")
        .map(({ message }) => message.split('"')[1]);
    expect([warned(1), warned(300)]).toEqual([["quadratic", "diagonal"], ["wide"]]);
  });
});

it.each(["per-observable", "pooled"])(
  "warns where a projection leaves %s σ nothing but rounding",
  (uncertainty) => {
    const noise = { kind: "per-mode", rmsNm: [1e7 / 10, 1e7 / 20] };
    const quiet = {
      ...toy,
      field: { re: toy.field.re.map(() => 0), im: toy.field.im.map(() => 0) },
    };
    const detector = {
      kind: "projection",
      response: "quadratic",
      modes: 2,
      uncertainty,
      cutoffs: [3],
    };
    const codes = (changes) =>
      prepare(
        { noise, detectors: [detector], ...changes },
        { instruments: { toy: quiet } },
      ).preparation.warnings.map(({ code }) => code);
    expect(codes({})).toEqual(["rounding-limited"]);
    expect(codes({ noise: BASE.noise })).toEqual([]);
  },
);

it.each([
  ["removed", "removed", 4, 6],
  ["removed", "removed", 20, 6],
  ["kept", "removed", 4, 6],
  ["removed", "kept", 4, 6],
  ["kept", "kept", 4, 6],
  ["kept", "kept", 100, 90],
])(
  "gives the principal angles of %s and %s subspaces at cutoffs %i and %i",
  (subspace, secondSubspace, firstCutoff, secondCutoff) => {
    const span = (name, which, cutoff) => {
      const { rows } = plain.projection(toy, DETECTORS[name]);
      return new Matrix(which === "removed" ? rows.slice(0, cutoff) : rows.slice(cutoff));
    };
    const cross = span("quadratic", subspace, firstCutoff).mmul(
      span("diagonal", secondSubspace, secondCutoff).transpose(),
    );
    const cosines = new SingularValueDecomposition(cross, { autoTranspose: true }).diagonal;
    const query = {
      first: "quadratic",
      second: "diagonal",
      subspace,
      secondSubspace,
      firstCutoff,
      secondCutoff,
    };
    const { anglesDeg, dimensions } = ask("angles", query);
    expect(dimensions).toEqual([cross.rows, cross.columns]);
    expect(anglesDeg.map((angle) => Math.cos((angle * Math.PI) / 180))).toEqual(
      cosines.map((cosine) => expect.closeTo(cosine, 7)),
    );
  },
);

it.each([
  ["spectrum", { detector: "raw" }, /Choose from: quadratic, diagonal, wide/],
  ["projection", { detector: "diagonal", cutoff: 140 }, /leaves none/],
  ["frames", { separation: 3 }, /no companion there/],
  ["response-check", { dataset: 300 }, /0 to 299/],
  ["angles", { first: "wide", second: "diagonal", firstCutoff: 1, secondCutoff: 1 }, /one region/],
])("refuses %s with %o", (kind, query, message) => {
  expect(() => ask(kind, query)).toThrow(message);
});

it("draws the contrast curve and the map from each position's best limit", () => {
  const { best } = run({ companions: "all", detectors: [{ kind: "raw" }] });
  const inner = best
    .slice(0, 4)
    .map(({ fluxRatio }) => fluxRatio)
    .sort((a, b) => a - b);
  expect(contrastCurve(best)).toMatchObject([
    {
      separation: 2,
      angles: 4,
      fluxRatio: (inner[1] + inner[2]) / 2,
      lowest: inner[0],
      highest: inner[3],
    },
    { separation: 3 },
  ]);
  expect(
    contrastCurve(best.map((cell, i) => (i < 2 ? { ...cell, fluxRatio: null } : cell)))[0]
      .fluxRatio,
  ).toBeNull();
  const { values } = sensitivityMap(best, summariseInstrument(toy), "raw").fluxRatio;
  // 2 λ/D at 90° is 4 rows on from the star, and 3 λ/D at 180° is 6 columns back.
  expect([values[11 * 15 + 7], values[7 * 15 + 1], values[7 * 15 + 7]]).toEqual([
    best[1].fluxRatio,
    best[6].fluxRatio,
    null,
  ]);
});
