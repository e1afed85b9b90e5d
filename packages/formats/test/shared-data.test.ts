import type { ImportOptions, Instrument } from "@fluxfloor/contracts";
import { describe, expect, test } from "vitest";
import {
  importInstrument,
  importSeries,
  type NumericArray,
  packBundle,
  readFits,
  readNpy,
  summariseInstrument,
  summariseSeries,
} from "../src/index.ts";
import { CONTEXT, expectRefusal } from "./support/checks.ts";
import { hasSharedData, readShared } from "./support/outside.ts";

interface Expected {
  hdu?: number;
  name?: string;
  shape: number[];
  sumOfAbs: number;
  nan: number;
  secondElementAbs: number | null;
}

/** NumPy takes the modulus of complex64, and Astropy scales 16-bit images, in single precision. */
const COMPUTED_IN_SINGLE = ["perfect_DH_E_fields.npy", "scale.fits"];

function load(path: string, options: ImportOptions = {}): Instrument {
  return importInstrument(readShared(path), options, { ...CONTEXT, maxUnpackedBytes: 2 ** 30 });
}

function expectArray(array: NumericArray | undefined, expected: Expected, tolerance: number): void {
  const moduli = Array.from(array?.data ?? [], (re, i) =>
    Math.hypot(re, array?.imaginary?.[i] ?? 0),
  );
  const finite = moduli.filter(Number.isFinite);
  expect([array?.shape, moduli.length - finite.length]).toEqual([expected.shape, expected.nan]);
  const pairs = [
    [finite.reduce((a, b) => a + b, 0), expected.sumOfAbs],
    [moduli[1] ?? 0, expected.secondElementAbs ?? 0],
  ];
  for (const [value, wanted] of pairs)
    expect(Math.abs(value - wanted)).toBeLessThanOrEqual(tolerance * wanted);
}

describe.skipIf(!hasSharedData())("files that other programs wrote", () => {
  test("the readers give what NumPy and Astropy read", () => {
    const files = JSON.parse(Buffer.from(readShared("files/expected.json")).toString());
    expect(Object.keys(files)).toHaveLength(9);
    for (const [name, expected] of Object.entries<Expected | Expected[]>(files)) {
      const bytes = readShared(`files/${name}`);
      const tolerance = COMPUTED_IN_SINGLE.includes(name) ? 2 ** -23 : 0;
      if (!Array.isArray(expected)) {
        expectArray(readNpy(bytes), expected, tolerance);
        continue;
      }
      const images = readFits(bytes).flatMap((image, hdu) =>
        image.array ? [{ ...image, hdu }] : [],
      );
      expect(images).toMatchObject(expected.map(({ hdu, name }) => ({ hdu, name })));
      for (const [i, { array }] of images.entries()) expectArray(array, expected[i], tolerance);
    }
  });

  test("complex64 agrees with NumPy's moduli in double precision", () => {
    const fields = readNpy(readShared("files/perfect_DH_E_fields.npy"));
    const expected = {
      shape: [74, 74, 6],
      sumOfAbs: 99.15947852149469,
      nan: 0,
      secondElementAbs: 0.013556406857715808,
    };
    expectArray(fields, expected, 1e-12);
  });

  test("pickles are refused", () => {
    expectRefusal(() => load("files/pickled.npz"), "unsupported-format", /center: holds pickled/);
  });

  test.each(["tiny.fits", "tiny.fits.gz", "tiny.mat", "tiny-big-endian-fortran.npz"])(
    "%s gives the bundle of tiny.npz",
    (name) => {
      expect(
        Buffer.compare(packBundle(load(`files/${name}`)), packBundle(load("files/tiny.npz"))),
      ).toBe(0);
    },
  );

  test("the per-metre file differs from tiny.npz only by its own rounding", () => {
    const path = "files/tiny-osa-per-metre-channel-1.npz";
    const { sensitivity, ...rest } = load(path, {
      sensitivityUnit: "m",
      modeOrder: "osa",
      channel: 1,
    });
    const { sensitivity: wanted, ...wantedRest } = load("files/tiny.npz");
    expect(rest).toEqual(wantedRest);
    for (const part of ["re", "im"] as const) {
      const errors = Array.from(
        wanted[part],
        (value, i) => Math.abs(sensitivity[part][i] - value) / Math.abs(value),
      );
      expect(Math.max(...errors)).toBeLessThanOrEqual(2 ** -24);
    }
    expectRefusal(() => load(path, { channel: 1 }), "invalid-instrument", /per metre/);
  });

  test("the flight instrument has the paper's dimensions", () => {
    const summary = summariseInstrument(load("roman-hlc.npz"));
    expect(summary).toMatchObject({ height: 74, width: 74, modes: 528, darkHolePixels: 2608 });
    expect([summary.positions.length, summary.meanContrast.toPrecision(2)]).toEqual([
      112,
      "5.5e-9",
    ]);
  });

  test("Observing Scenario 11 imports as it is", () => {
    const series = importSeries(readShared("OS11inputs.csv"), { unit: "m" }, CONTEXT);
    expect(summariseSeries(series)).toMatchObject({
      rows: 1830,
      nollModes: Array.from({ length: 42 }, (_, index) => index + 4),
      targetSegments: Array(16).fill(99),
      referenceRows: 246,
    });
    expect([series.times[0], series.coefficientsNm[0]]).toEqual([170, 8.332258019942869e-15 * 1e9]);
  });
});
