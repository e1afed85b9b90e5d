import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { toCsv } from "../src/csv.ts";
import { distinctStems, fileStem } from "../src/file-names.ts";
import {
  formatChange,
  formatDeltaMag,
  formatFlux,
  formatGain,
  formatInterval,
  formatLimit,
  formatNumber,
  formatPercent,
  formatPower,
} from "../src/numbers.ts";

test.each([
  [formatFlux(5.44e-7), "5.4×10⁻⁷"],
  [formatFlux(9.96e-11), "1.0×10⁻¹⁰"],
  [formatFlux(1), "1.0"],
  [formatFlux(null), "–"],
  [formatPower(1e-10), "10⁻¹⁰"],
  [formatPower(-2.5e20), "−2.5×10²⁰"],
  [formatPower(1.05e-6), "1.05×10⁻⁶"],
  [formatNumber(2727), "2727"],
  [formatNumber(0.1 + 0.2), "0.3"],
  [formatGain(2.96), "3.0×"],
  [formatGain(9.97), "10×"],
  [formatGain(9836), "9,800×"],
  [formatChange(-0.0321), "−3.2%"],
  [formatChange(12.47), "13× higher"],
  [formatChange(-0.9), "10× lower"],
  [formatPercent(0.999), "99.9%"],
  [formatPercent(2.87e-7), "2.87×10⁻⁷"],
  [formatDeltaMag(1e-8), "20.00"],
  [formatInterval({ low: 1e-7, high: null }), "above 1.0×10⁻⁷"],
  [formatInterval({ fluxRatio: 2.22e-9, low: 2.17e-9, high: 2.27e-9 }), "2.17×10⁻⁹ to 2.27×10⁻⁹"],
  [formatLimit({ fluxRatio: 2.2222e-9, low: 2.217e-9, high: 2.3e-9, reason: null }), "2.222×10⁻⁹"],
])("%s is written as %s", (written, expected) => expect(written).toBe(expected));

test("CSV keeps every digit and sign of a number", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      expect(Number(parse(toCsv({ columns: ["x"], rows: [[value]] }))[1][0]) === value).toBe(true);
    }),
  );
});

test("no cell of a CSV starts as a formula, whichever separator a spreadsheet expects", () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@;,\t" a1') });
  fc.assert(
    fc.property(text, (name) => {
      const csv = toCsv({ columns: ["name", "n"], rows: [[name, 1]] });
      const [, [cell, n]] = parse(csv);
      expect([cell.replaceAll("'", ""), n]).toEqual([name, "1"]);
      for (const part of cell.split(/[;\t]/)) expect(part).not.toMatch(/^[\s"]*[=+\-@]/);
    }),
  );
});

test("file names are plain whatever they are made of, and never collide", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), fc.double({ noNaN: true }), (name, number) => {
      expect(fileStem("map", name, number)).toMatch(/^map[a-z0-9.-]{0,90}$/);
    }),
  );
  expect(fileStem("tpr", "../Ångström 1", 6.5, 0)).toBe("tpr-angstrom-1-6.5-0");
  expect(distinctStems(["a", "a", "a-2"])).toEqual(["a", "a-2", "a-2-2"]);
});
