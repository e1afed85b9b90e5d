import type { ErrorCode, ImportOptions } from "@fluxfloor/contracts";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import {
  exportInstrument,
  importInstrument,
  type NumericArray,
  readFits,
  writeFits,
  writeNpy,
  writeNpz,
} from "../src/index.ts";
import { CONTEXT, expectRefusal } from "./support/checks.ts";
import { rawMat, rawNpy, transpose } from "./support/raw-files.ts";
import {
  type Arrays,
  filled,
  importArrays,
  numbers,
  sampleArrays,
  scaled,
  stacked,
} from "./support/sample-instrument.ts";

const arrays = sampleArrays();
const { field, sensitivity, psfs } = arrays;
const broadband = { field: stacked(field, field), sensitivity: stacked(sensitivity, sensitivity) };
const twoModes = sampleArrays({ modes: 2 }).sensitivity;

function withNaN(array: NumericArray, index: number): NumericArray {
  return { ...array, data: array.data.with(index, Number.NaN) };
}

test.each(Object.keys(arrays))("a missing %s is named", (name) => {
  const { [name]: _, ...rest } = arrays;
  expectRefusal(
    () => importArrays(rest),
    "invalid-instrument",
    new RegExp(`${name} is missing. Add it`),
  );
});

test("all that is missing is named at once, and so are HCIPy's flat arrays", () => {
  const flat = { field: { ...field, shape: [56] }, sensitivity, psfs };
  const missing = ["dark_hole", "psf_positions", "wavelength_nm", "pixels_per_lambda_d", "center"];
  const errors = [...missing, "field"].map((path) => expect.objectContaining({ path }));
  expect(() => importArrays(flat)).toThrow(expect.objectContaining({ errors }));
  expect(() => importArrays(flat)).toThrow(/center is missing.*\nfield has one axis.*HCIPy/);
});

test.each<[RegExp, Arrays, ImportOptions?]>([
  [/sensitivity is 10 × 56, .*HCIPy.*shaped/, { sensitivity: { ...sensitivity, shape: [10, 56] } }],
  [/field is 8 × 7, but dark_hole is 7 × 8.*transpose/, { field: transpose(field, [1, 0]) }],
  [/psfs is 3 × 7 × 9, but dark_hole is 7 × 8/, { psfs: filled([3, 7, 9], () => 1) }],
  [/sensitivity is 7 × 7 × 7, so it is ambiguous/, sampleArrays({ width: 7, modes: 7 })],
  [/sensitivity is 0 × 7 × 8, so empty/, sampleArrays({ modes: 0 })],
  [/field .* has 2 wavelengths.*channel/, broadband],
  [/field .* no channel 2.*from 0 to 1/, broadband, { channel: 2 }],
  [/field .* no channel 1.*one wavelength/, {}, { channel: 1 }],
  [/sensitivity .* too many axes/, { sensitivity: broadband.sensitivity }],
  [/sensitivity .* no axis for the 2 wavelengths/, { field: broadband.field }, { channel: 0 }],
  [
    /sensitivity .* ambiguous which axis of 2/,
    { ...broadband, sensitivity: stacked(twoModes, twoModes) },
    { channel: 0 },
  ],
  [/sensitivity .* cannot be per nm.*per metre/, { sensitivity: scaled(sensitivity, 1e9) }],
  [/sensitivity .* cannot be per m:.*fits nm/, {}, { sensitivityUnit: "m" }],
  [/sensitivity is zero/, { sensitivity: scaled(sensitivity, 0) }],
  [
    /sensitivity has 7 modes in OSA.*Noll mode 7.*6 or 10/,
    sampleArrays({ modes: 7 }),
    { modeOrder: "osa" },
  ],
  [
    /sensitivity holds NaN inside.*Noll mode 3, row 1, column 2/,
    { sensitivity: withNaN(sensitivity, 122) },
  ],
  [/field holds NaN inside the dark hole, at row 0, column 1/, { field: withNaN(field, 1) }],
  [/psfs holds NaN inside.*image 1/, { psfs: withNaN(psfs, 57) }],
  [/measured_response holds NaN/, { measured_response: withNaN(psfs, 1) }],
  [/field is real/, { field: { ...field, imaginary: undefined } }],
  [/psfs is complex/, { psfs: { ...psfs, imaginary: psfs.data } }],
  [/dark_hole is empty/, { dark_hole: filled([7, 8], () => 0) }],
  [/dark_hole holds NaN/, { dark_hole: withNaN(arrays.dark_hole, 0) }],
  [/dark_hole is 56\. .*HCIPy/, { dark_hole: filled([56], () => 1) }],
  [
    /psfs image 1, stated at 2 λ\/D, 1.57°, has its peak at row 5, column 2/,
    { psf_positions: numbers([3, 2], 2, 0, 2, 1.57, 1, 0) },
  ],
  [/psfs image 0.* no light/, { psfs: scaled(psfs, 0) }],
  [/psf_positions is 2 × 2, but psfs has 3/, { psf_positions: numbers([2, 2], 2, 0, 2, 90) }],
  [
    /psf_positions .* index 2, as at index 0/,
    { psf_positions: numbers([3, 2], 2, 0, 2, 90, 2, 360) },
  ],
  [/psf_positions has NaN/, { psf_positions: withNaN(arrays.psf_positions, 0) }],
  [/wavelength_nm is 5.5e-7.*in nm/, { wavelength_nm: numbers([], 5.5e-7) }],
  [/wavelength_nm holds 2 values/, { wavelength_nm: numbers([2], 500, 550) }],
  [/pixels_per_lambda_d is 0/, { pixels_per_lambda_d: numbers([], 0) }],
  [/center is not two/, { center: numbers([], 3) }],
  [/field is in the file 2 times/, { FIELD: field }],
  [/field is given both/, { field_re: arrays.dark_hole }],
])("arrays are refused with %s", (message, changes, options) => {
  expectRefusal(
    () => importArrays({ ...arrays, ...changes }, options),
    "invalid-instrument",
    message,
  );
});

