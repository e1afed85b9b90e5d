import type { Best, Limit, LimitsDocument, ProjectionDetector, Spec } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import {
  atPosition,
  BEST_COLUMNS,
  cellKey,
  detectorNames,
  lowest,
  projectionsOf,
  rawLimitFor,
} from "../cells.ts";
import { tableOf } from "../csv.ts";
import {
  cutoffAxis,
  DELTA_MAG,
  type Domain,
  extentOf,
  logAxis,
  logExtent,
  ZERO_CUTOFF,
} from "../drawing/axes.ts";
import { drawChart } from "../drawing/chart.ts";
import { GREY, type SeriesStyle, styleAmong } from "../drawing/colours.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import type { LegendEntry } from "../drawing/legend.ts";
import { fileStem, placeStem } from "../file-names.ts";
import { formatInterval, formatLimit, formatPosition, type Place } from "../numbers.ts";
import { heldOutMarks } from "./held-out-mark.ts";

interface Curve extends SeriesStyle {
  name: string;
  limits: Limit[];
  best: Best[];
}

/** A limit with no cutoff, drawn right across. */
interface Level extends SeriesStyle {
  limit: Limit;
}

/** How far above the raw line and the best limits the axis may reach. Limits soar at high cutoffs. */
const HEADROOM = 20;
/** A longer curve has about this many markers, evenly spread. Its line has every cutoff. */
const MOST_MARKERS = 40;
/** With pooled σ, cutoff 0 equals raw but for rounding, which must not mark it as worse. */
const ROUNDING = 1.001;

const placeOf = ({ cutoff }: Limit): number => cutoff || ZERO_CUTOFF;

function domainOf(curves: Curve[], levels: Level[], reach: (number | null)[]): Domain {
  const all = [...curves.flatMap(({ limits }) => limits), ...levels.map(({ limit }) => limit)];
  const [bottom, top] = logExtent(
    [...all.flatMap(({ low, fluxRatio, high }) => [low, fluxRatio, high]), ...reach],
    1.2,
  );
  const anchors = [
    ...curves.map(({ limits }) => lowest(limits)),
    ...levels.map(({ limit }) => limit),
  ];
  const [, highest] = extentOf(
    [...anchors.map((limit) => limit?.fluxRatio ?? null), ...reach],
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
  { limits, colour, dash }: Curve,
  raw: number,
  [bottom, top]: Domain,
): Plot.Markish {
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
    Plot.line(positive, {
      x,
      y: "fluxRatio",
      stroke: colour,
      strokeDasharray: dash,
      strokeLinecap: "butt",
      strokeWidth: 1.8,
      clip: true,
    }),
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

function symbolLegend(limits: Limit[], raw: number, top: number, rawName?: string): LegendEntry[] {
  const over = (level: number): boolean => limits.some(({ fluxRatio }) => (fluxRatio ?? 0) > level);
  const entries: (LegendEntry | false)[] = [
    over(Math.min(raw, top)) && {
      label: raw < top ? `worse than ${rawName}` : "off the top",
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
  const heldOut = heldOutMarks(
    curves.flatMap(({ best, colour }) => best.map((limit) => ({ ...limit, colour }))),
  );
  const domain = domainOf(curves, levels, heldOut.heights);
  const x = cutoffAxis(extentOf(limits.map(placeOf), [1, 1])[1]);
  return drawChart(canvas, {
    x,
    y: logAxis("Detection limit (flux ratio)", domain),
    right: DELTA_MAG,
    height: Math.min(Math.max(canvas.width * 0.45, 240), 340),
    marks: [
      Plot.ruleX([Math.sqrt(ZERO_CUTOFF)], { strokeOpacity: 0.4, strokeDasharray: "1 3" }),
      levels.map((level) => levelMarks(level, x.domain)),
      curves.map((curve) => curveMarks(curve, raw, domain)),
      heldOut.marks,
    ],
    legend: [
      ...curves.map(({ name, colour, dash }) => ({
        label: name,
        colour,
        dash,
        symbol: "circle" as const,
      })),
      ...levels.map(({ limit, colour, dash }) => ({
        label: limit.fluxRatio === null ? `${limit.detector}: no limit` : limit.detector,
        colour,
        dash,
      })),
      ...heldOut.legend,
      ...symbolLegend(limits, raw, domain[1], rawLimit?.detector),
    ],
    tips: limits.map((limit) => ({
      x: placeOf(limit),
      y: Math.min(limit.fluxRatio ?? domain[1], domain[1]),
      text: `${limit.detector}, cutoff ${limit.cutoff}\n${formatLimit(limit)}\n95%: ${formatInterval(limit)}`,
    })),
  });
}

type Results = Pick<LimitsDocument, "limits" | "best">;

function figureOf(
  spec: Spec,
  detectors: ProjectionDetector[],
  { limits: here, best }: Results,
  position: Place,
): Figure {
  const styleOf = (name: string): SeriesStyle => styleAmong(detectorNames(spec), name);
  const { uncertainty } = detectors[0];
  const of = (name: string): Limit[] => here.filter(({ detector }) => detector === name);
  const curves = detectors.map(({ name }) => ({
    name,
    limits: of(name).sort((a, b) => placeOf(a) - placeOf(b)),
    best: best.filter(({ detector }) => detector === name),
    ...styleOf(name),
  }));
  const raw = rawLimitFor(spec, detectors[0], here);
  const others = spec.detectors
    .filter(
      (other) =>
        !("cutoffs" in other) && (!("uncertainty" in other) || other.uncertainty === uncertainty),
    )
    .flatMap(({ name }) => (name === raw?.detector ? [] : of(name)));
  const levels = [...(raw ? [raw] : []), ...others].map((limit) => ({
    limit,
    ...styleOf(limit.detector),
  }));
  return {
    stem: fileStem("limit-by-cutoff", uncertainty, ...placeStem(position)),
    title: `Limit against cutoff at ${formatPosition(position)}, ${uncertainty} σ`,
    caption:
      "Lower is better. Diamonds are held-out limits, drawn at the best cutoff. Bands and bars are 95% intervals, and level lines are detectors that have no cutoff. Cutoff 0 stands left of the log axis; markers on the top edge lie above it. Past a response's rank the basis is a convention.",
    data: () =>
      tableOf(
        [...curves.flatMap(({ limits }) => limits), ...levels.map(({ limit }) => limit)].map(
          (limit): Partial<Best> => best.find((cell) => cellKey(cell) === cellKey(limit)) ?? limit,
        ),
        BEST_COLUMNS,
      ),
    draw: (canvas) => draw(canvas, curves, levels, raw),
  };
}

/** A figure for each kind of σ that the projections use, since each has its own raw line. */
export function limitByCutoffFigures(
  spec: Spec,
  { limits, best }: Results,
  position: Place,
): Figure[] {
  const here = { limits: atPosition(limits, position), best: atPosition(best, position) };
  return ["per-observable", "pooled"]
    .map((kind) => projectionsOf(spec).filter(({ uncertainty }) => uncertainty === kind))
    .filter((detectors) => detectors.length > 0)
    .map((detectors) => figureOf(spec, detectors, here, position));
}
