import type { Series, SeriesOptions } from "@fluxfloor/contracts";
import fc from "fast-check";
import { expect, test } from "vitest";
import { importSeries, summariseSeries } from "../src/index.ts";
import { CONTEXT, expectCodedErrors, expectRefusal, SEEDED } from "./support/checks.ts";

const TABLE = `Time (hr),Star ID,Roll (deg),Z5,Z4,"Correction, Z4",Note
0.5,2.0,0,1.5,-2.5e-1,9,
1.5,1.0,13,3,1,9,ok
2.5,1.0,13,-3,1,9,ok
3.5,1.0,-13,3,-1,,ok
`;
const SEMICOLONS = TABLE.replace(/,(?! )/g, ";")
  .replaceAll(".", ",")
  .replaceAll('"', "");

const SERIES: Series = {
  nollModes: [4, 5],
  coefficientsNm: Float64Array.of(-0.25, 1.5, 1, 3, 1, -3, -1, 3),
  times: Float64Array.of(0.5, 1.5, 2.5, 3.5),
  isTarget: Uint8Array.of(0, 1, 1, 1),
  segments: Int32Array.of(0, 1, 1, 2),
  rollsDeg: Float64Array.of(0, 13, 13, -13),
};

function read(table: string | Uint8Array, options: Partial<SeriesOptions> = {}): Series {
  const bytes = typeof table === "string" ? Buffer.from(table) : table;
  return importSeries(bytes, { unit: "nm", ...options }, CONTEXT);
}

test.each([
  ["as it is", TABLE],
  ["with a BOM and CRLF", `\uFEFF${TABLE.replaceAll("\n", "\r\n")}`],
  ["in UTF-16 with tabs", Buffer.from(`\uFEFF${TABLE.replace(/,(?! )/g, "\t")}`, "utf16le")],
  ["in a Windows code page", Buffer.from(TABLE.replace("deg", "°"), "latin1")],
  ["with semicolons and decimal commas", SEMICOLONS],
  ["with tabs and decimal commas", SEMICOLONS.replaceAll(";", "\t")],
  [
    "with quoted decimal commas",
    TABLE.replace(/-?\d\.[\de-]+/g, (cell) => `"${cell.replace(".", ",")}"`),
  ],
  ["with a title", `"Drifts, as flown\nModes Z4, Z5\nsep=,\n\n${TABLE}`],
  ["with blank rows", TABLE.replaceAll("\n", "\n\n,,,,,,\n  \n")],
  ["with spaces after commas", TABLE.replace(/,(?! )/g, ", ")],
  ["with a comma ending each row", TABLE.replaceAll("\n", ",\n")],
  ["with an invisible character in a heading", TABLE.replace("Z5", "\u200bZ5")],
  ["with the star under Object", TABLE.replace("Star ID", "Object")],
  ["with z5 and Z 4", TABLE.replace("Z5,Z4", "z5,Z 4")],
  ["with units in the headings", TABLE.replace("Z5,Z4", "Z5_nm,Z04 (nm RMS)")],
  ["with a column that only starts like a mode", TABLE.replace("Note", "Z4 flag")],
  ["with a note that reads like a mode", TABLE.replace("9,\n", "9,Z4\n")],
  ["with a typeset minus and a Fortran exponent", TABLE.replace("-2.5e-1", "−2.5D−01")],
  ["with a star written two ways", TABLE.replace("2.5,1.0", "2.5,1")],
])("a table reads %s", (_, table) => {
  expect(read(table)).toMatchObject(SERIES);
});

test("any coefficients read back, in either decimal mark", () => {
  const values = fc.double({ min: -1e100, max: 1e100, noNaN: true }).map((value) => value + 0);
  const rows = fc.array(fc.tuple(values, values), { minLength: 1 });
  const property = fc.property(
    rows,
    fc.constantFrom([",", "."], [";", ","], ["\t", "."], ["  ", "."]),
    (table, [delimiter, mark]) => {
      const lines = [["Z2", "Z3"], ...table].map((row) =>
        row.join(delimiter).replaceAll(".", mark),
      );
      expect([...read(lines.join("\n")).coefficientsNm]).toEqual(table.flat());
    },
  );
  fc.assert(property, SEEDED);
});

test("modes alone make one stretch of the target, timed by row", () => {
  expect(read("# Z4 Z6\n 1   2\n 3   4\n", { unit: "um" })).toEqual({
    nollModes: [4, 6],
    coefficientsNm: Float64Array.of(1000, 2000, 3000, 4000),
    times: Float64Array.of(0, 1),
    isTarget: Uint8Array.of(1, 1),
    segments: Int32Array.of(0, 0),
    rollsDeg: Float64Array.of(0, 0),
  });
  expect([...read("Z4\n0,5\n", { unit: "m" }).coefficientsNm]).toEqual([5e8]);
});

test("targetStar overrides the star that rolls", () => {
  expect([...read(TABLE, { targetStar: "2" }).isTarget]).toEqual([1, 0, 0, 0]);
  expect([...read("star,Z4\nZeta Pup,1\n47 UMa,2", { targetStar: "47 uma" }).isTarget]).toEqual([
    0, 1,
  ]);
});

test("the summary's RMS is over the target's rows", () => {
  expect(summariseSeries(SERIES)).toEqual({
    rows: 4,
    modes: 2,
    nollModes: [4, 5],
    rmsNm: [1, 3],
    targetSegments: [2, 1],
    targetRolls: [13, -13],
    referenceRows: 1,
    stretches: [
      { star: "reference", rollDeg: 0, start: 0.5, end: 1.5 },
      { star: "target", rollDeg: 13, start: 1.5, end: 3.5 },
      { star: "target", rollDeg: -13, start: 3.5, end: 4.5 },
    ],
    warnings: [],
  });
});

