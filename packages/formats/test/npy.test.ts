import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readNpy, readNpz, writeNpy, writeNpz, zipNpyFolder } from "../src/index.ts";
import {
  CONTEXT,
  expectCodedErrors,
  expectRefusal,
  numericArrays,
  SEEDED,
} from "./support/checks.ts";
import { rawNpy, rawZip64 } from "./support/raw-files.ts";
import { filled } from "./support/sample-instrument.ts";

const anyArray = fc.oneof(numericArrays(0, false), numericArrays(0, true));
const ramp = filled([5, 6], (i) => i);

describe("NPY", () => {
  test("what is written reads back", () => {
    fc.assert(
      fc.property(anyArray, (array) => {
        expect(readNpy(writeNpy(array))).toEqual(array);
      }),
      SEEDED,
    );
  });

  test.each([
    ["|b1", "0100", [1, 0]],
    ["|i1", "ff7f", [-1, 127]],
    ["|u1", "ff7f", [255, 127]],
    [">i2", "fffe0100", [-2, 256]],
    ["<u2", "fffe0100", [65279, 1]],
    ["<i4", "01000001ffffffff", [2 ** 24 + 1, -1]],
    [">u4", "ffffffff00000002", [2 ** 32 - 1, 2]],
    [">i8", "fffffffffffffffd0000010000000001", [-3, 2 ** 40 + 1]],
    ["<u8", "00000000000000800700000000000000", [2 ** 63, 7]],
    [">f2", "c1000001", [-2.5, 2 ** -24]],
    ["<f2", "007c007e", [Number.POSITIVE_INFINITY, Number.NaN]],
    [">f4", "3fc00000c0000000", [1.5, -2]],
    [">f8", "3fb999999999999a4000000000000000", [0.1, 2]],
  ])("reads %s", (descr, hex, values) => {
    expect([...readNpy(rawNpy(descr, "2,", hex)).data]).toEqual(values);
  });

  test("Fortran order becomes C order", () => {
    const { shape, data } = readNpy(rawNpy("|u1", "2L, 3L", "010402050306", true));
    expect([shape, [...data]]).toEqual([
      [2, 3],
      [1, 2, 3, 4, 5, 6],
    ]);
  });

  test.each([
    ["<f8", "100000, 100000", "damaged-file", /claims 100000 × 100000.*8 follow/],
    ["<f4", "1,", "damaged-file", /4 bytes, but 8 follow/],
    ["<f8", "-1,", "damaged-file", /shape/],
    ["|O", "1,", "unsupported-format", /pickled/],
    ["[('a', '<f8'), ('b', '|O')]", "1,", "unsupported-format", /pickled/],
    ["<U2", "1,", "unsupported-format", /<U2.*float64/],
  ] as const)("refuses %s of shape (%s)", (descr, shape, code, message) => {
    expectRefusal(() => readNpy(rawNpy(descr, shape, "00".repeat(8)), CONTEXT), code, message);
  });

  test("an array that does not fill its shape is not written", () => {
    expect(() => writeNpy({ ...ramp, shape: [5, 5] })).toThrow(/25 values/);
  });

  test("damage ends in a coded error", () => {
    expectCodedErrors(writeNpy(ramp), (bytes) => readNpy(bytes, CONTEXT));
  });
});

describe("NPZ", () => {
  test("what is written reads back", () => {
    const archives = fc.dictionary(fc.stringMatching(/^[a-zλ]\w{0,8}$/), anyArray, { maxKeys: 4 });
    fc.assert(
      fc.property(archives, (arrays) => {
        expect(readNpz(writeNpz(arrays))).toEqual(arrays);
      }),
      SEEDED,
    );
  });

  test("reads zip64", () => {
    expect(readNpz(rawZip64("ramp.npy", writeNpy(ramp)))).toEqual({ ramp });
  });

  test("passes over text, records and other files", () => {
    const archive = zipSync({
      "run/ramp.npy": writeNpy(ramp),
      "note.npy": rawNpy("<U1", "", "41000000"),
      "table.npy": rawNpy("[('O', '|u1')]", "1,", "00"),
      "__MACOSX/run/._ramp.npy": new Uint8Array(9),
      "README.txt": new Uint8Array(9),
    });
    expect(readNpz(archive)).toEqual({ ramp });
  });

  test("refuses a member that claims to be past the limit", () => {
    const archive = rawZip64("ramp.npy", writeNpy(ramp), 2 ** 40);
    expectRefusal(() => readNpz(archive, CONTEXT), "limit-exceeded", /ramp: .*limit of 4194304/);
  });

  test("stops unpacking a member that is larger than it claims", () => {
    const archive = rawZip64("zeros.npy", writeNpy(filled([2 ** 20], () => 0)), 1000);
    expectRefusal(() => readNpz(archive, CONTEXT), "damaged-file", /zeros: it does not unpack/);
  });

  test("counts against the limit what small types grow to", () => {
    const archive = rawZip64("mask.npy", rawNpy("|b1", "2000000,", "00".repeat(2e6)));
    expectRefusal(() => readNpz(archive, CONTEXT), "limit-exceeded", /mask/);
  });

  test("a flipped bit fails the checksum", () => {
    const archive = writeNpz({ ramp });
    archive[200] ^= 1;
    expectRefusal(() => readNpz(archive, CONTEXT), "damaged-file", /ramp: its checksum/);
  });

  test.each([
    ["stored", writeNpz({ ramp })],
    ["deflated", zipSync({ "ramp.npy": writeNpy(ramp) })],
    ["zip64", rawZip64("ramp.npy", writeNpy(ramp))],
  ])("damage to a %s archive never changes a value", (_, archive) => {
    expectCodedErrors(archive, (bytes) => expect(readNpz(bytes, CONTEXT)).toEqual({ ramp }));
  });

  test("a folder gives one archive, in whatever order it is listed", () => {
    const files = ["b.npy", "notes.txt", "a.npy"].map((name) => ({ name, bytes: writeNpy(ramp) }));
    expect(readNpz(zipNpyFolder(files))).toEqual({ a: ramp, b: ramp });
    expect(zipNpyFolder(files.toReversed())).toEqual(zipNpyFolder(files));
  });
});
