import {
  type Best,
  fieldErrors,
  type Image,
  type InstrumentSummary,
  type Position,
  type SensitivityMap,
} from "@fluxfloor/contracts";
import { positionOfPixel } from "../instrument/positions.ts";

/** Limits further apart than these, in λ/D and in degrees, say nothing of what lies between. */
const WIDEST_STEP = 2;
const WIDEST_TURN = 120;
/** How far a limit is carried where it has no neighbour, in λ/D: in separation, and round its ring. */
const MARGIN = 0.25;
const ARC = 0.5;

/** The limits that a place is interpolated from. Their weights add up to 1. */
type Blend = { cell: Best; weight: number }[];

interface Knot {
  at: number;
  blend: Blend;
}

function scaled(blend: Blend, share: number): Blend {
  return share > 0 ? blend.map(({ cell, weight }) => ({ cell, weight: weight * share })) : [];
}

/** Linear between knots up to `widest` apart, else the nearest within `reach`. `knots` rise. */
function blendAt(knots: Knot[], at: number, widest: number, reach: number): Blend {
  const below = knots.findLast((knot) => knot.at <= at);
  const above = knots.find((knot) => knot.at > at);
  const [down, up] = [at - (below?.at ?? -Infinity), (above?.at ?? Infinity) - at];
  if (below && above && down + up <= widest * (1 + 1e-6)) {
    const share = down / (down + up);
    return [...scaled(below.blend, 1 - share), ...scaled(above.blend, share)];
  }
  return (Math.min(down, up) <= reach && (down <= up ? below : above)?.blend) || [];
}

function wrapDeg(angleDeg: number): number {
  return ((angleDeg % 360) + 360) % 360;
}

/** One separation's limits at any angle. */
function ringOf(cells: Best[], arc: number): (angleDeg: number) => Knot {
  const [{ separation }] = cells;
  const knots = [-360, 0, 360]
    .flatMap((turn) =>
      cells.map((cell) => ({ at: wrapDeg(cell.angleDeg) + turn, blend: [{ cell, weight: 1 }] })),
    )
    .sort((a, b) => a.at - b.at);
  const gaps = cells.map((_, i) => knots[i + 1].at - knots[i].at).sort((a, b) => a - b);
  // A gap far wider than the rest lies outside the dark hole, as between a bow tie's lobes.
  const widest = Math.min(WIDEST_TURN, 2 * gaps[Math.floor(gaps.length / 2)]);
  const reach = (180 * arc) / (Math.PI * separation);
  return (angleDeg) => ({
    at: separation,
    blend: blendAt(knots, wrapDeg(angleDeg), widest, reach),
  });
}

function interpolator(cells: Best[], pixelsPerLambdaD: number): (position: Position) => Blend {
  const margin = Math.max(MARGIN, 0.75 / pixelsPerLambdaD);
  const groups = new Map<string, Best[]>();
  for (const cell of cells.toSorted((a, b) => a.separation - b.separation)) {
    const key = cell.separation.toFixed(3);
    groups.set(key, [...(groups.get(key) ?? []), cell]);
  }
  const rings = [...groups.values()].map((ring) => ringOf(ring, Math.max(ARC, margin)));
  return ({ separation, angleDeg }) => {
    const knots = rings.map((ring) => ring(angleDeg)).filter(({ blend }) => blend.length > 0);
    return blendAt(knots, separation, WIDEST_STEP, margin);
  };
}

/** In the log. Null beside a position that has no limit, which must not take its neighbours'. */
function limitOf(blend: Blend, field: "fluxRatio" | "heldOutFluxRatio"): number | null {
  const product = blend.reduce((all, { cell, weight }) => all * (cell[field] ?? 0) ** weight, 1);
  return blend.length > 0 && product > 0 ? product : null;
}

function cutoffOf(blend: Blend): number | null {
  if (limitOf(blend, "fluxRatio") === null) return null;
  return blend.reduce((a, b) => (b.weight > a.weight ? b : a)).cell.cutoff;
}

/** One detector's limits at each position, also interpolated in separation and angle onto pixels. */
export function sensitivityMap(
  best: Best[],
  summary: InstrumentSummary,
  detector: string,
): SensitivityMap {
  const items = best.filter((cell) => cell.detector === detector);
  if (items.length === 0) {
    const names = [...new Set(best.map((cell) => cell.detector))].join(", ");
    const message = `there are no limits of "${detector}". Choose from: ${names}.`;
    throw fieldErrors("invalid-request", [{ path: "detector", message }]);
  }
  const { height, width, center, pixelsPerLambdaD } = summary;
  const blendOf = interpolator(items, pixelsPerLambdaD);
  const blends = Array.from({ length: height * width }, (_, pixel) =>
    blendOf(positionOfPixel(summary, pixel)),
  );
  const paint = (value: (blend: Blend) => number | null): Image => {
    return { height, width, center, pixelsPerLambdaD, values: blends.map(value) };
  };
  return {
    detector,
    items,
    fluxRatio: paint((blend) => limitOf(blend, "fluxRatio")),
    cutoff: paint(cutoffOf),
    heldOutFluxRatio: paint((blend) => limitOf(blend, "heldOutFluxRatio")),
  };
}
