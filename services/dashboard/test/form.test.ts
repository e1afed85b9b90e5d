import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { sweepSchema } from "@fluxfloor/contracts";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lacksShared, sharedPath } from "../../../test/support/shared.ts";
import { plainWords } from "../src/controls/plain-words.ts";
import { placeError, summaryOf } from "../src/form/error-words.ts";
import { fieldsOf } from "../src/form/fields.ts";
import { withNames } from "../src/form/files/entries.ts";
import { LIST, NUMBER, notationOf, VALUES } from "../src/form/notations.ts";
import { curlText, requestText } from "../src/form/request-text.ts";
import { plainSchema } from "../src/form/schema.ts";
import { withValue } from "../src/form/values.ts";
import { describePositions } from "../src/instruments/describe-positions.ts";
import { PRESETS } from "../src/sweeps/presets.ts";

describe.skipIf(lacksShared("the presets against the reference sweeps"))("presets", () => {
  test.each(["linear", "quadratic", "quadratic-wide"])(
    "%s is the reference sweep, to a precision",
    (name) => {
      const reference = JSON.parse(readFileSync(sharedPath("reference", `${name}.json`), "utf8"));
      expect(sweepSchema.parse(PRESETS[name].values)).toEqual(
        sweepSchema.parse({
          ...reference,
          instrument: "roman-like",
          datasets: undefined,
          precision: 0.05,
        }),
      );
    },
  );
});

test("a list of numbers comes back from its text as it was", () => {
  const run = fc
    .tuple(fc.nat(50), fc.nat(12))
    .map(([from, more]) => [...Array(more + 1).keys()].map((step) => from + step));
  const lists = fc.array(fc.oneof(run, fc.tuple(fc.double({ min: 0, max: 1e6, noNaN: true }))), {
    minLength: 1,
  });
  fc.assert(
    fc.property(
      lists,
      (parts) => void expect(LIST.parse(LIST.format(parts.flat()))).toEqual(parts.flat()),
    ),
  );
  expect(LIST.format([...Array(2605).keys()])).toBe("0..2604");
});

const ROOT = plainSchema(sweepSchema);

test("pixels are written as pairs", () => {
  const PAIRS = notationOf(ROOT.properties.badPixels);
  expect(PAIRS.parse("[1,2], [3, 4]")).toEqual(PAIRS.parse("1 2;3 4"));
  expect(PAIRS.parse("12, 30; 14 31;")).toEqual([
    [12, 30],
    [14, 31],
  ]);
  expect(PAIRS.format(PAIRS.parse("1 2;3 4"))).toBe("1, 2; 3, 4");
});

test("text that is no plain number is passed on to be refused, never guessed at", () => {
  expect(["1,5", "0x10", "1e999", " 5e-7 ", ""].map(NUMBER.parse)).toEqual([
    "1,5",
    "0x10",
    "1e999",
    5e-7,
    undefined,
  ]);
  expect(LIST.parse("9..3 0..999999999")).toEqual(["9..3", "0..999999999"]);
  expect(LIST.parse("10, 1,000 −2,0")).toEqual([10, "1,000", "−2,0"]);
  expect(LIST.parse("0,5; 0,25, 1,5e-8")).toEqual(["0,5", "0,25", "1,5e-8"]);
  expect(LIST.parse("0,90,180 1e-8,2e-8 1.5,2")).toEqual([0, 90, 180, 1e-8, 2e-8, 1.5, 2]);
  const wholeNumbers = notationOf({ type: "array", items: { type: "integer" } });
  expect(["3,5", "1,000"].map(wholeNumbers.parse)).toEqual([[3, 5], ["1,000"]]);
});

test("a study's values may be lists of names", () => {
  expect(VALUES.parse("[inner ring], [2, outer], [1e-3]")).toEqual([
    ["inner ring"],
    [2, "outer"],
    [1e-3],
  ]);
});

test("chosen files take the places of a loaded file's paths, and two patterns stay two rolls", () => {
  const awaits = (entry: string) => entry.includes("/");
  expect(withNames(["x/b.fits", "x/a.fits"], ["a.fits", "b.fits"], awaits)).toEqual([
    "b.fits",
    "a.fits",
  ]);
  const first = withNames(["A/*.fits", "B/"], ["1.fits", "2.fits", "3.fits"], awaits);
  expect(withNames(first, ["1.fits"], awaits)).toEqual([["1.fits", "2.fits", "3.fits"], "1.fits"]);
});

test("emptying a field removes it, and its group with the last, but never a list's item", () => {
  const draft = { photons: { readNoise: 1 }, companions: [{ separation: 4 }] };
  expect(withValue(draft, ["photons", "readNoise"], undefined)).toEqual({
    companions: draft.companions,
  });
  expect(withValue(draft, ["companions", 0, "separation"], undefined).companions).toEqual([{}]);
});

test("the JSON and the curl command are the request, whatever its name holds", () => {
  const sweep = { name: 'it\'s $(echo x) `y` "z" \\ [\n1 ]', cutoffs: [1, 2e-7] };
  expect(JSON.parse(requestText(sweep))).toEqual(sweep);
  const showLastArgument = 'curl() { for last; do :; done; printf %s "$last"; }';
  const sent = execFileSync("sh", [
    "-c",
    `${showLastArgument}\n${curlText("POST", "http://127.0.0.1/", sweep, true)}`,
  ]);
  expect(JSON.parse(sent.toString())).toEqual(sweep);
});

test("the summary of errors counts as the cards do", () => {
  const root = fieldsOf("sweep", ROOT, {
    detectors: [{ kind: "projection", cutoffs: [1, 2, 9] }],
    companions: [{}, {}],
  });
  const errors = [
    { path: "detectors[0].cutoffs[2]", message: "is too large." },
    { path: "companions[1]", message: "repeats companions[0]. Give timeUnit, not myName." },
    { path: "", message: 'There is no instrument "batchSize".' },
  ];
  const placed = errors.map((error) => placeError(root, error));
  expect(summaryOf(root, placed).split("\n")).toEqual([
    "Detector 1, Cutoffs: item 3: is too large.",
    "Companion 2: repeats “Companion 1”. Give “Time unit”, not myName.",
    errors[2].message,
  ]);
  expect(plainWords("give starPeak (--star-peak), the peak.")).toBe("give the peak.");
});

test("the list of PSFs names no position that lacks one", () => {
  const places = [
    [3, 0],
    [3, 90],
    [4, 90],
    [4, 0],
    [5, 45],
  ];
  expect(
    describePositions(places.map(([separation, angleDeg]) => ({ separation, angleDeg }))),
  ).toBe("3, 4 λ/D, at 0, 90°; 5 λ/D, at 45°");
});
