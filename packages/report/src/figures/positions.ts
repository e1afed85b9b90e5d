import type {
  Best,
  ContrastPoint,
  LimitsDocument,
  RawContrast,
  SensitivityMap,
  SweepItem,
} from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { describeAssumptions } from "../assumptions.ts";
import { BEST_COLUMNS, detectorNames } from "../cells.ts";
import { tableOf } from "../csv.ts";
import { curveData, PLOTTED_COLUMNS, QUOTED_COLUMNS } from "../curve-data.ts";
import { DELTA_MAG, extentOf, linearAxis, logAxis, logExtent, masAxis } from "../drawing/axes.ts";
import type { ColourScale } from "../drawing/colour-scale.ts";
import { GREY, INK, styleAmong } from "../drawing/colours.ts";
import { drawContrastCurve } from "../drawing/contrast-curve.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { drawScaledApart, type ImagePanel, positionRings } from "../drawing/images.ts";
import type { LegendEntry } from "../drawing/legend.ts";
import type { Line } from "../drawing/lines.ts";
import { fileStem } from "../file-names.ts";
import { formatDeltaMag, formatInterval, formatSeparation } from "../numbers.ts";
import { describeTarget } from "../question.ts";
import { formatQuoted, NOT_HELD_OUT, quoted } from "../quoted.ts";

export interface Curve {
  sweep: Pick<SweepItem, "spec" | "derived">;
  points: ContrastPoint[];
}

function lineOf(points: ContrastPoint[], detector: string, names: string[]): Line {
  const own = points.filter((point) => point.detector === detector);
  const limits = own.map(quoted);
  return {
    name: limits.some(({ biased }) => biased) ? `${detector} (${NOT_HELD_OUT})` : detector,
    style: styleAmong(names, detector),
    points: limits.map((limit, at) => ({
      ...limit,
      x: own[at].separation,
      y: limit.fluxRatio,
      tip: `${formatSeparation(own[at])}\n${formatQuoted(limit)}, Δmag ${formatDeltaMag(limit.fluxRatio)}\n95%: ${formatInterval(limit)}`,
    })),
  };
}

function drawCurve(
  canvas: Canvas,
  { sweep: { spec, derived }, points }: Curve,
  angles: Best[],
  raw: RawContrast["items"],
): SVGElement {
  const names = detectorNames(spec);
  const heightOf = (limit: Best): number | null => quoted(limit).fluxRatio;
  const starlight = { x: "separation", y: "contrast", stroke: GREY, className: "raw-contrast" };
  const legend: LegendEntry[] = [
    { label: "95% interval", colour: GREY, shape: "area", opacity: 0.3 },
  ];
  if (angles.length > 0) legend.push({ label: "one angle", colour: INK, shape: "speck" });
  if (raw.length > 0)
    legend.push({ label: "raw contrast", colour: GREY, thickness: 4, opacity: 0.5 });
  return drawContrastCurve(canvas, {
    target: spec.target,
    masPerLambdaD: derived.masPerLambdaD,
    lines: names.map((name) => lineOf(points, name, names)),
    behind: [
      Plot.line(raw, { ...starlight, strokeOpacity: 0.5, strokeWidth: raw.length > 1 ? 4 : 9 }),
      Plot.dot(angles, {
        x: "separation",
        y: heightOf,
        fill: ({ detector }: Best) => styleAmong(names, detector).colour,
        r: 1.4,
        className: "angles",
      }),
    ],
    reach: [...angles.map(heightOf), ...raw.map(({ contrast }) => contrast)],
    legend,
  });
}

