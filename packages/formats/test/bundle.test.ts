import fc from "fast-check";
import { expect, test } from "vitest";
import { packBundle, unpackBundle } from "../src/index.ts";
import { expectCodedErrors, SEEDED } from "./support/checks.ts";

const sample = { mask: Uint8Array.of(1, 2, 3), values: Float64Array.of(0.1, 0.2), rank: 2 };

test("any tree reads back", () => {
  const keys = fc.oneof(fc.string(), fc.constantFrom("$array", "$number", "$$", "__proto__"));
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        fc.double(),
        fc.string({ unit: "binary" }),
        fc.boolean(),
        fc.constantFrom(null, -0, Number.NaN, Number.NEGATIVE_INFINITY),
      ),
      fc.oneof(
        fc.float32Array(),
        fc.float64Array(),
        fc.uint8Array(),
        fc.int32Array(),
        fc.uint32Array(),
      ),
      fc.array(tie("tree"), { maxLength: 4 }),
      fc.dictionary(keys, tie("tree"), { maxKeys: 4 }),
    ),
  }));
  fc.assert(
    fc.property(tree, (value) => {
      expect(unpackBundle(packBundle(value))).toEqual(value);
    }),
    SEEDED,
  );
});

test("the bytes are those of the documented format", () => {
  const header = Buffer.from('{"a":{"$array":["u8",0,1]},"b":1}');
  const expected = `${Buffer.from("FLUXBNDL").toString("hex")}0100000021000000${header.toString("hex")}${"00".repeat(7)}09${"00".repeat(7)}`;
  expect(Buffer.from(packBundle({ b: 1, a: Buffer.of(9), c: undefined })).toString("hex")).toBe(
    expected,
  );
});

test("every NaN packs alike", () => {
  const negative = [
    new Float32Array(Uint32Array.of(0xffc00001).buffer),
    new Float64Array(Uint32Array.of(1, 0xfff80000).buffer),
  ];
  expect(packBundle(negative)).toEqual(
    packBundle([Float32Array.of(Number.NaN), Float64Array.of(Number.NaN)]),
  );
});

test.each([
  [8, true],
  [3, false],
])("at offset %i of shared memory, arrays are views: %s", (offset, isView) => {
  const packed = packBundle(sample);
  const shared = new Uint8Array(new SharedArrayBuffer(offset + packed.length), offset);
  shared.set(packed);
  const unpacked = unpackBundle<typeof sample>(shared);
  expect(unpacked).toEqual(sample);
  expect(unpacked.values.buffer === shared.buffer).toBe(isView);
});

test.each([new Map(), new Date(0), new Int16Array(1), 1n])("%o is refused, not lost", (value) => {
  expect(() => packBundle({ value })).toThrow(/cannot hold/);
});

test("a later version is refused", () => {
  expect(() => unpackBundle(packBundle(sample).fill(2, 8, 9))).toThrow(/version 2/);
});

test("damage ends in a coded error", () => {
  expectCodedErrors(packBundle(sample), unpackBundle);
});
