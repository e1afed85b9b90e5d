import { type CardValue, readFits, writeFits } from "@fluxfloor/formats";
import { type Matrix, tabulate, zeros } from "@fluxfloor/linalg";
import { expect, test } from "vitest";
import { asComplex } from "../src/fields/complex-matrix.ts";
import { reframe } from "../src/fields/operator.ts";
import { centredWindow, type Window } from "../src/fields/window.ts";
import { type Build, buildInstrument, mirrorCommandsFits } from "../src/index.ts";
import {
  errorOf,
  relativeError,
  roughCommands,
  SMALL,
  smallDesign,
  smallInstrument,
  smallRecipe,
} from "./fixtures.ts";

type Files = Record<string, Uint8Array>;

function fits({ rows, cols, data }: Matrix, cards: Record<string, CardValue> = {}): Uint8Array {
  return writeFits([{ array: { shape: [rows, cols], data }, cards }]);
}

function padded(image: Matrix, window: Window, size: number): Matrix {
  return reframe(window, centredWindow(size)).forward(asComplex(image)).re;
}

function uniform(size: number, value: number): Uint8Array {
  return fits(tabulate(size, size, () => value));
}

const { pupil, lyotStop, focalMask } = smallDesign();
const departure = padded(focalMask.departure.re, focalMask.window, 140);
const mask = { ...departure, data: departure.data.map((value) => 1 + value) };
const [dm1, dm2] = mirrorCommandsFits(roughCommands());

/** The small coronagraph, saved as images of odd and of even sides. */
const FILES: Files = {
  "pupil.fits": fits(padded(pupil.transmission, pupil.window, 55)),
  "lyot.fits": fits(padded(lyotStop.transmission, lyotStop.window, 60)),
  "real.fits": fits(mask, { FPMDX: focalMask.stepLambdaD }),
  "imag.fits": fits(zeros(140, 140)),
  "influence.fits": fits(
    tabulate(49, 49, (i, j) => 0.15 ** (((i - 24) ** 2 + (j - 24) ** 2) / 64)),
  ),
  "dm1.fits": dm1,
  "dm2.fits": dm2,
};

const FROM_FILES = {
  pupil: { kind: "file", file: "pupil.fits" },
  mirrors: {
    ...SMALL.mirrors,
    influence: { kind: "file", file: "influence.fits", samplesPerPitch: 8 },
  },
  focalMask: { kind: "file", real: "real.fits", imaginary: "imag.fits" },
  lyotStop: { kind: "file", file: "lyot.fits" },
  commands: ["dm1.fits", "dm2.fits"],
};

function build(changes: object = {}, replaced: Partial<Files> = {}): Build {
  const readFile = (name: string): Uint8Array => {
    const bytes = { ...FILES, ...replaced }[name];
    if (!bytes) throw new Error("no such file");
    return bytes;
  };
  return buildInstrument(smallRecipe({ ...FROM_FILES, ...changes }), { readFile });
}

test.each([
  {},
  { maskScale: 1.1, maskOffsetLambdaD: { x: 0.3 }, lyotOffsetD: { x: 2 / 48, y: -1 / 48 } },
])("files give the instrument of the geometry that they show, misaligned by %j", (misalignment) => {
  const [read, drawn] = [build({ misalignment }).instrument, smallInstrument({ misalignment })];
  expect(relativeError(read.field, drawn.field)).toBeLessThan(1e-6);
  expect(relativeError(read.sensitivity, drawn.sensitivity)).toBeLessThan(1e-6);
});

test("a Lyot stop from a file moves by part of a pixel as a drawn one does", () => {
  const misalignment = { lyotOffsetD: { x: 0.3 / 48, y: -0.4 / 48 } };
  const { field } = smallInstrument({ misalignment });
  const shift = relativeError(smallInstrument().field, field);
  expect(relativeError(build({ misalignment }).instrument.field, field)).toBeLessThan(shift / 3);
});

