import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  exportInstrument,
  importInstrument,
  packBundle,
  readFits,
  summariseInstrument,
  writeFits,
} from "../src/index.ts";
import { osaIndexOf } from "../src/instrument/mode-order.ts";
import { CONTEXT, expectCodedErrors } from "./support/checks.ts";
import { rawHdu, rawMat, rawMat4, transpose } from "./support/raw-files.ts";
import {
  filled,
  importArrays,
  numbers,
  sampleArrays,
  scaled,
  stacked,
} from "./support/sample-instrument.ts";

const arrays = sampleArrays();
const instrument = importArrays(arrays);
const fits = exportInstrument(instrument, "fits");

test("the arrays become the instrument, in single precision where that is exact", () => {
  const single = (values?: ArrayLike<number>): Float32Array => Float32Array.from(values ?? []);
  expect(instrument).toEqual({
    height: 7,
    width: 8,
    modes: 10,
    wavelengthNm: 550,
    pixelsPerLambdaD: 2,
    center: [1, 2],
    darkHole: Uint8Array.from(arrays.dark_hole.data),
    field: { re: single(arrays.field.data), im: single(arrays.field.imaginary) },
    sensitivity: { re: single(arrays.sensitivity.data), im: single(arrays.sensitivity.imaginary) },
    positions: [
      { separation: 2, angleDeg: 0 },
      { separation: 2, angleDeg: 90 },
      { separation: 1, angleDeg: 0 },
    ],
    psfs: single(arrays.psfs.data),
    measuredResponse: single(),
  });
  const field = scaled(arrays.field, 0.1);
  expect(importArrays({ ...arrays, field }).field).toEqual({ re: field.data, im: field.imaginary });
});

describe.each([
  ["NPZ", exportInstrument(instrument, "npz")],
  ["FITS", fits],
  ["gzipped FITS", gzipSync(fits)],
  ["MAT v6", rawMat(arrays)],
  ["big-endian MAT", rawMat(arrays, { bigEndian: true })],
  [
    "MAT v7 with a struct",
    rawMat({ mp: arrays.center, ...arrays }, { compressed: true, classes: { mp: 2 } }),
  ],
])("%s", (_, file) => {
  test("gives the same bundle", () => {
    expect(packBundle(importInstrument(file, {}, CONTEXT))).toEqual(packBundle(instrument));
  });

  test("ends in a coded error when damaged", () => {
    expectCodedErrors(file, (bytes) => importInstrument(bytes, {}, CONTEXT));
  });
});

test.each([false, true])("MAT v4 holds one mode and one PSF (big-endian: %s)", (bigEndian) => {
  const flat = sampleArrays({ modes: 1, psfs: 1 });
  const file = rawMat4(flat, bigEndian);
  expect(importInstrument(file, {}, CONTEXT)).toEqual(importArrays(flat));
  expectCodedErrors(file, (bytes) => importInstrument(bytes, {}, CONTEXT));
});

test("FITS names may be in any case, cards in an extension, and other HDUs of any kind", () => {
  const [{ cards }, ...images] = readFits(fits);
  const renamed = images.map((hdu) => ({
    ...hdu,
    name: hdu.name.toLowerCase(),
    cards: { ...cards, ...hdu.cards },
  }));
  const preview = rawHdu({ XTENSION: "'BINTABLE'", BITPIX: 8, NAXIS: 0, ZIMAGE: "T" });
  expect(
    importInstrument(Buffer.concat([writeFits([{}, ...renamed]), preview]), {}, CONTEXT),
  ).toEqual(instrument);
});

test("pixels may come first, and positions in columns", () => {
  const moved = {
    sensitivity: transpose(arrays.sensitivity, [1, 2, 0]),
    psfs: transpose(arrays.psfs, [1, 2, 0]),
    psf_positions: transpose(arrays.psf_positions, [1, 0]),
  };
  expect(importArrays({ ...arrays, ...moved })).toEqual(instrument);
});

