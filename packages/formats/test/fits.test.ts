import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readFits, writeFits } from "../src/index.ts";
import {
  CONTEXT,
  expectCodedErrors,
  expectRefusal,
  numericArrays,
  SEEDED,
} from "./support/checks.ts";
import { rawHdu } from "./support/raw-files.ts";
import { filled } from "./support/sample-instrument.ts";

const cube = filled([3, 4, 5], (i) => i / 7);
const PAIR = { SIMPLE: "T", BITPIX: 8, NAXIS: 1, NAXIS1: 2 };
const TABLE = { XTENSION: "'BINTABLE'", BITPIX: 8, NAXIS: 2, NAXIS1: 2, NAXIS2: 1, PCOUNT: 3000 };

describe("FITS", () => {
  test("images and cards read back", () => {
    const values = fc.oneof(
      fc.boolean(),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
      fc.string({ maxLength: 200, size: "max" }).map((text) => text.trimEnd()),
    );
    const cards = fc.dictionary(fc.stringMatching(/^K[A-Z0-9_]{0,7}$/), values, { maxKeys: 40 });
    const image = fc.record({
      name: fc.stringMatching(/^[A-Z]{1,9}$/),
      array: numericArrays(1, false),
      cards,
    });
    const property = fc.property(fc.array(image, { minLength: 1, maxLength: 3 }), (images) => {
      expect(readFits(writeFits(images))).toMatchObject(images);
    });
    fc.assert(property, SEEDED);
  });

  test.each([
    [{ BITPIX: 8 }, "ff01", [255, 1]],
    [{ BITPIX: 8, BZERO: -128 }, "ff00", [127, -128]],
    [{ BITPIX: 16, BZERO: 32768 }, "80007fff", [0, 65535]],
    [
      { BITPIX: 16, BSCALE: "2.5D-1", BZERO: "1. / offset", BLANK: -1 },
      "ffff0006",
      [Number.NaN, 2.5],
    ],
    [{ BITPIX: 32 }, "01000001fffffffe", [2 ** 24 + 1, -2]],
    [{ BITPIX: 64, BZERO: "9223372036854775808" }, "80000000000000018000000000000000", [1, 0]],
    [
      { BITPIX: 64, BZERO: "9223372036854775808", BLANK: "-9223372036854775808" },
      "80000000000000018000000000000000",
      [1, Number.NaN],
    ],
    [{ BITPIX: -32, BSCALE: 2, BLANK: 0 }, "3fc0000000000000", [3, 0]],
    [{ BITPIX: -64 }, "3fb999999999999a7ff8000000000000", [0.1, Number.NaN]],
  ])("reads %o", (cards, hex, values) => {
    const [{ array }] = readFits(rawHdu({ ...PAIR, ...cards }, hex));
    expect([...(array?.data ?? [])]).toEqual(values);
  });

  test("steps over a table and its heap", () => {
    const image = writeFits([{}, { name: "SCI", array: cube }]);
    const table = rawHdu(TABLE, "07".repeat(3002));
    const hdus = readFits(Buffer.concat([image.subarray(0, 2880), table, image.subarray(2880)]));
    expect(hdus.map(({ name, array }) => [name, array])).toEqual([
      ["PRIMARY", undefined],
      ["", undefined],
      ["SCI", cube],
    ]);
  });

  test("cards that were read with scaled data do not scale them again", () => {
    const hdus = readFits(rawHdu({ ...PAIR, BSCALE: 3 }, "0102"));
    expect(readFits(writeFits(hdus))[0].array).toEqual(hdus[0].array);
  });

  test.each([
    [{ NAXIS1: 10 ** 12 }, /claims 1000000000000 values/],
    [{ NAXIS1: -2 }, /NAXIS1 is -2/],
    [{ NAXIS: 2 }, /NAXIS2 is missing/],
    [{ BITPIX: 24 }, /BITPIX is 24/],
    [{ BSCALE: "'two'" }, /BSCALE is not a number/],
  ])("refuses a header with %o", (cards, message) => {
    expectRefusal(
      () => readFits(rawHdu({ ...PAIR, ...cards }, "7f7f"), CONTEXT),
      "damaged-file",
      message,
    );
  });

  test("passes over special records, but not over data or headers that it would lose", () => {
    const file = writeFits([{ array: cube }]);
    const record = Buffer.from("written by the archive".padEnd(2880, "*"));
    expect(readFits(Buffer.concat([file, record, record]))[0].array).toEqual(cube);
    const understated = rawHdu({ ...PAIR, NAXIS1: 100 }, "7f".repeat(4000));
    for (const bytes of [understated, Buffer.concat([file, file])]) {
      expectRefusal(() => readFits(bytes, CONTEXT), "damaged-file", /more data follow/);
    }
  });

  test("damage ends in a coded error", () => {
    const file = writeFits([{ array: cube }, { name: "B", array: cube }]);
    expectCodedErrors(file, (bytes) => readFits(bytes, CONTEXT));
  });

  test("the writer bundles for a browser", async () => {
    const resolveDir = fileURLToPath(new URL(".", import.meta.url));
    const stdin = {
      contents: 'export { writeFits } from "@fluxfloor/formats/fits-writer"',
      resolveDir,
    };
    const { outputFiles } = await build({
      stdin,
      bundle: true,
      platform: "browser",
      format: "esm",
      write: false,
    });
    expect(outputFiles[0].text).not.toMatch(/\bBuffer\b|\bimport\b/);
  });
});

describe("gzip", () => {
  const file = writeFits([{ array: cube }]);

  test("members are joined", () => {
    const members = [file.subarray(0, 5000), file.subarray(5000)].map((part) => gzipSync(part));
    expect(readFits(Buffer.concat(members))[0].array).toEqual(cube);
  });

  test("the limit holds whether or not the trailer admits the size", () => {
    const large = gzipSync(new Uint8Array(2 ** 23));
    for (const bytes of [large, Buffer.concat([large, gzipSync("x")])]) {
      expectRefusal(() => readFits(bytes, CONTEXT), "limit-exceeded", /limit of 4194304/);
    }
  });

  test("a size far past a large limit is refused without unpacking up to it", () => {
    const members = Array(80).fill(gzipSync(new Uint8Array(2 ** 20)));
    const bytes = Buffer.concat(members);
    bytes.writeUInt32LE(3e9, bytes.length - 4);
    const context = { ...CONTEXT, maxUnpackedBytes: 2 ** 31 };
    expectRefusal(() => readFits(bytes, context), "limit-exceeded", /unpacks to 3000000000/);
  });

  test("a cut stream is damaged, whatever its last bytes seem to claim", () => {
    expectRefusal(() => readFits(gzipSync(file).subarray(0, 200), CONTEXT), "damaged-file", /gzip/);
  });

  test("damage never changes a value", () => {
    expectCodedErrors(gzipSync(file), (bytes) =>
      expect(readFits(bytes, CONTEXT)[0].array).toEqual(cube),
    );
  });
});
