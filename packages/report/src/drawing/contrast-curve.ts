import type { Target } from "@fluxfloor/contracts";
import { formatPercent } from "../numbers.ts";
import {
  DELTA_MAG,
  extentOf,
  linearAxis,
  logAxis,
  logExtent,
  masAxis,
  withMinorTicks,
} from "./axes.ts";
import type { Tip } from "./chart.ts";
import type { Canvas } from "./figure.ts";
import { drawLines, heightsOf, type LineChart } from "./lines.ts";

export interface ContrastChart extends Pick<LineChart, "lines" | "marks" | "behind" | "legend"> {
  /** Null where the lines do not share one. */
  target: Target | null;
  masPerLambdaD?: number | null;
  /** Flux ratios beside the lines' own that must be in view. */
  reach?: (number | null)[];
  /** Places that `marks` draws. The axes take them in, and the pointer shows their text. */
  points?: Tip[];
}

/** Lines of flux ratio against separation in λ/D, with second axes in Δmag and, if known, mas. */
export function drawContrastCurve(
  canvas: Canvas,
  { target, masPerLambdaD, reach = [], points = [], ...chart }: ContrastChart,
): SVGElement {
  const [inner, outer] = extentOf(
    [...chart.lines.flatMap((line) => line.points), ...points].map(({ x }) => x),
    [0, 1],
  );
  const room = Math.max(0.25, (outer - inner) / 30);
  const rates = target && `TPR ${formatPercent(target.tpr)} at FPR ${formatPercent(target.fpr)}`;
  return drawLines(canvas, {
    ...chart,
    tips: points,
    x: withMinorTicks(linearAxis("Separation (λ/D)", [Math.max(inner - room, 0), outer + room])),
    y: logAxis(
      rates ? `Flux ratio for ${rates}` : "Detection limit (flux ratio)",
      logExtent([...heightsOf(chart.lines), ...reach, ...points.map(({ y }) => y)]),
    ),
    top: masPerLambdaD ? masAxis(masPerLambdaD) : undefined,
    right: DELTA_MAG,
    height: Math.min(Math.max(canvas.width * 0.45, 300), 400),
  });
}
