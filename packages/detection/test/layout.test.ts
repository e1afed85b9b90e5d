import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, it } from "vitest";

const SOURCE = join(import.meta.dirname, "../src");
const FOLDERS = [
  "math",
  "instrument",
  "sources",
  "detectors",
  "statistics",
  "sweep",
  "frames",
  "scoring",
  "analyses",
  "studies",
  "observation",
];

const files = readdirSync(SOURCE, { recursive: true }).filter(
  (file) => file.endsWith(".ts") && file.includes(sep) && !file.split(sep).includes("generated"),
);
const levelOf = (file) => FOLDERS.indexOf(file.split(sep)[0]);

it("has each folder import only those before it", () => {
  const upwards = files.flatMap((file) =>
    [...readFileSync(join(SOURCE, file), "utf8").matchAll(/from "(\.[^"]+)"/g)]
      .map(([, path]) => join(dirname(file), path))
      .filter((imported) => levelOf(imported) > levelOf(file))
      .map((imported) => `${file} imports ${imported}`),
  );
  expect(upwards).toEqual([]);
  expect(files.filter((file) => levelOf(file) < 0)).toEqual([]);
});

it("names no kind of detector or noise in the statistics or the sweep's loops", () => {
  const naming = files
    .filter((file) => /^(statistics|sweep)/.test(file))
    .filter((file) => /\bkind [=!]== "/.test(readFileSync(join(SOURCE, file), "utf8")));
  expect(naming).toEqual([]);
});
