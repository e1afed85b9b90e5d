import type { Cell, Roc, Spec } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { detectorNames } from "../cells.ts";
import { extentOf, linearAxis, logAxis } from "../drawing/axes.ts";
import { drawChart } from "../drawing/chart.ts";
import { GREY, INK, styleAmong } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { drawLegend, type LegendEntry } from "../drawing/legend.ts";
import { arrange, panelWidth, svgElement } from "../drawing/svg.ts";
import { fileStem, placeStem } from "../file-names.ts";
import { formatFlux, formatNumber, formatPosition } from "../numbers.ts";

/** A rate that rests on fewer false alarms than this is poorly sampled. */
const FEWEST_FALSE_ALARMS = 3;

interface Bin {
  from: number;
  to: number;
  without: number;
  with: number;
}

function nameOf({ detector, cutoff }: Cell): string {
  return cutoff === null ? detector : `${detector}, cutoff ${cutoff}`;
}

function subjectOf(roc: Roc): string {
  return `a companion of ${formatFlux(roc.fluxRatio)} at ${formatPosition(roc)}`;
}

function binsOf({ histograms: { edges, withoutCompanion, withCompanion } }: Roc): Bin[] {
  return withoutCompanion.map((without, bin) => ({
    from: edges[bin],
    to: edges[bin + 1],
    without,
    with: withCompanion[bin],
  }));
}

function drawHistogram(canvas: Canvas, roc: Roc, colour: string): SVGElement {
  const bins = binsOf(roc);
  const [, tallest] = extentOf(
    bins.flatMap((bin) => [bin.without, bin.with]),
    [0, 1],
  );
  const bars = (y2: keyof Bin, fill: string): Plot.Markish =>
    Plot.rect(bins, {
      x1: "from",
      x2: "to",
      y1: 0,
      y2,
      fill,
      fillOpacity: 0.6,
      shapeRendering: "crispEdges",
      className: y2,
    });
  return drawChart(canvas, {
    x: linearAxis(
      "Test statistic Δχ²r",
      extentOf([...roc.histograms.edges, roc.threshold], [0, 1]),
    ),
    y: linearAxis("Datasets", [0, 1.05 * tallest]),
    height: 190,
    heading: `${nameOf(roc)}: TPR ${formatNumber(roc.tpr)}`,
    marks: [
      bars("without", GREY),
      bars("with", colour),
      Plot.ruleX([roc.threshold], { strokeDasharray: "5 3" }),
    ],
  });
}

function drawHistograms(canvas: Canvas, rocs: Roc[], spec: Spec): SVGElement {
  const { document, width } = canvas;
  const colours = rocs.map(({ detector }) => styleAmong(detectorNames(spec), detector).colour);
  const entries: LegendEntry[] = [
    { label: "without a companion", colour: GREY, shape: "area", opacity: 0.6 },
    {
      label: "with one, in the detector's colour",
      colour: colours[0],
      shape: "area",
      opacity: 0.6,
    },
    { label: "threshold", colour: INK, dash: "5 3" },
  ];
  const { node, height } = drawLegend(document, entries, width);
  const panel = { ...canvas, width: panelWidth(width, rocs.length, 270) };
  return arrange(document, width, [
    svgElement(document, "svg", { width, height }, node),
    ...rocs.map((roc, index) => drawHistogram(panel, roc, colours[index])),
  ]);
}

/** `rocs` are of one position and flux ratio: the chosen cell's, then those to set beside it. */
export function histogramFigure(rocs: Roc[], spec: Spec): Figure {
  return {
    stem: fileStem("histograms", rocs[0].detector, ...placeStem(rocs[0])),
    title: `Test statistic with and without ${subjectOf(rocs[0])}`,
    caption:
      "The further apart the two histograms, the better the detector. A dataset to the right of the threshold counts as a detection.",
    data: () => ({
      columns: [
        "detector",
        "cutoff",
        "fluxRatio",
        "from",
        "to",
        "withoutCompanion",
        "withCompanion",
      ],
      rows: rocs.flatMap((roc) =>
        binsOf(roc).map((bin) => [
          roc.detector,
          roc.cutoff,
          roc.fluxRatio,
          bin.from,
          bin.to,
          bin.without,
          bin.with,
        ]),
      ),
    }),
    draw: (canvas) => drawHistograms(canvas, rocs, spec),
  };
}

function drawRoc(canvas: Canvas, rocs: Roc[], spec: Spec): SVGElement {
  const { target } = spec;
  const styles = rocs.map(({ detector }) => styleAmong(detectorNames(spec), detector));
  const { datasets } = rocs[0];
  const left = Math.min(1 / datasets, target.fpr / 2);
  const curves = rocs.map(({ curve }) => curve.filter(({ fpr }) => fpr > 0));
  const grey = { x1: left, x2: Math.min(FEWEST_FALSE_ALARMS / datasets, 1), y1: 0, y2: 1.02 };
  return drawChart(canvas, {
    x: logAxis("False positive rate", [left, 1]),
    y: linearAxis("True positive rate", [0, 1.02]),
    height: 280,
    marks: [
      Plot.rect([grey], {
        x1: "x1",
        x2: "x2",
        y1: "y1",
        y2: "y2",
        fill: GREY,
        fillOpacity: 0.3,
        className: "undersampled",
      }),
      curves.map((curve, index) =>
        Plot.line(curve, {
          x: "fpr",
          y: "tpr",
          stroke: styles[index].colour,
          strokeDasharray: styles[index].dash,
          strokeLinecap: "butt",
          strokeWidth: 2,
          className: "roc",
        }),
      ),
      Plot.dot([target], { x: "fpr", y: "tpr", symbol: "diamond", r: 4.5 }),
    ],
    legend: [
      ...rocs.map((roc, index) => ({
        label: `${nameOf(roc)} (area ${roc.area.toFixed(3)})`,
        colour: styles[index].colour,
        dash: styles[index].dash,
      })),
      { label: "target", colour: INK, shape: "diamond", opacity: 0 },
      {
        label: `fewer than ${FEWEST_FALSE_ALARMS} false alarms`,
        colour: GREY,
        shape: "area",
        opacity: 0.3,
      },
    ],
    tips: rocs.flatMap((roc, index) =>
      curves[index].map((point) => ({
        x: point.fpr,
        y: point.tpr,
        text: `${nameOf(roc)}\nFPR ${formatNumber(point.fpr)}, TPR ${formatNumber(point.tpr)}`,
      })),
    ),
  });
}

export function rocFigure(rocs: Roc[], spec: Spec): Figure {
  return {
    stem: fileStem("roc", rocs[0].detector, ...placeStem(rocs[0])),
    title: `ROC curves for ${subjectOf(rocs[0])}`,
    caption:
      "Each curve follows one detector as its threshold falls. A curve that passes through or above the diamond meets the target. The grey part is poorly sampled.",
    data: () => ({
      columns: ["detector", "cutoff", "fluxRatio", "threshold", "fpr", "tpr", "falseAlarms"],
      rows: rocs.flatMap(({ detector, cutoff, fluxRatio, curve }) =>
        curve.map(({ threshold, fpr, tpr, falseAlarms }) => [
          detector,
          cutoff,
          fluxRatio,
          threshold,
          fpr,
          tpr,
          falseAlarms,
        ]),
      ),
    }),
    draw: (canvas) => drawRoc(canvas, rocs, spec),
  };
}
