import { expect, test } from "vitest";
import { summariseInstrument } from "../src/index.ts";
import { expectRefusal } from "./support/checks.ts";
import {
  importArrays,
  numbers,
  sampleArrays,
  scaled,
  stacked,
  withPiston,
} from "./support/sample-instrument.ts";

const arrays = withPiston(sampleArrays());
const { field, sensitivity, psfs } = arrays;
const warningsOf = (changes, options?) =>
  summariseInstrument(importArrays({ ...arrays, ...changes }, options)).warnings;
const timesI = ({ shape, data, imaginary }) => ({
  shape,
  data: imaginary.map((value) => -value),
  imaginary: data,
});
const eachPart = (array, change) => ({
  ...array,
  data: change(array.data),
  imaginary: change(array.imaginary),
});

test.each([
  [/psfs peak at 10000, .*counts/, { psfs: scaled(psfs, 1e4) }],
  [/psfs peak at 10\.1,/, { psfs: scaled(psfs, 10.1) }],
  [/field gives the dark hole a mean contrast of 10\d, /, { field: scaled(field, 1e5) }],
])("arrays in counts are refused with %s", (message, changes) => {
  expectRefusal(() => warningsOf(changes), "invalid-instrument", message);
});

test.each([
  ["psf-peak", /peaks at 0\.03,/, { psfs: scaled(psfs, 0.03) }],
  ["psf-peak", /peaks at 10,/, { psfs: scaled(psfs, 10) }],
  [
    "not-piston",
    /start at tip/,
    { sensitivity: { ...eachPart(sensitivity, (part) => part.slice(56)), shape: [9, 7, 8] } },
  ],
  ["not-piston", /off by 90°.*factor of i/, { sensitivity: timesI(sensitivity) }],
  ["not-piston", /off by 90°/, { field: timesI(field) }],
  ["not-piston", /It is 0\.01 times/, { field: scaled(field, 100) }],
  ["not-piston", /It is 2 times.*surface/, { sensitivity: scaled(sensitivity, 2) }],
  ["not-piston", /another pattern/, { field: scaled(field, 0) }],
])("%s is given with %s", (code, message, changes) => {
  expect(warningsOf(changes)).toEqual([{ code, message: expect.stringMatching(message) }]);
});

test.each([
  ["sound arrays", {}],
  ["PSFs that peak at 0.3", { psfs: scaled(psfs, 0.3) }],
  ["PSFs that peak at 2", { psfs: scaled(psfs, 2) }],
  ["infinity outside the dark hole", { psfs: { ...psfs, data: psfs.data.with(0, Infinity) } }],
  ["a piston of 0", { sensitivity: eachPart(sensitivity, (part) => part.slice().fill(0, 0, 56)) }],
  ["the other sign of phase", { sensitivity: scaled(sensitivity, -1) }],
  ["a wavelength 5% off", { wavelength_nm: numbers([], 577) }],
  [
    "a field and sensitivities turned together",
    { field: timesI(field), sensitivity: timesI(sensitivity) },
  ],
])("there is no warning for %s", (_, changes) => {
  expect(warningsOf(changes)).toEqual([]);
});

test("each channel of a band has its piston checked", () => {
  const band = {
    field: stacked(field, field),
    sensitivity: stacked(sensitivity, timesI(sensitivity)),
  };
  expect(warningsOf(band, { channel: "all" })[0].message).toMatch(/of channel 1 is not piston/);
});

test("what an upload is refused for is a warning of an instrument that is already stored", () => {
  const sound = importArrays(arrays);
  const times = (values) => values.map((value) => 1e5 * value);
  const stored = {
    ...sound,
    psfs: times(sound.psfs),
    field: { re: times(sound.field.re), im: times(sound.field.im) },
  };
  expect(summariseInstrument(stored)).toMatchObject({
    psfPeak: 1e5,
    warnings: [{ code: "psf-peak" }, { code: "bright-field" }, { code: "not-piston" }],
  });
});
