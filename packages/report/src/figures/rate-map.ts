import type { Limit, Rate } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { CELL_COLUMNS } from "../cells.ts";
import { tableOf } from "../csv.ts";
import { extentOf, linearAxis, logAxis, placeAxis } from "../drawing/axes.ts";
import { drawChart } from "../drawing/chart.ts";
import { drawColourBar } from "../drawing/colour-scale.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { arrange } from "../drawing/svg.ts";
import { fileStem, placeStem } from "../file-names.ts";
import { formatCount, formatFlux, formatNumber, formatPosition } from "../numbers.ts";

interface Tile extends Rate {
  place: number;
  bottom: number;
  top: number;
}

/** One cutoff's rates, each reaching halfway, in the log, to its neighbours. */
function columnOf(rates: Rate[], place: number): Tile[] {
  const rising = rates.toSorted((a, b) => a.fluxRatio - b.fluxRatio);
  return rising.map((rate, index) => {
    const up = rising[index + 1] && rising[index + 1].fluxRatio / rate.fluxRatio;
    const down = rising[index - 1] && rate.fluxRatio / rising[index - 1].fluxRatio;
    const bottom = rate.fluxRatio / Math.sqrt(down ?? up ?? 2);
    return { ...rate, place, bottom, top: rate.fluxRatio * Math.sqrt(up ?? down ?? 2) };
  });
}

function draw(canvas: Canvas, rates: Rate[], limits: Limit[]): SVGElement {
  const tiles = limits.flatMap(({ cutoff }, place) =>
    columnOf(
      rates.filter((rate) => rate.cutoff === cutoff),
      place,
    ),
  );
  const [bottom, top] = extentOf(
    tiles.flatMap((tile) => [tile.bottom, tile.top]),
    [1e-9, 1e-6],
  );
  const { apply } = Plot.scale({ color: { type: "linear", scheme: "viridis", domain: [0, 1] } });
  const marker = {
    x: (_: Limit, place: number): number => place,
    y: ({ fluxRatio }: Limit): number | null =>
      fluxRatio && fluxRatio >= bottom && fluxRatio <= top ? fluxRatio : null,
  };
  const map = drawChart(canvas, {
    x: placeAxis(
      "Cutoff (modes removed)",
      limits.map(({ cutoff }) => String(cutoff ?? "none")),
    ),
    y: logAxis("Companion's flux ratio", [bottom, top]),
    height: 280,
    grid: false,
    marks: [
      Plot.rect(tiles, {
        x1: ({ place }: Tile) => place - 0.5,
        x2: ({ place }: Tile) => place + 0.5,
        y1: "bottom",
        y2: "top",
        fill: ({ tpr }: Tile) => apply(tpr),
        shapeRendering: "crispEdges",
        className: "rates",
      }),
      Plot.dot(limits, { ...marker, fill: "white", stroke: "black", strokeWidth: 1, r: 3 }),
    ],
    tips: tiles.map(({ place, fluxRatio, cutoff, tpr }) => ({
      x: place,
      y: fluxRatio,
      text: `Cutoff ${cutoff ?? "none"}, flux ratio ${formatFlux(fluxRatio)}\nTPR ${formatNumber(tpr)}`,
    })),
  });
  const bar = drawColourBar(canvas, {
    axis: linearAxis("True positive rate", [0, 1]),
    scheme: "viridis",
  });
  return arrange(canvas.document, canvas.width, [map, bar]);
}

/** `limits` are all of one detector's at one position, and `rates` those of some of its cutoffs. */
export function rateMapFigure(rates: Rate[], limits: Limit[]): Figure {
  const cutoffs = new Set(rates.map(({ cutoff }) => cutoff));
  const shown = limits
    .filter(({ cutoff }) => cutoffs.has(cutoff))
    .sort((a, b) => (a.cutoff ?? 0) - (b.cutoff ?? 0));
  const [cell] = limits;
  const thinned =
    shown.length < limits.length
      ? ` ${shown.length} of the ${formatCount(limits.length)} cutoffs are shown.`
      : "";
  return {
    stem: fileStem("tpr", cell.detector, ...placeStem(cell)),
    title: `True positive rate of ${cell.detector} at ${formatPosition(cell)}`,
    caption: `The share of companions found at the target's false positive rate, with a column for each cutoff. White dots are the limits.${thinned}`,
    data: () => tableOf(rates, [...CELL_COLUMNS, "fluxRatio", "threshold", "tpr", "fpr"]),
    draw: (canvas) => draw(canvas, rates, shown),
  };
}
