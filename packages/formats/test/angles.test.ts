import { expect, test } from "vitest";
import { readUpload, writeFits, writeNpy } from "../src/index.ts";

const ANGLES = [-118.5, 0, 37.25];
const data = Float64Array.from(ANGLES);
const read = (file) =>
  readUpload(Buffer.from(file), { fileName: "f", maxUnpackedBytes: 1e6 }, { as: "angles" }).summary
    .angles;

test.each([
  ["a FITS column", writeFits([{ array: { shape: [3, 1], data } }])],
  ["an NPY list", writeNpy({ shape: [3], data })],
  ["NumPy's text", "# parang\n-1.185e+02\n0.0e+00\n3.725e+01\n"],
  ["a spreadsheet's column", "\ufeffAngle\r\n−118,5\r\n0\r\n37,25\r\n\r\n"],
  ["one line", "[-118.5, 0, 37.25]"],
])("angles are read from %s", (_, file) => {
  expect(read(file)).toEqual(ANGLES);
});

test.each([
  ["0,118\n1,117\n2,116", /line 1 has "0,118"/],
  ["mjd,angle\n60000.1,3.5", /line 1 has "mjd,angle"/],
  ["1\nNaN\n3", /line 2 has "NaN"/],
  [writeNpy({ shape: [2, 2], data: new Float64Array(4) }), /holds 2 × 2/],
])("what is not one list of angles is refused (%#)", (file, message) => {
  expect(() => read(file)).toThrow(message);
});
