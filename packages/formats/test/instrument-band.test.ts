import { importOptionsSchema } from "@fluxfloor/contracts";
import { expect, test } from "vitest";
import {
  exportInstrument,
  importInstrument,
  packBundle,
  summariseInstrument,
} from "../src/index.ts";
import { CONTEXT, expectRefusal } from "./support/checks.ts";
import { transpose } from "./support/raw-files.ts";
import {
  importArrays,
  numbers,
  sampleArrays,
  scaled,
  stacked,
} from "./support/sample-instrument.ts";

const ALL = { channel: "all" } as const;
const arrays = sampleArrays();

/** The second channel has twice the first's arrays. */
function twoChannels(one) {
  const both = (array) => stacked(array, scaled(array, 2));
  return {
    ...one,
    field: both(one.field),
    sensitivity: both(one.sensitivity),
    wavelength_nm: numbers([2], 500, 600),
    band_weights: numbers([2], 3, 1),
  };
}
const file = twoChannels(arrays);
const band = importArrays(file, ALL);

test("a band holds each channel as it would be imported alone", () => {
  const options = { sensitivityUnit: "waves", modeOrder: "osa" } as const;
  const perWave = { ...file, sensitivity: transpose(scaled(file.sensitivity, 500), [2, 3, 1, 0]) };
  const whole = importArrays(perWave, { ...options, ...ALL });
  const alone = [0, 1].map((channel) => importArrays(perWave, { ...options, channel }));
  for (const name of ["field", "sensitivity"]) {
    for (const part of ["re", "im"]) {
      expect([...whole[name][part]]).toEqual(alone.flatMap((each) => [...each[name][part]]));
    }
  }
  expect(summariseInstrument(whole)).toMatchObject({
    modes: 10,
    channels: 2,
    wavelengthsNm: [500, 600],
    bandWeights: [0.75, 0.25],
    wavelengthNm: 525,
  });
  const [first, mean] = [alone[0], whole].map((each) => summariseInstrument(each).meanContrast);
  expect(mean / first).toBeCloseTo(0.75 + 0.25 * 4, 12);
});

test("weights are equal by default, and intensities are the band's or are summed with them", () => {
  const { band_weights: _, ...unweighted } = file;
  expect(importArrays(unweighted, ALL).band?.weights).toEqual([0.5, 0.5]);
  expect([...band.psfs]).toEqual([...arrays.psfs.data]);
  const psfs = stacked(arrays.psfs, scaled(arrays.psfs, 2));
  const summed = importArrays({ ...file, psfs, measured_response: psfs }, ALL);
  expect([...summed.psfs]).toEqual([...scaled(arrays.psfs, 1.25).data]);
  expect(summed.measuredResponse).toEqual(summed.psfs);
});

test("a band of one channel is the same version as that channel", () => {
  const one = { ...arrays, field: stacked(arrays.field), band_weights: numbers([1], 7) };
  expect(packBundle(importArrays(one, ALL))).toEqual(packBundle(importArrays(arrays)));
});

test.each([
  ["npz", { modes: 10 }],
  ["fits", { modes: 10 }],
  ["npz", { modes: 2 }],
  ["fits", { modes: 7, width: 7 }],
] as const)("a band survives export as %s, with %o", (format, sizes) => {
  const saved = twoChannels(sampleArrays(sizes));
  saved.sensitivity.shape.splice(2, 0, 1);
  const first = importArrays({ ...saved, band_weights: numbers([2], 0.1, 0.7) }, ALL);
  const again = importInstrument(exportInstrument(first, format), ALL, CONTEXT);
  expect(packBundle(again)).toEqual(packBundle(first));
});

test.each([
  [/band_weights holds 3 values, but field has 2/, { band_weights: numbers([3], 1, 1, 1) }],
  [/band_weights is 2, -1/, { band_weights: numbers([2], 2, -1) }],
  [/band_weights is 0, 0/, { band_weights: numbers([2], 0, 0) }],
  [/band_weights is 1, NaN/, { band_weights: numbers([2], 1, Number.NaN) }],
  [/wavelength_nm is 0.6, which looks like µm/, { wavelength_nm: numbers([2], 500, 0.6) }],
  [
    /pixels_per_lambda_d is 2, 2.4, but a band has one/,
    { pixels_per_lambda_d: numbers([2], 2, 2.4) },
  ],
  [
    /sensitivity holds NaN .* channel 1, Noll mode 2, row 0, column 1/,
    {
      sensitivity: {
        ...file.sensitivity,
        data: file.sensitivity.data.with(11 * 56 + 1, Number.NaN),
      },
    },
  ],
])("a band is refused with %s", (message, changes) => {
  expectRefusal(() => importArrays({ ...file, ...changes }, ALL), "invalid-instrument", message);
});

test("a band is only taken when it is asked for, and has a limit on its channels", () => {
  expectRefusal(() => importArrays(file), "invalid-instrument", /or to all for a band/);
  const field = stacked(...Array(65).fill(arrays.field));
  expectRefusal(() => importArrays({ ...file, field }, ALL), "limit-exceeded", /65 .* 64/);
  const parsed = ["all", "1", "", "1.5", "every"].map(
    (channel) => importOptionsSchema.safeParse({ channel }).data?.channel,
  );
  expect(parsed).toEqual(["all", 1, undefined, undefined, undefined]);
});