const hdus = readFits(exportInstrument(importArrays(arrays), "fits"));
const members = Object.fromEntries(
  Object.entries(arrays).map(([name, array]) => [`${name}.npy`, writeNpy(array)]),
);
test.each<[RegExp, ErrorCode, Uint8Array]>([
  [
    /notes: holds pickled/,
    "unsupported-format",
    zipSync({ ...members, "notes.npy": rawNpy("|O", "", "80") }),
  ],
  [/Python pickle/, "unsupported-format", Uint8Array.of(0x80, 4, 0x95)],
  [/v7\.3.*'-v7'/, "unsupported-format", Buffer.from("MATLAB 7.3 MAT-file".padEnd(512))],
  [/HDF5/, "unsupported-format", Buffer.from("\x89HDF\r\n", "latin1")],
  [/single NPY/, "unsupported-format", writeNpy(field)],
  [/is empty/, "unsupported-format", new Uint8Array(0)],
  [/is not NPZ, FITS or MAT/, "unsupported-format", Buffer.from("<html>Not found</html>")],
  [
    /dark_hole: is sparse.*full/,
    "unsupported-format",
    rawMat(arrays, { classes: { dark_hole: 5 } }),
  ],
  [/directory is missing/, "damaged-file", writeNpz(arrays).subarray(0, 5000)],
  [/after field: an element claims/, "damaged-file", rawMat(arrays).subarray(0, 5000)],
  [
    /big: unpacks past the limit/,
    "limit-exceeded",
    rawMat({ big: filled([2 ** 20], () => 0) }, { compressed: true }),
  ],
  [
    /field has only one.*field_im/,
    "invalid-instrument",
    writeFits(hdus.filter(({ name }) => name !== "FIELD_IM")),
  ],
  [
    /center is missing.*CRPIX2/,
    "invalid-instrument",
    writeFits([
      { cards: { WAVELEN: 550, PIXPERLD: 2, CRPIX1: 3 } },
      ...hdus.slice(1).map((hdu) => ({ ...hdu, cards: {} })),
    ]),
  ],
  [
    /WAVELEN is "green"/,
    "invalid-instrument",
    writeFits([{ cards: { WAVELEN: "green" } }, ...hdus.slice(1)]),
  ],
  [
    /center is 2, 3, against the cards/,
    "invalid-instrument",
    writeFits([...hdus, { name: "CENTER", array: numbers([2], 2, 3) }]),
  ],
])("a file is refused with %s", (message, code, bytes) => {
  expectRefusal(() => importInstrument(bytes, {}, CONTEXT), code, message);
});
