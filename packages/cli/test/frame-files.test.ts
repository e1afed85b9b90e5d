import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readCube, writeFits } from "@fluxfloor/formats";
import { afterAll, expect, test } from "vitest";
import { frameFilesOf } from "../src/inputs/frame-files.ts";

const root = mkdtempSync(join(tmpdir(), "fluxfloor-frames (é)-"));
afterAll(() => rmSync(root, { recursive: true }));
for (const [folder, offset] of Object.entries({ roll1: 0, roll2: 100 })) {
  mkdirSync(join(root, folder));
  for (const n of [10, 2, 1]) {
    const array = { shape: [1, 1], data: Float32Array.of(offset + n) };
    writeFileSync(join(root, folder, `f+${n}.fits`), writeFits([{ array }]));
  }
  for (const name of ["._f+1.fits", "notes.txt"]) writeFileSync(join(root, folder, name), "x");
}
const context = { fileName: "frame", maxUnpackedBytes: 1e6 };
const read = (...paths) =>
  paths
    .flatMap((path) => frameFilesOf(join(root, path)))
    .map((file) => readCube(readFileSync(file), context).data[0]);

test.each([
  [["roll1"], [1, 2, 10]],
  [["roll*/f+*.fits"], [1, 2, 10, 101, 102, 110]],
  [["roll[2-9]/f+?.fits"], [101, 102]],
  [
    ["roll2/f+10.fits", "roll1"],
    [110, 1, 2, 10],
  ],
])("%j gives its frames in natural order", (paths, values) => {
  expect(read(...paths)).toEqual(values);
});

test.each([
  ["roll1/g*.fits", /matches no file/],
  [".", /holds no FITS/],
  ["roll3", /roll3: there is no such file/],
])("%s is refused", (path, message) => {
  expect(() => read(path)).toThrow(message);
});
