import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText, parseDocument } from "../src/index.ts";
import { expectCodedErrors, expectRefusal, SEEDED } from "./support/checks.ts";

function parse(text: string | Uint8Array): unknown {
  return parseDocument(typeof text === "string" ? Buffer.from(text) : text, "upload.bin");
}

test.each(["", "\uFEFF"])("UTF-8 and UTF-16 give one text (mark %j)", (mark) => {
  const text = `${mark}a λ\r\nb\rc\n`;
  const files = [
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ];
  expect(files.map((bytes) => decodeText(bytes, "x"))).toEqual(Array(3).fill("a λ\nb\nc\n"));
});

test("JSON means what JSON.parse takes it to", () => {
  const values = fc.jsonValue({ stringUnit: "binary" });
  const property = fc.property(values, fc.constantFrom("", "\t", "  "), (value, indent) => {
    const text = JSON.stringify({ value }, null, indent);
    expect(parse(text)).toEqual(JSON.parse(text));
  });
  fc.assert(property, SEEDED);
});

test.each(["", "%YAML 1.1\n---\n"])("YAML numbers are decimal (after %j)", (directive) => {
  const document = parse(`${directive}fpr: 1e-9\nseed: 010\nname: no\n`);
  expect(document).toEqual({ fpr: 1e-9, seed: 10, name: "no" });
});

test("a typeset minus is a minus, and lists of numbers may be tight", () => {
  expect(parse('[−1.5, 1e−8, –2, "−3", a−1]')).toEqual([-1.5, 1e-8, -2, "−3", "a−1"]);
  expect(parse("[[200,100,0], [1, 2,300], [0,0.5]]").flat()).toHaveLength(8);
});

test("anchors and merges work", () => {
  expect(parse("- &a {x: 1, y: 2}\n- {<<: *a, y: 3}")).toEqual([
    { x: 1, y: 2 },
    { x: 1, y: 3 },
  ]);
});

test.each([
  ['{\n"a": 1,\n"a": 2}', /line 3, column 1: the key "a" is given twice/],
  ["a:\n  b: 1\n  'b': 2", /line 3.*"b" is given twice/],
  ['{\n"a": "x"\n"b": 2}', /line 3/],
  ['{"a": [1, 2', /line 1/],
  ["a:\n\tb: 1", /line 2.*Tabs/],
  ["a: 1\n---\nb: 2", /line 2.*second document/],
  ["a: !!python/object x", /line 1.*tag/],
  ["a: &x [*x]", /line 1.*\*x refers/],
  ["a: *x", /alias/],
  ['// note\n{"a": 1}', /line 1.*comments/],
  ['{"a": 1, // note\n"b": 2}', /line 1.*comments/],
  ['```json\n{"a": 1}\n```', /line 1.*Markdown/],
  ["a:\u00a01\nb: 2", /line 1.*no-break space/],
  ["a: 1\nb:\n  -\u00a0c: 1\n\n  - d: 2", /line 3, column 4: this is a no-break space/],
  ["a: [1]\nb:\u00a0{ c: 1 }\n\nd: 2", /line 2, column 3: this is a no-break space/],
  ["a:\n\u00a0\u00a0b: 1\n  c: 2\nd: 3", /line 2, column 1: this is a no-break space/],
  ["cutoffs: [10, 1,000]", /line 1, column 15: 1,000 would be read as two numbers. Write 1000/],
  ["cutoffs: [10, 1,500]", /Write 1500 for one/],
  ["rmsNm: [0,5, 1,5]", /Write 1.5 for one/],
  ["{ separation: 4,5 }", /Write 4.5 for one/],
  ["# nothing\n", /empty/],
  [Buffer.from("a: 1\nb: caf\xe9", "latin1"), /line 2 is not UTF-8/],
  [Buffer.from("abc\0"), /binary/],
])("refuses %j", (text, message) => {
  expectRefusal(() => parse(text), "invalid-text", message);
});

test("aliases that multiply and endless nesting end in a coded error", () => {
  const levels = Array.from(
    { length: 12 },
    (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(9)}]`,
  );
  expectRefusal(() => parse(`a0: &a0 [1]\n${levels.join("\n")}`), "invalid-text", /alias/);
  expectRefusal(() => parse("[".repeat(20_000)), "invalid-text", /./);
});

test("damage ends in a coded error", () => {
  expectCodedErrors(
    Buffer.from('noise: &n {kind: "power-law"}\nlist:\n  - *n\n  - [1e-9, 2]\n'),
    parse,
  );
});
