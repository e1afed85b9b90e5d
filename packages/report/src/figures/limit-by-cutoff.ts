import type { Limit, Position, ProjectionDetector, Spec } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { atPosition, LIMIT_COLUMNS, lowest, projectionsOf, rawLimitFor } from "../cells.ts";
import { tableOf } from "../csv.ts";
import {
  cutoffAxis,
  type Domain,
  extentOf,
  logAxis,
  logExtent,
  ZERO_CUTOFF,
} from "../drawing/axes.ts";
import { drawChart } from "../drawing/chart.ts";
import { GREY, INK, seriesStyle } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import type { LegendEntry } from "../drawing/legend.ts";
import { fileStem } from "../file-names.ts";
import { formatInterval, formatLimit, formatPosition } from "../numbers.ts";

interface Curve {
  name: string;
  limits: Limit[];
}

/** A limit with no cutoff, drawn right across. */
interface Level {
  limit: Limit;
  colour: string;
  dash: string;
}

/** How far above the raw line and the best limits the axis may reach. Limits soar at high cutoffs. */
const HEADROOM = 20;
/** A longer curve has about this many markers, evenly spread. Its line has every cutoff. */
const MOST_MARKERS = 40;
/** With pooled σ, cutoff 0 equals raw but for rounding, which must not mark it as worse. */
const ROUNDING = 1.001;

const placeOf = ({ cutoff }: Limit): number => cutoff || ZERO_CUTOFF;

function domainOf(curves: Curve[], levels: Level[]): Domain {
  const all = [...curves.flatMap(({ limits }) => limits), ...levels.map(({ limit }) => limit)];
  const [bottom, top] = logExtent(
    all.flatMap(({ low, fluxRatio, high }) => [low, fluxRatio, high]),
    1.2,
  );
  const anchors = [
    ...curves.map(({ limits }) => lowest(limits)),
    ...levels.map(({ limit }) => limit),
  ];
  const [, highest] = extentOf(
    anchors.map((limit) => limit?.fluxRatio ?? null),
    [top, top],
  );
  return [bottom, Math.min(top, highest * HEADROOM)];
}

function markedLimits(limits: Limit[]): Limit[] {
  if (limits.length <= MOST_MARKERS) return limits;
  const step = (placeOf(limits[limits.length - 1]) / ZERO_CUTOFF) ** (1 / MOST_MARKERS);
  const best = lowest(limits);
  let next = 0;
  return limits.filter((limit) => {
    if (placeOf(limit) < next) return limit === best;
    next = placeOf(limit) * step;
    return true;
  });
}

function curveMarks(
  limits: Limit[],
  index: number,
  raw: number,
  [bottom, top]: Domain,
): Plot.Markish {
  const { colour, dash } = seriesStyle(index);
  const x = placeOf;
  const positive = limits.filter(({ cutoff }) => cutoff !== 0);
  const band = {
    x,
    y1: ({ fluxRatio, low }: Limit): number | null => fluxRatio && Math.min(low ?? bottom, top),
    y2: ({ fluxRatio, high }: Limit): number | null => fluxRatio && Math.min(high ?? top, top),
  };
  const alone = positive.length === 1 ? limits : limits.filter(({ cutoff }) => cutoff === 0);
  return [
    Plot.areaY(positive, { ...band, fill: colour, fillOpacity: 0.22 }),
    Plot.ruleX(alone, { ...band, stroke: colour, strokeOpacity: 0.25, strokeWidth: 8 }),
    Plot.line(positive, { x, y: "fluxRatio", stroke: colour, strokeDasharray: dash, clip: true }),
    Plot.dot(markedLimits(limits), {
      x,
      y: ({ fluxRatio }: Limit) => Math.min(fluxRatio ?? top, top),
      symbol: ({ fluxRatio }: Limit) =>
        fluxRatio === null ? "times" : fluxRatio > Math.min(raw, top) ? "triangle" : "circle",
      fill: ({ pastRank }: Limit) => (pastRank ? "none" : colour),
      stroke: colour,
      strokeWidth: 1.25,
      r: 3.2,
      className: "limits",
    }),
  ];
}

function levelMarks({ limit, colour, dash }: Level, [left, right]: Domain): Plot.Markish {
  const band = { x1: left, x2: right, y1: "low", y2: "high", clip: true };
  return [
    Plot.rect([limit], { ...band, fill: colour, fillOpacity: 0.08 }),
    Plot.ruleY([limit], {
      y: "fluxRatio",
      stroke: colour,
      strokeDasharray: dash,
      strokeWidth: 1.5,
      className: "level",
    }),
  ];
}