test("the field is linear in the mask, its imaginary part included", () => {
  const clear = { "real.fits": uniform(140, 1), "imag.fits": fits(zeros(140, 140)) };
  const stated = { focalMask: { ...FROM_FILES.focalMask, stepLambdaD: focalMask.stepLambdaD } };
  const tenth = fits({ ...departure, data: departure.data.map((value) => value / 10) });
  const [open, opaque, retarding] = [clear, {}, { ...clear, "imag.fits": tenth }].map(
    (files) => build(stated, files).instrument.field,
  );
  const expected = {
    re: open.re.map((re, i) => re - (opaque.im[i] - open.im[i]) / 10),
    im: open.im.map((im, i) => im + (opaque.re[i] - open.re[i]) / 10),
  };
  expect(relativeError(retarding, expected)).toBeLessThan(1e-10);
});

test("mirror commands are saved in metres, and read back", () => {
  const [{ array, cards }] = readFits(dm2);
  expect(cards.BUNIT).toBe("m");
  expect(array?.data[14]).toBeCloseTo(roughCommands()[1].data[14] * 1e-9, 20);
  build().mirrorCommands.forEach(({ data }, mirror) => {
    expect(relativeError(data, roughCommands()[mirror].data)).toBeLessThan(1e-15);
  });
});

const plane = { array: { shape: [2, 2], data: new Float64Array(4) } };

test.each<[path: string, cause: string, files: Partial<Files>]>([
  ["pupil.file", "pupil.fits cannot be read", { "pupil.fits": undefined }],
  ["pupil.file", "is 50 × 51", { "pupil.fits": fits(zeros(50, 51)) }],
  ["pupil.file", "holds 2 images", { "pupil.fits": writeFits([plane, plane]) }],
  ["pupil.file", "holds 0 images", { "pupil.fits": writeFits([{}]) }],
  ["pupil.file", "from 0 to 1", { "pupil.fits": uniform(49, 255) }],
  ["pupil", "40 and 39 pixels from the axis", { "pupil.fits": uniform(80, 1) }],
  [
    "pupil",
    "30 and 18",
    { "pupil.fits": fits(padded(pupil.transmission, { first: -30, size: 49 }, 70)) },
  ],
  ["lyotStop.file", "NaN at row 0, column 0", { "lyot.fits": uniform(49, Number.NaN) }],
  ["lyotStop", "no light", { "lyot.fits": uniform(49, 0) }],
  ["mirrors.influence.file", "peaks at", { "influence.fits": uniform(9, 1e-9) }],
  ["mirrors.influence.file", "300 pixels", { "influence.fits": uniform(300, 1) }],
  ["focalMask.stepLambdaD", "FPMDX", { "real.fits": fits(mask) }],
  ["focalMask.imaginary", "9 pixels", { "imag.fits": uniform(9, 0) }],
  ["focalMask", "amplifies", { "imag.fits": uniform(140, 3) }],
  ["focalMask", "corners", { "real.fits": fits(zeros(140, 140), { FPMDX: 0.03 }) }],
  ["focalMask", "aliases", { "real.fits": fits(mask, { FPMDX: 1 }) }],
  ["commands[1]", "in metres", { "dm2.fits": fits(roughCommands()[1]) }],
  ["commands[0]", "has 10 actuators", { "dm1.fits": uniform(10, 0) }],
])("%s is refused: %s", (path, cause, files) => {
  const { code, errors } = errorOf(() => build({}, files));
  expect(code).toBe("invalid-recipe");
  expect(errors).toEqual([{ path, message: expect.stringContaining(cause) }]);
});

test("a truncated file is named", () => {
  const error = errorOf(() => build({}, { "lyot.fits": FILES["lyot.fits"].subarray(0, 4000) }));
  expect(error).toMatchObject({ code: "damaged-file", message: expect.stringContaining("lyot") });
});
