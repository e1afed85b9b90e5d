import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { studyFigures, toCsv } from "../src/index.ts";
import { studyData, studyText } from "../src/studies/table.ts";
import { companionsOf } from "../src/studies/words.ts";

const { document } = parseHTML("<!doctype html><html><body></body></html>");
const solve = { for: "noise.totalRmsNm", fluxRatio: 1e-8, from: 0.01, to: 10 };

function row(values, detector, solution, changes = {}) {
  const [low, high] = [0.9, 1.1].map((factor) => solution && factor * solution);
  const found = { solution, low, high, reason: null, reachedWhen: "at-most", heldOut: true };
  return { values, detector, separation: 4, angleDeg: 0, sweepId: "s", ...found, ...changes };
}

function figuresOf(spec, items) {
  return studyFigures(spec, { items, final: true }, companionsOf(items).slice(0, 1));
}

function draw(figure) {
  const svg = figure.draw({ document, width: 800 });
  const texts = (mark) =>
    [...svg.querySelectorAll(`[data-mark="${mark}"] text`)].map((text) => text.textContent);
  return { svg, texts };
}

test("tolerances are a bar for each mode, by its name, on a log axis", () => {
  const spec = { sweep: {}, solve, vary: { "noise.onlyModes": [[4], [7], [30]] } };
  const items = [
    row({ "noise.onlyModes": [4] }, "raw", 1),
    row({ "noise.onlyModes": [7] }, "raw", 0.1),
    row({ "noise.onlyModes": [30] }, "raw", null, { reason: "always-reached", reachedWhen: null }),
  ];
  const { svg, texts } = draw(figuresOf(spec, items)[0]);
  expect(texts("y-axis tick label")).toEqual(["Z30", "Z7, vertical coma", "Z4, focus"]);
  const [focus, coma] = [...svg.querySelectorAll(".bars rect")].map((bar) =>
    Number(bar.getAttribute("width")),
  );
  // Bars start at 0.09 ÷ 1.3 ÷ 2.
  expect(focus / coma).toBeCloseTo(Math.log(2.6 / 0.09) / Math.log(0.26 / 0.09), 1);
  expect(svg.textContent).toContain("always reached");
  expect(studyText(spec, items).rows[0]).toEqual([
    "Z4, focus",
    "raw",
    "4 λ/D, 0°",
    "≤ 1",
    "0.9 to 1.1",
  ]);
  expect(toCsv(studyData(spec, { items, final: true }))).toContain("\r\n4,raw,4,0,1,0.9,1.1,");
});

test("a mode that is always reached has the longest bar, and with no solution the axis is the range", () => {
  const spec = { sweep: {}, solve, vary: { "noise.onlyModes": [[4], [30]] } };
  const loose = row({ "noise.onlyModes": [30] }, "raw", null, {
    reason: "always-reached",
    reachedWhen: null,
  });
  const { svg } = draw(figuresOf(spec, [row({ "noise.onlyModes": [4] }, "raw", 1), loose])[0]);
  const widths = [...svg.querySelectorAll(".bars rect")].map((bar) =>
    Number(bar.getAttribute("width")),
  );
  expect(widths[1]).toBeGreaterThan(widths[0]);
  const [alone] = figuresOf(spec, [loose]);
  expect(alone.caption).toContain("looser tolerance");
  expect(draw(alone).texts("x-axis tick label")).toEqual(expect.arrayContaining(["0.01", "10"]));
});

test("small tolerances of named groups read in pm, and stay in nm in the file", () => {
  const spec = { sweep: {}, solve, vary: { "noise.onlyModes": ["piston", "tip-tilt"] } };
  const items = spec.vary["noise.onlyModes"].map((group, i) =>
    row({ "noise.onlyModes": group }, "raw", 0.002 * (i + 1)),
  );
  const { columns, rows } = studyText(spec, items);
  expect(columns[3]).toBe("Wavefront error (pm RMS)");
  expect(rows[1]).toEqual(["tip-tilt", "raw", "4 λ/D, 0°", "≤ 4", "3.6 to 4.4"]);
  const [figure] = figuresOf(spec, items);
  expect(draw(figure).texts("x-axis label")).toEqual([columns[3]]);
  expect(toCsv(figure.data())).toContain("tip-tilt,raw,4,0,0.004,");
});

test("two varied fields give a family of lines, and many lines a figure for each detector", () => {
  const family = (hours) => {
    const spec = { sweep: {}, solve, vary: { "exposure.hours": hours, seed: [1, 2, 3, 4, 5, 6] } };
    const items = hours.flatMap((each) =>
      spec.vary.seed.flatMap((seed) =>
        ["a", "b"].map((name) => row({ "exposure.hours": each, seed }, name, seed)),
      ),
    );
    return figuresOf(spec, items).map((figure) => draw(figure).texts("legend"));
  };
  expect(family([1, 10])).toEqual([["a, hours 1", "b, hours 1", "a, hours 10", "b, hours 10"]]);
  expect(family([1, 2, 3, 4, 5]).map((legend) => legend.length)).toEqual([5, 5]);
});

test("a companion that the study moves is still one companion", () => {
  const items = [3, 4, 5].map((separation) =>
    row({ "companions[0].separation": separation }, "raw", 1, { separation }),
  );
  expect(companionsOf(items)).toEqual([{ label: "companion 1", rows: items }]);
});

test("a visit's rows show elapsed hours, 5σ, what they assume and what sets a floor", () => {
  const spec = { sweep: {}, solve: { ...solve, for: "exposure.hours" }, vary: {} };
  const visit = {
    elapsedHours: 20,
    elapsedLow: 18,
    elapsedHigh: null,
    fiveSigma: 1.4e-8,
    assumes: ["true-noise"],
  };
  const items = [
    row({}, "covariance", 12, visit),
    row({}, "raw", null, { reason: "never-reached", limitedBy: "slew" }),
  ];
  const { columns, rows } = studyText(spec, items);
  expect(columns.slice(4)).toEqual(["Elapsed hours", "5σ", "Assumes"]);
  expect(rows[0].slice(4)).toEqual(["20 (18 to open)", "1.4×10⁻⁸", "true noise"]);
  expect(rows[1][2]).toBe("never reached, limited by slew");
  expect(draw(figuresOf(spec, items)[0]).texts("legend")[0]).toBe(
    "covariance (assumes true noise)",
  );
  expect(toCsv(studyData(spec, { items, final: true }))).toMatch(
    /,final,elapsedHours,.*,assumes\r\n.*,true,20,18,,1.4e-8,,true-noise/,
  );
});