test.each([[[0, 1, 2, 3]], [[1, 0, 2, 3]], [[2, 3, 0, 1]], [[2, 3, 1, 0]], [[1, 2, 3, 0]]])(
  "a channel is taken from the axes %j of wavelength, image, row, column",
  (order) => {
    const both = (name: string) => stacked(scaled(arrays[name], 0.5), arrays[name]);
    const broadband = {
      field: transpose(both("field"), order[0] === 2 ? [1, 2, 0] : [0, 1, 2]),
      sensitivity: transpose(both("sensitivity"), order),
      psfs: transpose(both("psfs"), order),
      wavelength_nm: numbers([2], 500, 550),
    };
    expect(importArrays({ ...arrays, ...broadband }, { channel: 1 })).toEqual(instrument);
  },
);

test.each([
  ["um", 1e3],
  ["m", 1e9],
  ["waves", 550],
  ["rad", 550 / (2 * Math.PI)],
] as const)(
  "sensitivities per %s become per nm, and are not taken for per nm",
  (sensitivityUnit, nanometres) => {
    const file = { ...arrays, sensitivity: scaled(arrays.sensitivity, nanometres) };
    const { sensitivity } = importArrays(file, { sensitivityUnit });
    for (const part of ["re", "im"] as const) {
      const errors = [...sensitivity[part]].map((value, i) =>
        Math.abs(value / instrument.sensitivity[part][i] - 1),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-15);
    }
    expect(() => importArrays(file)).toThrow(
      new RegExp(`sensitivityUnit.*fits.* ${sensitivityUnit}\\b`),
    );
  },
);

describe("OSA order", () => {
  const OSA_OF_NOLL = [0, 2, 1, 4, 3, 5, 7, 8, 6, 9, 12, 13, 11, 14, 10, 18, 17, 19, 16, 20, 15];

  test("matches the usual table, and is a permutation of 528 modes", () => {
    const indices = Array.from({ length: 528 }, (_, index) => osaIndexOf(index + 1));
    expect(indices.slice(0, 21)).toEqual(OSA_OF_NOLL);
    expect(indices.toSorted((a, b) => a - b)).toEqual([...indices.keys()]);
  });

  test("is put in Noll order", () => {
    const { data } = filled([10, 7, 8], (i) => Math.floor(i / 56) / 1024);
    const file = { ...arrays, sensitivity: { shape: [10, 7, 8], data, imaginary: data } };
    const { im } = importArrays(file, { modeOrder: "osa" }).sensitivity;
    expect([...im].filter((_, i) => i % 56 === 5).map((value) => value * 1024)).toEqual(
      OSA_OF_NOLL.slice(0, 10),
    );
  });
});

test.each(["npz", "fits"] as const)("an awkward instrument survives export as %s", (format) => {
  const square = sampleArrays({ height: 7, width: 7, modes: 7 });
  square.sensitivity.shape = [7, 1, 7, 7];
  square.sensitivity.data[0] = Number.NaN;
  const measured_response = filled([7, 7, 2], (i) => i / 3);
  const awkward = importArrays({ ...square, measured_response, center: numbers([2], 0.9, 1.7) });
  const again = importInstrument(exportInstrument(awkward, format), {}, CONTEXT);
  expect(packBundle(again)).toEqual(packBundle(awkward));
});

describe("the summary", () => {
  test("counts the dark hole alone, and names what is not finite outside it", () => {
    const { data } = filled([7, 8], (i) => (i % 8 === 0 ? Number.NaN : 2 ** -15));
    const field = { shape: [7, 8], data, imaginary: data };
    const summary = summariseInstrument(
      importArrays({ ...arrays, field, measured_response: filled([2, 7, 8], () => 1) }),
    );
    expect(summary).toMatchObject({
      darkHolePixels: 49,
      meanContrast: 2 ** -29,
      measuredResponses: 2,
      notFiniteOutside: ["field"],
    });
  });

  test("has a digest of the frame's shape and the mask only", () => {
    const changes = [
      {},
      { wavelengthNm: 600 },
      { height: 8, width: 7 },
      { darkHole: instrument.darkHole.toReversed() },
    ];
    const digests = changes.map(
      (change) => summariseInstrument({ ...instrument, ...change }).darkHoleDigest,
    );
    expect(digests.map((digest) => digests.indexOf(digest))).toEqual([0, 0, 2, 3]);
  });
});
