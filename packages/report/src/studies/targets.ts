import type { StudyResults, StudyRow, StudySpec } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { withAssumptions } from "../assumptions.ts";
import { INK, seriesStyle } from "../drawing/colours.ts";
import { drawContrastCurve } from "../drawing/contrast-curve.ts";
import type { Figure } from "../drawing/figure.ts";
import type { Line } from "../drawing/lines.ts";
import { shorten } from "../drawing/svg.ts";
import { formatNumber, formatPower, formatSeparation } from "../numbers.ts";
import { ringPoint } from "./rings.ts";
import { answerText, studyData } from "./table.ts";
import { answerTitle, describeValues, fieldTitle, groupBy, wantedBy } from "./words.ts";

/** More names than this would hide each other, and are left to the pointer. */
const MOST_NAMES = 15;

function curveLines(curve: StudyRow[]): Line[] {
  return [...groupBy(curve, withAssumptions)].map(([name, own], index) => {
    const rings = [...groupBy(own, ({ separation }) => String(separation)).values()];
    const points = rings.map((ring) => ringPoint(ring, formatPower)).sort((a, b) => a.x - b.x);
    return { name, points, style: seriesStyle(index) };
  });
}

function targetFigure(spec: StudySpec, { curve, items, final }: Required<StudyResults>): Figure {
  const planets = [...groupBy(items, ({ target }) => String(target))].flatMap(([name, rows]) => {
    const y = wantedBy(spec, rows[0]);
    if (y === undefined) return [];
    const answers = rows.map((row) => `${row.detector}: ${answerText(spec, row)}`);
    const isFound = rows.some(({ solution, reason, fluxRatio }) =>
      spec.solve ? solution !== null || reason === "always-reached" : (fluxRatio ?? Infinity) <= y,
    );
    const place = `${formatPower(y)} at ${formatSeparation(rows[0])}`;
    const text = [name, place, answerTitle(spec), ...answers].join("\n");
    return { name, x: rows[0].separation, y, isFound, text };
  });
  const paths = Object.keys(spec.vary);
  const varied = describeValues(spec, paths, curve[0]);
  const assumed = Object.entries(curve[0].values)
    .filter(([path]) => !paths.includes(path))
    .map(([path, value]) => `${fieldTitle(path)}: ${formatNumber(Number(value))}. `);
  const { separation, separationMas } = curve[0];
  return {
    stem: "targets",
    title: ["Targets on the contrast curve", ...varied].join(", "),
    caption: `The curves are for one star. ${assumed.join("")}Each target is judged with its own star and settings, so one below a curve may still be reached.`,
    data: () =>
      studyData({ ...spec, solve: undefined, targets: undefined }, { items: curve, final }),
    draw: (canvas) =>
      drawContrastCurve(canvas, {
        lines: curveLines(curve),
        target: null,
        masPerLambdaD: separationMas && separationMas / separation,
        points: planets,
        marks: [
          Plot.dot(planets, {
            ...{ x: "x", y: "y", r: 4.5, symbol: "diamond", stroke: INK, strokeWidth: 1 },
            fill: ({ isFound }) => (isFound ? INK : "none"),
            className: "targets",
          }),
          Plot.text(planets.length > MOST_NAMES ? [] : planets, {
            ...{ x: "x", y: "y", dy: -12, fill: INK, fontSize: 10 },
            text: ({ name }) => shorten(name, 90),
          }),
        ],
        legend: [
          { label: "target, reached", colour: INK, shape: "diamond" },
          { label: "not reached", colour: INK, shape: "diamond", opacity: 0 },
        ],
      }),
  };
}

/** The planets on the contrast curve, with their answers at the curve's own varied values. */
export function targetFigures(spec: StudySpec, { curve, items, final }: StudyResults): Figure[] {
  if (!curve) return [];
  const keyOf = ({ values }: StudyRow): string =>
    JSON.stringify(Object.keys(spec.vary).map((path) => values[path]));
  return [
    targetFigure(spec, {
      curve,
      items: items.filter((row) => keyOf(row) === keyOf(curve[0])),
      final,
    }),
  ];
}
