import type { BudgetItem } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { CELL_COLUMNS } from "../cells.ts";
import { tableOf } from "../csv.ts";
import { logAxis, logExtent, placeAxis } from "../drawing/axes.ts";
import { drawChart } from "../drawing/chart.ts";
import { styleAmong } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { shorten } from "../drawing/svg.ts";
import { fileStem, placeStem } from "../file-names.ts";
import { formatFlux, formatPosition, type Place } from "../numbers.ts";
import { budgetLabel, shareText, sourcesOf } from "./budget.ts";

/** A σ this far below the smallest total is a ten-thousandth of its variance, and gets no bar. */
const FAINTEST = 0.01;

function draw(canvas: Canvas, items: BudgetItem[], names: string[]): SVGElement {
  const sources = sourcesOf(items);
  const rows = ["total", ...sources.toReversed()];
  const bars = items.flatMap((item, series) =>
    [item.total, ...rows.slice(1).map((name) => item.sources[name] ?? 0)].map((sigma, row) => ({
      sigma,
      y: row - (0.7 * (series - (items.length - 1) / 2)) / items.length,
      colour: styleAmong(names, item.detector).colour,
      text: `${budgetLabel(item)}\n${rows[row]}: ${formatFlux(sigma)} (${shareText(sigma, item.total)})`,
    })),
  );
  const least = FAINTEST * Math.min(...items.map(({ total }) => total));
  const shown = bars.filter(({ sigma }) => sigma > least);
  const domain = logExtent(
    shown.map(({ sigma }) => sigma),
    1.5,
  );
  const rowHeight = 12 + 9 * items.length;
  return drawChart(canvas, {
    x: logAxis("σ of the measured flux ratio", domain),
    y: placeAxis(
      null,
      rows.map((name) => shorten(name, canvas.width / 3)),
    ),
    height: rowHeight * rows.length,
    tickSpacing: rowHeight,
    marks: [
      Plot.ruleY([0.5], { strokeOpacity: 0.4 }),
      Plot.ruleY(shown, { y: "y", x1: domain[0], x2: "sigma", stroke: "colour", strokeWidth: 2 }),
      Plot.dot(shown, { y: "y", x: "sigma", fill: "colour", r: 4, className: "sources" }),
    ],
    legend: items.map((item) => ({
      label: budgetLabel(item),
      colour: styleAmong(names, item.detector).colour,
      shape: "dot",
    })),
    tips: shown.map(({ sigma, y, text }) => ({ x: sigma, y, text })),
  });
}

/** `items` are those of one position, and `names` all the sweep's detectors. */
export function budgetFigure(items: BudgetItem[], names: string[], position: Place): Figure {
  const rows = items.flatMap((item) =>
    Object.entries(item.sources).map(([source, sigma]) => ({ ...item, source, sigma })),
  );
  return {
    stem: fileStem("budget", ...placeStem(position)),
    title: `Noise budget at ${formatPosition(position)}`,
    caption:
      "The source that reaches furthest right sets a detector's limit. A source under a hundredth of the smallest total is not drawn.",
    data: () => tableOf(rows, [...CELL_COLUMNS, "source", "sigma", "total"]),
    draw: (canvas) => draw(canvas, items, names),
  };
}
