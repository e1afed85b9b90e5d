import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { joinCubes, readCube, readNpy, writeFits, writeNpy, writeNpz } from "../src/index.ts";
import { CONTEXT, expectCodedErrors, expectRefusal } from "./support/checks.ts";
import {
  hasPython,
  hasSharedData,
  readShared,
  runPython,
  scratchFolder,
} from "./support/outside.ts";
import { filled } from "./support/sample-instrument.ts";

const cube = filled([11, 4, 5], (i) => i / 7);
const other = filled(cube.shape, () => 1);
const image = filled([4, 5], () => 1);
const frames = Array.from({ length: 11 }, (_, f) => filled([4, 5], (i) => (20 * f + i) / 7));
const sci = (array, cards = {}) => ({ name: "SCI", array, cards });
const dq = (shape, flags, cards = {}) => ({
  name: "DQ",
  array: filled(shape, (i) => flags[i] ?? 0),
  cards,
});
const blanks = ({ data }) => [...data.keys()].filter((i) => Number.isNaN(data[i]));

describe("frames", () => {
  test.each([
    ["NPY", writeNpy(cube)],
    ["gzipped FITS", gzipSync(writeFits([{ array: cube }]))],
    ["an extension beside an image", writeFits([{ array: image }, { array: cube }])],
    ["SCI beside ERR", writeFits([{}, { name: "ERR", array: other }, sci(cube)])],
    ["the primary HDU beside ERR", writeFits([{ array: cube }, { name: "ERR", array: other }])],
    ["a SCI for each frame", writeFits([{}, ...frames.map((frame) => sci(frame))])],
    ["four axes, the first of length 1", writeNpy({ ...cube, shape: [1, 11, 4, 5] })],
    ["NPZ", writeNpz({ frames: cube, times: filled([11], () => 0), err: other })],
    [
      "numbered arrays",
      writeNpz(Object.fromEntries(frames.map((frame, f) => [`arr_${f}`, frame]).reverse())),
    ],
  ])("are read from %s", (_, bytes) => {
    expect(readCube(bytes, CONTEXT)).toEqual(cube);
  });

  test("may be one image, even beside a cube of errors, or a cube for each roll", () => {
    const file = writeFits([{}, sci(image), { name: "ERR", array: other }]);
    expect(readCube(file, CONTEXT)).toEqual({ ...image, shape: [1, 4, 5] });
    const rolls = filled([2, 3, 4, 5], (i) => i);
    expect(readCube(writeNpy(rolls), CONTEXT)).toEqual(rolls);
  });

  test("come from the extension that is named or numbered", () => {
    const file = writeFits([{}, sci(other), { name: "Aligned", array: cube }]);
    for (const extension of ["aligned", "2"]) {
      expect(readCube(file, CONTEXT, { extension })).toEqual(cube);
    }
    const read = () => readCube(file, CONTEXT, { extension: "B" });
    expectRefusal(read, "invalid-frames", /no extension "B".*SCI \(11 × 4 × 5\), ALIGNED/);
  });

  test.each([
    [writeNpy(filled([5], () => 1)), /an array \(5\)\. .*frame, row, column/],
    [writeNpy(filled([2, 2, 2, 2, 2], () => 1)), /is 2 × 2 × 2 × 2 × 2/],
    [writeNpy({ ...cube, imaginary: cube.data }), /complex/],
    [writeFits([{ array: cube }, { name: "B", array: other }]), /PRIMARY .*, B .*--extension/],
    [writeFits([{}, { name: "ERR", array: cube }]), /holds ERR/],
    [writeFits([{}]), /no image/],
    [writeFits([{}, sci(image), sci(filled([5, 4], () => 1))]), /HDU 2: has frames of 5 × 4/],
    [writeFits([{}, sci(cube), dq([2, 4, 5], {})]), /DQ is 2 × 4 × 5/],
  ])("are not guessed at (%#)", (bytes, message) => {
    expectRefusal(() => readCube(bytes, CONTEXT), "invalid-frames", message);
  });

  test("are not read from other formats", () => {
    expectRefusal(
      () => readCube(Buffer.from("1,2"), CONTEXT),
      "unsupported-format",
      /FITS nor NPY/,
    );
  });

  test("of several files are joined without losing precision", () => {
    const single = { shape: [1, 1, 1], data: Float32Array.of(2) };
    const double = { shape: [1, 1, 1], data: Float64Array.of(0.1) };
    const parts = [single, double].map((cube) => ({ name: "a", cube }));
    expect(joinCubes(parts)).toEqual({ shape: [2, 1, 1], data: Float64Array.of(2, 0.1) });
  });
});