/** `limits` give each angle's own limit. */
export function contrastCurveFigure(
  curve: Curve,
  limits: Pick<LimitsDocument, "best" | "datasets" | "final">,
  raw?: RawContrast,
): Figure {
  const hasAngles = curve.points.some(({ angles }) => angles > 1);
  const starlight = raw?.items ?? [];
  const caption = [
    describeTarget(curve.sweep.spec),
    hasAngles
      ? "Lines are held-out limits, as medians over angle, and small dots are single angles."
      : "Lines are held-out limits.",
    "Bands are 95% intervals.",
    describeAssumptions(curve.points),
    raw &&
      "The raw contrast is the mean starlight with this wavefront error, as a share of the unocculted peak.",
  ];
  return {
    stem: "contrast-curve",
    title: "Contrast curve",
    caption: caption.filter(Boolean).join(" "),
    data: () => curveData("page", curve.points, limits, raw),
    draw: (canvas) => drawCurve(canvas, curve, hasAngles ? limits.best : [], starlight),
  };
}

/** Two sweeps' curves. A detector has one colour, which is that of its name in the first. */
export function comparedCurvesFigure([a, b]: Curve[]): Figure {
  const names = [...new Set([a, b].flatMap(({ sweep }) => detectorNames(sweep.spec)))];
  const lines = names.flatMap((name) =>
    [a, b].flatMap(({ sweep, points }, index): Line[] => {
      if (!detectorNames(sweep.spec).includes(name)) return [];
      const line = lineOf(points, name, names);
      const style = { ...styleAmong(names, name), dash: index ? "5 3" : undefined };
      return [{ ...line, name: `${"AB"[index]}: ${line.name}`, style, hollow: index > 0 }];
    }),
  );
  const { target } = a.sweep.spec;
  const { masPerLambdaD } = a.sweep.derived;
  const sameTarget =
    target.tpr === b.sweep.spec.target.tpr && target.fpr === b.sweep.spec.target.fpr;
  const rows = [a, b].flatMap(({ points }, index) =>
    points.map((point) => ({ ...point, sweep: "AB"[index] })),
  );
  return {
    stem: "compared-contrast-curves",
    title: "Contrast curves",
    caption:
      `Held-out limits, as medians over angle: solid for A, dashed with hollow markers for B. Bands are 95% intervals. ${describeAssumptions(rows.map((row) => ({ ...row, detector: `${row.detector} in ${row.sweep}` })))}`.trim(),
    data: () => tableOf(rows, ["sweep", ...PLOTTED_COLUMNS, ...QUOTED_COLUMNS]),
    draw: (canvas) =>
      drawContrastCurve(canvas, {
        lines,
        target: sameTarget ? target : null,
        masPerLambdaD: masPerLambdaD === b.sweep.derived.masPerLambdaD ? masPerLambdaD : null,
      }),
  };
}

function drawMap(canvas: Canvas, map: SensitivityMap): SVGElement {
  const { items, cutoff } = map;
  const biased = items.some((item) => quoted(item).biased);
  const image = biased ? map.fluxRatio : map.heldOutFluxRatio;
  const far = items.reduce((a, b) => (b.separation > a.separation ? b : a));
  const panel = {
    overlay: positionRings(items, 2),
    top: far.separationMas
      ? { ...masAxis(far.separationMas / far.separation), label: "x (mas)" }
      : undefined,
  };
  const [, highest] = extentOf(cutoff.values, [0, 1]);
  const limits: [ImagePanel, ColourScale] = [
    { ...panel, heading: biased ? `Best limit, ${NOT_HELD_OUT}` : "Held-out limit", image },
    { axis: logAxis("Flux ratio", logExtent(image.values, 1)), top: DELTA_MAG, scheme: "viridis" },
  ];
  const cutoffs: [ImagePanel, ColourScale] = [
    { ...panel, heading: "Best cutoff", image: cutoff },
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
      `Limits are computed at the small rings alone, and interpolated in separation and angle between them. The map is blank far from any, and beside one that has no limit. Angles turn from +column (x) towards +row (y). ${describeAssumptions(map.items)}`.trim(),
    data: () => tableOf(map.items, BEST_COLUMNS),
    draw: (canvas) => drawMap(canvas, map),
  };
}
