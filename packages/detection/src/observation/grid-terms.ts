// The terms at every node of the grid: exactly where that is cheap, and otherwise by correlation.
import type { Matrix } from "@fluxfloor/linalg";
import { once } from "../math/once.ts";
import { extent } from "../math/select.ts";
import { correlationOf } from "./correlation.ts";
import { exactTerms, type Field, productsOf } from "./field.ts";
import type { Templates, Terms, Weighing } from "./subtraction.ts";
import { interpolate } from "./templates.ts";

export interface GridWeighing extends Weighing {
  pixelWeights?(): Matrix;
  /** b at the nodes, where an earlier pass found it. */
  b?: Float64Array;
}

/** Nodes × rolls × pixels. Placing a PSF at every node of a larger search would take many seconds. */
export const MOST_EXACT = 3e8;
/** In λ/D: the least gap between the rings on which b is exact, and the grid's reach past the pixels. */
const [RING_GAP, BORDER] = [1 / 3, 1.2];
const RING_PROBES = 5;

/** Close together at the dark hole's edges, where the high pass changes a PSF most. */
function ringsBetween(inner: number, outer: number): number[] {
  const rings = [];
  for (let at = inner + RING_GAP; at < outer; ) {
    rings.push(at);
    at += Math.max(RING_GAP, 0.35 * (Math.min(at - inner, outer - at) - BORDER));
  }
  return rings;
}

/**
 * b from `squares`, which is b without the high pass and the starlight's fit. What those take away
 * changes mostly with separation, so it is measured at a few nodes of each of some rings.
 */
function calibratedNorms(field: Field, squares: Float64Array, weighing: Weighing): Float64Array {
  const { positions } = field.grid;
  const separations = Float64Array.from(positions, ({ separation }) => separation);
  const ratios = ringsBetween(...extent(separations)).flatMap((ring, index) => {
    const near: number[] = [];
    for (let i = 0; i < separations.length; i++) {
      if (Math.abs(separations[i] - ring) < RING_GAP / 4) near.push(i);
    }
    const most = near.reduce((largest, i) => Math.max(largest, squares[i]), 0);
    const lit = near
      .filter((i) => squares[i] > most / 3)
      .sort((i, j) => positions[i].angleDeg - positions[j].angleDeg);
    if (lit.length === 0) return [];
    const probes = Array.from(
      { length: RING_PROBES },
      (_, k) => lit[Math.floor((lit.length * (k + (index % 2) / 2)) / RING_PROBES)],
    );
    const at = probes.map((i) => positions[i]);
    const [{ b }] = exactTerms(field, at, [weighing]);
    return [[ring, b.reduce((x, y) => x + y) / probes.reduce((sum, i) => sum + squares[i], 0)]];
  });
  return squares.map((value, i) => Math.max(0, value) * interpolate(ratios, separations[i]));
}

export type GridTerms = (
  weighings: GridWeighing[],
  onProgress?: (fraction: number) => void,
) => Terms[];

export function gridTerms(field: Field): GridTerms {
  const { grid, rolls, geometry, psfs } = field;
  const isLarge = grid.nodes.length * rolls.length * geometry.pixels.length > MOST_EXACT;
  const correlation = once(() => correlationOf(field, psfs.reach ?? 0));
  const needsPlacing = ({ b, pixelWeights }: GridWeighing): boolean =>
    psfs.reach === null || !(b || (isLarge && pixelWeights));
  const alone = ({ residuals }: Weighing, templates: Templates): Terms => {
    const a = productsOf(rolls, templates, residuals());
    return { a, b: a };
  };
  return (weighings, onProgress) => {
    const placed = weighings.filter(needsPlacing);
    const wanted = placed.map((each) =>
      each.b ? { terms: (templates: Templates) => alone(each, templates) } : each,
    );
    const exact = exactTerms(field, grid.positions, wanted, onProgress);
    return weighings.map((weighing) => {
      const { residuals, b, pixelWeights } = weighing;
      const own: Terms | undefined = exact[placed.indexOf(weighing)];
      const squares = (): Float64Array => correlation().squares(pixelWeights?.() as Matrix);
      return {
        a: own?.a ?? correlation().products(field.transposed(residuals())),
        b: b ?? own?.b ?? calibratedNorms(field, squares(), weighing),
      };
    });
  };
}