function symbolLegend(limits: Limit[], raw: number, top: number): LegendEntry[] {
  const over = (level: number): boolean => limits.some(({ fluxRatio }) => (fluxRatio ?? 0) > level);
  const entries: (LegendEntry | false)[] = [
    over(Math.min(raw, top)) && {
      label: raw < top ? "worse than raw" : "off the top",
      colour: GREY,
      shape: "triangle",
    },
    limits.some(({ pastRank }) => pastRank) && {
      label: "past the rank",
      colour: GREY,
      shape: "dot",
      opacity: 0,
    },
    limits.some(({ fluxRatio }) => fluxRatio === null) && {
      label: "no limit",
      colour: GREY,
      shape: "cross",
    },
  ];
  return entries.filter((entry) => entry !== false);
}

function draw(
  canvas: Canvas,
  curves: Curve[],
  levels: Level[],
  rawLimit: Limit | undefined,
): SVGElement {
  const limits = curves.flatMap((curve) => curve.limits);
  const raw = (rawLimit?.fluxRatio ?? Number.POSITIVE_INFINITY) * ROUNDING;
  const domain = domainOf(curves, levels);
  const x = cutoffAxis(extentOf(limits.map(placeOf), [1, 1])[1]);
  return drawChart(canvas, {
    x,
    y: logAxis("Detection limit (flux ratio)", domain),
    height: Math.min(Math.max(canvas.width * 0.45, 240), 340),
    marks: [
      Plot.ruleX([Math.sqrt(ZERO_CUTOFF)], { strokeOpacity: 0.4, strokeDasharray: "1 3" }),
      levels.map((level) => levelMarks(level, x.domain)),
      curves.map((curve, index) => curveMarks(curve.limits, index, raw, domain)),
    ],
    legend: [
      ...curves.map(({ name }, index) => ({ label: name, ...seriesStyle(index) })),
      ...levels.map(({ limit, colour, dash }) => ({
        label: limit.fluxRatio === null ? `${limit.detector}: no limit` : limit.detector,
        colour,
        dash,
      })),
      ...symbolLegend(limits, raw, domain[1]),
    ],
    tips: limits.map((limit) => ({
      x: placeOf(limit),
      y: Math.min(limit.fluxRatio ?? domain[1], domain[1]),
      text: `${limit.detector}, cutoff ${limit.cutoff}\n${formatLimit(limit)}\n95%: ${formatInterval(limit)}`,
    })),
  });
}

function figureOf(
  spec: Spec,
  detectors: ProjectionDetector[],
  here: Limit[],
  position: Position,
): Figure {
  const { uncertainty } = detectors[0];
  const of = (name: string): Limit[] => here.filter(({ detector }) => detector === name);
  const curves = detectors.map(({ name }) => ({
    name,
    limits: of(name).sort((a, b) => placeOf(a) - placeOf(b)),
  }));
  const raw = rawLimitFor(spec, detectors[0], here);
  const others = spec.detectors
    .filter(
      (other) =>
        !("cutoffs" in other) && (!("uncertainty" in other) || other.uncertainty === uncertainty),
    )
    .flatMap(({ name }) => (name === raw?.detector ? [] : of(name)));
  const levels = [
    ...(raw ? [{ limit: raw, colour: INK, dash: "7 4" }] : []),
    ...others.map((limit, index) => ({
      limit,
      colour: seriesStyle(curves.length + index).colour,
      dash: "2 3",
    })),
  ];
  return {
    stem: fileStem("limit-by-cutoff", uncertainty, position.separation, position.angleDeg),
    title: `Limit against cutoff at ${formatPosition(position)}, ${uncertainty} σ`,
    caption:
      "Lower is better. Bands are 95% intervals, and level lines are detectors that have no cutoff. Cutoff 0 stands left of the log axis; markers on the top edge lie above it. Past a response's rank the basis is a convention.",
    data: () =>
      tableOf(
        [...curves.flatMap(({ limits }) => limits), ...levels.map(({ limit }) => limit)],
        LIMIT_COLUMNS,
      ),
    draw: (canvas) => draw(canvas, curves, levels, raw),
  };
}

/** A figure for each kind of σ that the projections use, since each has its own raw line. */
export function limitByCutoffFigures(spec: Spec, limits: Limit[], position: Position): Figure[] {
  const here = atPosition(limits, position);
  return ["per-observable", "pooled"]
    .map((kind) => projectionsOf(spec).filter(({ uncertainty }) => uncertainty === kind))
    .filter((detectors) => detectors.length > 0)
    .map((detectors) => figureOf(spec, detectors, here, position));
}
