import { type ContrastPoint, contrastPointSchema, type SensitivityMap } from "@fluxfloor/contracts";
import { LIMIT_COLUMNS } from "../cells.ts";
import { tableOf } from "../csv.ts";
import { extentOf, linearAxis, logAxis, logExtent } from "../drawing/axes.ts";
import type { ColourScale } from "../drawing/colour-scale.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { drawScaledApart, type ImagePanel, positionRings } from "../drawing/images.ts";
import { drawLines, heightsOf } from "../drawing/lines.ts";
import { fileStem } from "../file-names.ts";
import { formatFlux } from "../numbers.ts";

export function contrastCurveFigure(points: ContrastPoint[]): Figure {
  const lines = [...new Set(points.map(({ detector }) => detector))].map((name) => ({
    name,
    points: points
      .filter(({ detector }) => detector === name)
      .sort((a, b) => a.separation - b.separation)
      .map(({ separation, fluxRatio, lowest, highest }) => ({
        x: separation,
        y: fluxRatio,
        low: lowest,
        high: highest,
        tip: `${formatFlux(fluxRatio)} at ${separation} λ/D`,
      })),
  }));
  const [inner, outer] = extentOf(
    points.map(({ separation }) => separation),
    [0, 1],
  );
  return {
    stem: "contrast-curve",
    title: "Contrast curve",
    caption:
      "Each detector's best limit against separation. Lines are medians over angle, and bands run from the best angle to the worst.",
    data: () => tableOf(points, contrastPointSchema.keyof().options),
    draw: (canvas) =>
      drawLines(canvas, {
        x: linearAxis("Separation (λ/D)", [inner - 0.25, outer + 0.25]),
        y: logAxis("Detection limit (flux ratio)", logExtent(heightsOf(lines))),
        lines,
      }),
  };
}

function drawMap(canvas: Canvas, { items, fluxRatio, cutoff }: SensitivityMap): SVGElement {
  const [, highest] = extentOf(cutoff.values, [0, 1]);
  const limits: [ImagePanel, ColourScale] = [
    { heading: "Best limit", image: fluxRatio, overlay: positionRings(items, 2) },
    {
      axis: logAxis("Detection limit (flux ratio)", logExtent(fluxRatio.values, 1)),
      scheme: "viridis",
    },
  ];
  const cutoffs: [ImagePanel, ColourScale] = [
    { heading: "Best cutoff", image: cutoff, overlay: positionRings(items, 2) },
    { axis: linearAxis("Cutoff (modes removed)", [0, Math.max(highest, 10)]), scheme: "cividis" },
  ];
  return drawScaledApart(
    canvas,
    items.some((item) => item.cutoff !== null) ? [limits, cutoffs] : [limits],
  );
}

export function sensitivityMapFigure(map: SensitivityMap): Figure {
  return {
    stem: fileStem("map", map.detector),
    title: `Sensitivity map of ${map.detector}`,
    caption:
      "Limits are computed at the rings alone. Each other pixel takes the value of the nearest ring, and is blank where that has no limit.",
    data: () => tableOf(map.items, [...LIMIT_COLUMNS, "heldOutFluxRatio"]),
    draw: (canvas) => drawMap(canvas, map),
  };
}
