import { matrixOf, setBlasThreads } from "@fluxfloor/linalg";
import { describe, expect, it } from "vitest";
import { shiftPsf } from "../src/instrument/shift.ts";
import { observeFiles, toyObservation } from "../src/toy-observation.ts";

setBlasThreads(1);

const PLANET = { separation: 4, angleDeg: 90, fluxRatio: 8e-9 };
const SCENE = { outerLambdaD: 7, frames: 4, rollDeg: 30 };
const SIDE = 37;
const planet = toyObservation({ ...SCENE, companions: [PLANET] });
const empty = toyObservation(SCENE);

/** The dark hole ends 2 λ/D short of the frames' edges, past which a shifted frame has nothing. */
function search(toy, changes = {}, files = {}) {
  const darkHole = { innerLambdaD: 2.5, outerLambdaD: 5.5 };
  const instrument = { ...toy.input.instrument, darkHole };
  const input = { ...toy.input, instrument, ...changes };
  const { findings } = observeFiles({ input, files: { ...toy.files, ...files } });
  const warnings = findings.warnings.filter(({ code }) => code !== "gaussian-residuals");
  return { ...findings, codes: warnings.map(({ code }) => code), said: warnings[0]?.message };
}

/** The cube with each frame, as a matrix, replaced by what `change` gives. */
function eachFrame({ shape, data }, change) {
  const changed = data.slice();
  for (let t = 0; t * SIDE ** 2 < data.length; t++) {
    const frame = Float64Array.from(data.subarray(t * SIDE ** 2, (t + 1) * SIDE ** 2));
    changed.set(change(matrixOf(SIDE, SIDE, frame), t), t * SIDE ** 2);
  }
  return { shape, data: changed };
}

const eachPixel = (cube, value) =>
  eachFrame(cube, ({ data }, t) =>
    data.map((own, p) =>
      value(own, {
        t,
        y: Math.floor(p / SIDE),
        x: p % SIDE,
        at: (y, x) => data[y * SIDE + x] ?? 0,
      }),
    ),
  );
const moved = (cube, shiftOf) => eachFrame(cube, (frame, t) => shiftPsf(frame, shiftOf(t)).data);
const limitAt4 = ({ limits }) => limits.find(({ separation }) => separation === 4).fluxRatio;

function expectShifts({ frames }, shiftOf) {
  frames.forEach(({ shift }, t) => {
    expect(
      Math.hypot(...shift.map((by, axis) => by - shiftOf(t)[axis])),
      `frame ${t}`,
    ).toBeLessThan(0.1);
  });
}

function expectPlanet({ candidates: [best] }, { fluxRatio } = PLANET) {
  expect(Math.abs(best.separation - 4) + Math.abs(best.angleDeg - 90) / 14).toBeLessThan(0.2);
  expect(Math.abs(best.fluxRatio / fluxRatio - 1)).toBeLessThan(0.1);
}

describe("alignment", () => {
  const clean = search(planet);

  it("finds no shift, and warns of nothing, in frames that are aligned", () => {
    expectShifts(clean, () => [0, 0]);
    expect(clean.codes).toEqual([]);
  });

  it.each([[[0, 0.5]], [[-2.7, 1.2]]])(
    "names a reference star at %j, and moves it back",
    (shift) => {
      const files = { reference: moved(planet.files.reference, () => shift) };
      const warned = search(planet, {}, files);
      expectShifts(warned, (t) => (t < 8 ? [0, 0] : shift));
      expect(warned.codes).toEqual(["frames-shifted"]);
      expect(warned.said).toMatch(/of the reference star: by .* Set align: true/);
      const aligned = search(planet, { align: true }, files);
      expectPlanet(aligned);
      expect(aligned.codes).toEqual([]);
      expect(limitAt4(aligned) / limitAt4(clean)).toBeLessThan(1.2);
    },
  );

  it("follows the speckles, and not a companion 100 times as bright, through jitter", () => {
    const bright = { ...PLANET, fluxRatio: 5e-7 };
    const toy = toyObservation({ ...SCENE, referenceBrightness: 0, companions: [bright] });
    const shiftOf = (t) => (t < 3 ? [0, 0] : [Math.sin(2 * t), 2 * Math.cos(t)]);
    const aligned = search(toy, { align: true }, { science: moved(toy.files.science, shiftOf) });
    expectShifts(aligned, shiftOf);
    expectPlanet(aligned, bright);
  });

  it("says which frames it could not place", () => {
    const science = eachPixel(empty.files.science, (value, { t, y, x }) =>
      t === 5 ? 150 + 12 * Math.sin((y * SIDE + x) ** 2) : value,
    );
    const { frames, codes } = search(empty, { align: true }, { science });
    expect(frames.flatMap(({ shift }, t) => (shift ? [] : t))).toEqual([5]);
    expect(codes).toEqual(["not-aligned"]);
  });
});

