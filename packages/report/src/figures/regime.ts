import type { Regime } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { tableOf } from "../csv.ts";
import { linearAxis, logAxis, logExtent } from "../drawing/axes.ts";
import { INK } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import { drawLines } from "../drawing/lines.ts";
import { formatNumber } from "../numbers.ts";

function draw(canvas: Canvas, regime: Regime): SVGElement {
  const points = regime.curve
    .filter(({ totalRmsNm }) => totalRmsNm > 0)
    .map(({ totalRmsNm, quadraticShare }) => ({
      x: totalRmsNm,
      y: quadraticShare,
      tip: `${formatNumber(quadraticShare)} at ${formatNumber(totalRmsNm)} nm`,
    }));
  return drawLines(canvas, {
    x: logAxis(
      "Wavefront error (nm RMS)",
      logExtent([regime.totalRmsNm, ...points.map(({ x }) => x)], 1.1),
    ),
    y: linearAxis("Share of dark-hole pixels", [-0.02, 1.02]),
    lines: [{ name: "quadratic term the larger", points }],
    marks: [
      Plot.ruleY([0.5], { strokeDasharray: "5 3", strokeOpacity: 0.6 }),
      Plot.dot(regime.totalRmsNm > 0 ? [regime] : [], {
        x: "totalRmsNm",
        y: "quadraticShare",
        symbol: "diamond",
        fill: INK,
        r: 5.5,
      }),
    ],
    legend: [{ label: "this sweep", colour: INK, shape: "diamond" }],
  });
}

export function regimeFigure(regime: Regime): Figure {
  const half =
    regime.halfTotalRmsNm === null
      ? ""
      : ` The share is half at ${formatNumber(regime.halfTotalRmsNm)} nm.`;
  return {
    stem: "regime",
    title: `Regime: ${regime.regime}`,
    caption: `The share of dark-hole pixels where |C·z| > |2E|, as this sweep's wavefront error is scaled. The sweep itself is at ${formatNumber(regime.totalRmsNm)} nm RMS without overall piston.${half}`,
    data: () => tableOf(regime.curve, ["rmsNm", "quadraticShare", "totalRmsNm"]),
    draw: (canvas) => draw(canvas, regime),
  };
}
