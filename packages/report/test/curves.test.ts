import { contrastCurve } from "@fluxfloor/detection";
import { expect, test } from "vitest";
import {
  bestLimitsFigure,
  comparedCurvesFigure,
  comparedCutoffsFigure,
  contrastCurveFigure,
  type Figure,
  limitByCutoffFigures,
} from "../src/index.ts";
import { document, limit, position, spec, sweep } from "./results.ts";

const drawn = (figure: Figure) => figure.draw({ document, width: 800 });
const placeOf = (mark: Element) =>
  mark.hasAttribute("cx")
    ? ["cx", "cy"].map((name) => Number(mark.getAttribute(name)))
    : String(mark.getAttribute("transform")).slice(10, -1).split(",").map(Number);

function tick(svg: Element, side: string, label: string) {
  const labels = [...svg.querySelectorAll(`.${side}[data-mark$="tick label"] text`)];
  return placeOf(labels.find((text) => text.textContent === label) as Element);
}

const best = [4, 6].flatMap((separation) =>
  [0.5, 1, 3].map((factor, turn) =>
    limit("covariance", 1e-9, {
      separation,
      angleDeg: 120 * turn,
      heldOutFluxRatio: factor * (separation === 4 ? 1e-6 : 1e-8),
    }),
  ),
);
const curve = { sweep, points: contrastCurve(best) };

test("the contrast curve plots the held-out median where all four axes say it is", () => {
  const raw = {
    items: [4, 6].map((separation) => ({ separation, contrast: 1e-5, nominal: 1e-9 })),
  };
  const svg = drawn(contrastCurveFigure(curve, { best }, raw));
  const [x, y] = placeOf(svg.querySelectorAll(".points > *")[1]);
  expect(tick(svg, "bottom", "6")[0]).toBeCloseTo(x);
  expect(tick(svg, "top", "300")[0]).toBeCloseTo(x);
  expect(tick(svg, "left", "10⁻⁸")[1]).toBeCloseTo(y);
  expect(tick(svg, "right", "20")[1]).toBeCloseTo(y);
  const labels = svg.querySelectorAll('[data-mark$="tick label"]:not([class])');
  expect(
    [...labels].map(({ textContent }) => textContent),
    "of minor ticks",
  ).toEqual(["", "", "", ""]);
  expect(svg.textContent).toContain("TPR 90% at FPR 1%");
  expect(svg.querySelectorAll(".angles circle")).toHaveLength(6);
  const starlight = svg.querySelector(".raw-contrast path")?.getAttribute("d");
  expect(Number(starlight?.split(",").at(-1))).toBeCloseTo(tick(svg, "left", "10⁻⁵")[1]);
});

test("a detector has one colour in every plot, and no two look alike in greyscale", () => {
  const here = spec.detectors.map(({ name }, index) => limit(name, 1e-8 * (index + 1)));
  const results = { limits: here, best: here };
  const own = { sweep, points: contrastCurve(here) };
  const legendOf = (figure: Figure) => [
    ...drawn(figure).querySelectorAll('[data-mark="legend"] > g'),
  ];
  const colours = [
    ...limitByCutoffFigures(spec, results, position),
    contrastCurveFigure(own, { best: here }),
    comparedCurvesFigure([own, own]),
  ].map((figure) =>
    legendOf(figure)
      .find((entry) => entry.textContent?.endsWith("covariance"))
      ?.firstElementChild?.getAttribute("stroke"),
  );
  const dots = drawn(bestLimitsFigure([{ name: "a", best: here }], position));
  expect(new Set(colours)).toEqual(
    new Set([dots.querySelector(".limits > :last-child")?.getAttribute("fill")]),
  );
  const looks = legendOf(contrastCurveFigure(own, { best: here }))
    .slice(0, here.length)
    .map(({ firstElementChild: line, lastElementChild: marker }) =>
      [line?.getAttribute("stroke-dasharray"), marker?.getAttribute("d")].join(),
    );
  expect(new Set(looks).size).toBe(here.length);
});

test("a comparison does not join cutoff 0 to the log axis", () => {
  const limits = [0, 1, 5].map((cutoff) => limit("pooled", 1e-8, { cutoff }));
  const svg = drawn(comparedCutoffsFigure([{ name: "A", limits, best: [] }], "pooled", position));
  const pieces = svg.querySelector('[data-mark="line"] path')?.getAttribute("d")?.split("M");
  expect(pieces?.slice(1).map((piece) => piece.split("L").length)).toEqual([1, 2]);
});

test("an interval that is open above is drawn to the top, and not left out", () => {
  const open = best.map((cell) => ({ ...cell, heldOutHigh: null }));
  const svg = drawn(contrastCurveFigure({ sweep, points: contrastCurve(open) }, { best: open }));
  const band = svg.querySelector('[data-mark="area"] path')?.getAttribute("d") ?? "";
  const heights = [...band.matchAll(/,([\d.]+)/g)].map(([, y]) => Number(y));
  const frame = svg.querySelector('[data-mark="frame"]');
  expect(Math.min(...heights)).toBeCloseTo(Number(frame?.getAttribute("y")));
});
