import {
  type Best,
  type ContrastPoint,
  FluxfloorError,
  type Image,
  type InstrumentSummary,
  type Position,
  type SensitivityMap,
} from "@fluxfloor/contracts";
import { distanceBetween, positionIndex } from "../instrument/positions.ts";
import { extent, median } from "../math/select.ts";

/** A missing limit ranks as the worst, so that leaving it out cannot flatter the curve. */
function ranked(values: (number | null)[]): Float64Array {
  return Float64Array.from(values, (value) => value ?? Infinity);
}

function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** Each detector's best limit against separation, over the angles there. */
export function contrastCurve(best: Best[]): ContrastPoint[] {
  return [...new Set(best.map(({ detector }) => detector))].flatMap((detector) => {
    const own = best.filter((cell) => cell.detector === detector);
    const separations = [...new Set(own.map(({ separation }) => separation))].sort((a, b) => a - b);
    return separations.map((separation) => {
      const ring = own.filter((cell) => cell.separation === separation);
      const limits = ranked(ring.map((cell) => cell.fluxRatio));
      const [lowest, highest] = extent(limits).map(finiteOrNull);
      return {
        detector,
        separation,
        angles: ring.length,
        fluxRatio: finiteOrNull(median(limits)),
        heldOutFluxRatio: finiteOrNull(median(ranked(ring.map((cell) => cell.heldOutFluxRatio)))),
        lowest,
        highest,
      };
    });
  });
}

/** How far beyond the innermost and outermost positions the map reaches, in λ/D. */
const MARGIN = 0.25;

/** For each pixel, the nearest of the instrument's positions, or null outside their annulus. */
function nearestPositions(summary: InstrumentSummary): (Position | null)[] {
  const { height, width, center, pixelsPerLambdaD, positions } = summary;
  const [inner, outer] = extent(Float64Array.from(positions, ({ separation }) => separation));
  const margin = Math.max(MARGIN, 0.75 / pixelsPerLambdaD);
  return Array.from({ length: height * width }, (_, pixel) => {
    const [y, x] = [Math.floor(pixel / width) - center[0], (pixel % width) - center[1]];
    const separation = Math.hypot(x, y) / pixelsPerLambdaD;
    if (separation < inner - margin || separation > outer + margin) return null;
    const here = { separation, angleDeg: (Math.atan2(y, x) * 180) / Math.PI };
    const distances = positions.map((position) => distanceBetween(position, here));
    return positions[distances.indexOf(Math.min(...distances))];
  });
}

/** One detector's best limit and cutoff at each position, also painted on the frame's pixels. */
export function sensitivityMap(
  best: Best[],
  summary: InstrumentSummary,
  detector: string,
): SensitivityMap {
  const items = best.filter((cell) => cell.detector === detector);
  if (items.length === 0) {
    const names = [...new Set(best.map((cell) => cell.detector))].join(", ");
    const message = `there are no limits of "${detector}". Choose from: ${names}.`;
    const errors = [{ path: "detector", message }];
    throw new FluxfloorError("invalid-request", `detector: ${message}`, errors);
  }
  const measured = new Map<Position | null, Best | undefined>(
    summary.positions.map((position) => [position, items[positionIndex(items, position)]]),
  );
  const cells = nearestPositions(summary).map((position) => measured.get(position));
  const { height, width, center, pixelsPerLambdaD } = summary;
  const paint = (field: "fluxRatio" | "cutoff"): Image => {
    const values = cells.map((cell) => (cell?.fluxRatio == null ? null : cell[field]));
    return { height, width, center, pixelsPerLambdaD, values };
  };
  return { detector, items, fluxRatio: paint("fluxRatio"), cutoff: paint("cutoff") };
}