test("a missing unit is named", () => {
  expect(() => read(TABLE, { unit: undefined })).toThrow(/^unit: .*nm, um or m/);
});

test.each<[RegExp, string, Partial<SeriesOptions>?]>([
  [/line 6, column "Z5" is empty/, `Title\n\n${TABLE.replace("13,-3", "13,")}`],
  [/line 2, column "Star ID" is empty/, TABLE.replace("2.0", "")],
  [/line 2, column "Z4" is "NaN"/, "Z4\nNaN"],
  [/line 2, column "Z4" is "0x10"/, "Z4\n0x10"],
  [/line 2, column "Z4" is too large/, "Z4\n1e300"],
  [/line 3, column "Z4" is "Z4"/, "Z4\n1\nZ4\n2"],
  [/"1.234,5".*thousands/, "Z4;Z5\n1.234,5;1"],
  [/"2,5", but line 2, column "Z4" is "1.5"/, "Z4;Z5\n1.5;2,5"],
  [/"1,234".*decimals or thousands/, "Z4\tZ5\n1,234\t987"],
  [/"1.234".*decimals or thousands/, "Z4;Z5\n1.234;987"],
  [/line 2 .* 2 cells, but 4.*decimal commas/, "Z4,Z5\n1,5,2,5"],
  [/line 3 .* 2 cells, but 1.*"Z5"/, "Z4,Z5\n1,2\n3"],
  [/quotes after line 2/, 'Z4,Z5\n1,2\n"3,4\n'],
  [/"z 4" is the same mode as "Z4"/, "Z4,z 4\n1,2"],
  [/"Z0" is no Noll mode/, "Z0,Z1\n1,2"],
  [/"Z4 \(µm\)" is in um, but unit is nm/, "Z4 (µm)\n1"],
  [/"Z4 \[pm\]" is not in nm/, "Z4 [pm]\n1"],
  [/"Z5 astigmatism" may or may not/, "Z4,Z5 astigmatism\n1,2"],
  [/could each be the star/, "Star,Star ID,Z4\n1,1,1"],
  [/time falls from 2 to 1 on line 3/, "time,Z4\n2,0\n1,0"],
  [/none roll.*targetStar.*"a", "b"/, "star,Z4\na,1\nb,2"],
  [/2 roll.*targetStar/, "star,roll,Z4\na,0,1\na,1,1\nb,0,2\nb,1,2"],
  [/no row has the star "3".*"2", "1"/, TABLE, { targetStar: "3" }],
  [/no column names the star/, "Z4\n1", { targetStar: "1" }],
  [/no column is a Zernike mode/, "a,b\n1,2"],
  [/no rows follow/, "Z4,Z5\n"],
  [/is empty/, ""],
])("a table is refused with %s", (message, table, options) => {
  expectRefusal(() => read(table, options), "invalid-series", message);
});

test("a byte-order mark never hides the first mode", () => {
  expect(read("\xef\xbb\xbfZ4,Z5\n1,2").nollModes).toEqual([4, 5]);
  const broken = Buffer.from("\xef\xbb\xbfZ4,Z5,note\n1,2,\xe9", "latin1");
  expectRefusal(() => read(broken), "invalid-text", /line 2 is not UTF-8/);
});

test("a workbook is told from a table", () => {
  expectRefusal(() => read("PK\x03\x04"), "unsupported-format", /workbook.*CSV/);
});

test("damage ends in a coded error", () => {
  expectCodedErrors(Buffer.from(TABLE), (bytes) =>
    expect(read(bytes).coefficientsNm.every(Number.isFinite)).toBe(true),
  );
});

test("a gap in time ends a stretch, and the heading gives the unit of time", () => {
  const rows = [0, 1, 2, 60, 61].map((minute) => `${minute},1`);
  const { stretches, timeUnit } = summariseSeries(read(["Time (min),Z4", ...rows].join("\n")));
  expect(stretches.map(({ start, end }) => [start, end])).toEqual([
    [0, 3],
    [60, 62],
  ]);
  expect(timeUnit).toBe("min");
});

test("a sensor's corrections are added when asked for, and warned of when nothing is said", () => {
  const table =
    'Z4,Z5,"LOWFS-derived correction, Z4",Focus correction mechanism offset to compensate Z4\n5,7,-4,100\n';
  const outcome = (corrections) => {
    const series = read(table, { unit: "nm", corrections });
    return [[...series.coefficientsNm], summariseSeries(series).warnings.map(({ code }) => code)];
  };
  expect(outcome("add")).toEqual([[1, 7], []]);
  expect(outcome("ignore")).toEqual([[5, 7], []]);
  expect(outcome(undefined)).toEqual([[5, 7], ["ignored-corrections"]]);
  const add = { unit: "nm", corrections: "add" };
  expect(() => read("Z4\n1\n", add)).toThrow("no column is a mode's correction");
  expect(() => read("Z4,Z4 correction (um)\n1,2\n", add)).toThrow("is not in nm");
  expect(() => read("Z4,Z4 correction,correction_z4\n1,2,3\n", add)).toThrow("both correct Z4");
});

test("a reference star with sparser rows is one stretch, and a roll in radians comes in degrees", () => {
  const target = Array.from({ length: 9 }, (_, minute) => `${minute},a,${Math.PI / 2},1`);
  const table = ["Time,Star,Roll (rad),Z4", ...target, "20,b,0,1", "30,b,0,1", "40,b,0,1"].join(
    "\n",
  );
  expect(summariseSeries(read(table, { unit: "nm", targetStar: "a" })).stretches).toEqual([
    { star: "target", rollDeg: 90, start: 0, end: 9 },
    { star: "reference", rollDeg: 0, start: 20, end: 50 },
  ]);
});