describe("references", () => {
  it.each([
    ["flipped upside down", (y, x) => [36 - y, x]],
    // As an array of an even width is flipped: its star moves by a pixel.
    ["flipped left to right", (y, x) => [y, 37 - x]],
    ["turned by 180°", (y, x) => [36 - y, 36 - x]],
    ["turned by 90°, from +column towards +row", (y, x) => [36 - x, y]],
    ["transposed", (y, x) => [x, y]],
  ])("that are %s are named so", (name, from) => {
    const reference = eachPixel(planet.files.reference, (_, { y, x, at }) => at(...from(y, x)));
    const { codes, said } = search(planet, {}, { reference });
    expect(codes).toEqual(["reference-flipped"]);
    expect(said).toContain(`seem to be ${name} against`);
  });

  it("of other speckles are told apart", () => {
    const { reference } = toyObservation({ ...SCENE, seed: 1 }).files;
    expect(search(planet, {}, { reference }).codes).toEqual(["reference-unlike"]);
  });

  it("that are swapped with the target's frames give a negative source", () => {
    const toy = toyObservation({ ...SCENE, rollDeg: undefined, companions: [PLANET] });
    const { codes, said } = search(toy, { science: "reference", reference: "science" });
    expect(codes).toEqual(["negative-source"]);
    expect(said).toMatch(/at 4\.0 λ\/D and 90°.*swapped/);
  });
});

it.each([
  ["with a reference star", {}],
  ["without one", { reference: undefined }],
])("rolls of the wrong sign are named %s", (_, changes) => {
  const { codes, said } = search(planet, { ...changes, rollDeg: -30 });
  expect(codes).toEqual(["roll-sign"]);
  expect(said).toContain("one source at 4.0 λ/D and 90°");
  expect(search(planet, changes).codes).toEqual([]);
});

describe("a bad value", () => {
  const spoilt = (cube, frame, change, columns = [18]) =>
    eachPixel(cube, (value, { t, y, x }) =>
      t === frame && y === 28 && columns.includes(x) ? change(value) : value,
    );
  const { science, reference } = empty.files;

  it.each([
    ["a cosmic ray", {}, { science: spoilt(science, 1, (value) => value + 2000) }],
    ["a track of two pixels", {}, { science: spoilt(science, 1, (v) => v + 2000, [18, 19]) }],
    ["a fill value", {}, { science: spoilt(science, 1, () => -99_999) }],
    [
      "one without references",
      { reference: undefined },
      { science: spoilt(science, 1, () => -99_999) },
    ],
    ["one in the references", {}, { reference: spoilt(reference, 1, () => -99_999) }],
  ])("is sharper than the PSF: %s", (_, changes, files) => {
    const { codes, said } = search(empty, changes, files);
    expect(codes).toEqual(["sharp-source"]);
    expect(said).toMatch(
      RegExp(`row 28, column 1[89] .from 0. of frame 1 in ${Object.keys(files)}`),
    );
  });

  it.each([
    [2, 3, 3000],
    [2, 3, 200],
    [6, 7, 4000],
    [10, 1, -99_999],
  ])("in the PSF, at row %d and column %d, is refused", (row, column, value) => {
    const psf = { ...empty.files.psf, data: empty.files.psf.data.with(13 * row + column, value) };
    expect(() => search(empty, {}, { psf })).toThrow(`the pixel at row ${row}, column ${column} `);
  });
});

it("suggests a high pass where smooth light is left, and the limits then fall as it says", () => {
  const science = eachPixel(empty.files.science, (value, { x }) => value + 3 * x);
  const plain = search(empty, {}, { science });
  expect(plain.codes).toEqual(["high-pass-would-help"]);
  const filtered = search(empty, { highPassLambdaD: 1 }, { science });
  expect(filtered.codes).toEqual([]);
  const gains = plain.limits.map(({ fluxRatio }, i) => fluxRatio / filtered.limits[i].fluxRatio);
  expect(plain.said).toContain(`${gains.sort((a, b) => a - b)[3].toPrecision(2)} times`);
});