describe("flags", () => {
  const flags = dq(cube.shape, { 3: 1, 30: 4, 50: 2 ** 31 + 1 });
  const pair = frames.slice(0, 2);

  test.each([
    ["any flag", [{}, sci(cube), flags], [3, 30, 50]],
    ["JWST's DO_NOT_USE alone", [{ cards: { TELESCOP: "JWST" } }, sci(cube), flags], [3, 50]],
    ["one image of flags for all", [{}, ...pair.map((f) => sci(f)), dq([4, 5], { 3: 1 })], [3, 23]],
    [
      "flags in the frames' order",
      [{}, ...pair.flatMap((frame, f) => [sci(frame), dq([4, 5], { [f]: 8 })])],
      [0, 21],
    ],
    [
      "flags by EXTVER",
      [{}, ...pair.map((f, i) => sci(f, { EXTVER: i + 1 })), dq([4, 5], { 3: 1 }, { EXTVER: 2 })],
      [23],
    ],
  ])("blank a value: %s", (_, hdus, wanted) => {
    expect(blanks(readCube(writeFits(hdus), CONTEXT))).toEqual(wanted);
  });

  test.skipIf(!hasSharedData())("are read from a real JWST exposure", () => {
    const read = readCube(readShared("jwst-nircam.fits"), CONTEXT);
    expect(read.shape).toEqual([1, 320, 320]);
    expect(blanks(read)).toHaveLength(639);
  });
});

const COMPRESS = `
import numpy as np
from astropy.io import fits
random = np.random.default_rng(1)
noise = random.normal(100, 20, (3, 70, 150))
noise[1, :8] = 0
holes = noise.copy()
holes[0, 5, 7] = holes[2, 60, 100] = np.nan
wide = random.integers(-2**31, 2**31, noise.shape)
cases = [(a.astype(t), m, {}) for m in ("RICE_1", "GZIP_1", "GZIP_2")
         for a, t in [(noise, "u1"), (noise, "i2"), (noise, "u2"), (wide, "i2"), (wide, "i4"), (noise, "f4"), (noise, "f8")]]
cases += [(holes.astype("f4"), "RICE_1", dict(quantize_method=q, dither_seed=9999, tile_size=s))
          for q in (-1, 1, 2) for s in ((150, 70, 1), (40, 30, 2))]
cases += [(holes, m, dict(quantize_level=0)) for m in ("GZIP_1", "GZIP_2")]
for i, (data, method, options) in enumerate(cases):
    if "tile_size" in options and hasattr(fits.CompImageHDU, "tile_shape"):
        options["tile_shape"] = options.pop("tile_size")[::-1]
    fits.CompImageHDU(data, compression_type=method, **options).writeto(f"{i}.fits")
    np.save(f"{i}.npy", fits.getdata(f"{i}.fits").astype(float))
fits.CompImageHDU(noise[0].astype("i2"), compression_type="HCOMPRESS_1").writeto("h.fits")
fits.CompImageHDU(holes[0, :8, :40].astype("f4"), quantize_method=1, dither_seed=1).writeto("small.fits")
print(len(cases))
`;

test.skipIf(!hasPython())("compressed tiles read as Astropy reads them", () => {
  const folder = scratchFolder();
  const file = (name) => readFileSync(join(folder, name));
  const cases = Number(runPython(COMPRESS, folder));
  expect(cases).toBe(29);
  for (let i = 0; i < cases; i++) {
    const [read, wanted] = [readCube(file(`${i}.fits`), CONTEXT), readNpy(file(`${i}.npy`))];
    const differs = (value, at) =>
      !Object.is(value, wanted.data[at]) && !(Math.abs(value - wanted.data[at]) < 1e-12);
    expect([i, read.shape, read.data.findIndex(differs)]).toEqual([i, wanted.shape, -1]);
  }
  expectRefusal(() => readCube(file("h.fits"), CONTEXT), "unsupported-format", /HCOMP.*funpack/);
  expectCodedErrors(file("small.fits"), (bytes) => readCube(bytes, CONTEXT));
});
