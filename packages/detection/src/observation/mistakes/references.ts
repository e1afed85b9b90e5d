// Reference frames that are mirrored or turned, or that are not of the target's speckles at all.
import type { Warning } from "@fluxfloor/contracts";
import { type Matrix, tabulate } from "@fluxfloor/linalg";
import { valueAt } from "../alignment/images.ts";
import { LARGEST_SHIFT } from "../alignment/registration.ts";
import { type Alignment, register } from "../alignment/shifts.ts";

/** Where a pixel of the target, as rows and columns from the star, would lie in the references. */
const ORIENTATIONS: Record<string, (y: number, x: number) => number[]> = {
  "flipped upside down": (y, x) => [-y, x],
  "flipped left to right": (y, x) => [y, -x],
  "turned by 180°": (y, x) => [-y, -x],
  "turned by 90°, from +column towards +row": (y, x) => [x, -y],
  "turned by 90°, from +row towards +column": (y, x) => [-x, y],
  transposed: (y, x) => [x, y],
  "transposed and turned by 180°": (y, x) => [-x, -y],
};

/** Another orientation is named if it leaves at most this share of what the given one leaves. */
const MUCH_BETTER = 0.5;
/** Phase errors alone make speckles that look the same at 180°, so orientations may tie. */
const TIED = 1.2;
/** Correlations: of two images of the same speckles, and of two that share none. */
const [ALIKE, UNLIKE] = [0.8, 0.3];

export function referenceWarnings({ compared, target, reference }: Alignment): Warning[] {
  if (!reference) return [];
  const given = register(reference.image, target.image, compared);
  const [row, column] = compared.center;
  const restored = (place: (y: number, x: number) => number[]): Matrix =>
    tabulate(compared.height, compared.width, (i, j) => {
      const [y, x] = place(i - row, j - column);
      return valueAt(reference.image, Math.round(row + y), Math.round(column + x));
    });
  const others = Object.entries(ORIENTATIONS)
    .map(([name, place]) => ({ name, ...register(restored(place), target.image, compared) }))
    .filter(({ misfit }) => misfit < MUCH_BETTER * given.misfit)
    .sort((a, b) => a.misfit - b.misfit);
  if (others.length > 0) {
    const [{ misfit }] = others;
    const names = others.filter((each) => each.misfit < TIED * misfit).map(({ name }) => name);
    const message = `The reference frames seem to be ${names.join(" or ")} against the target's: with that undone, they leave ${(given.misfit / misfit).toPrecision(2)} times less of the speckles. Save both stars' frames in the same orientation.`;
    return [{ code: "reference-flipped", message }];
  }
  const steadiness = [target, reference].map((star) => star.steadiness).filter(Number.isFinite);
  if (given.correlation > UNLIKE || steadiness.length === 0) return [];
  if (steadiness.some((each) => each < ALIKE)) return [];
  const message = `The reference frames do not show the target's speckles (their correlation is ${given.correlation.toFixed(2)}), so they subtract little. Check that both stars have the same mask, filter and orientation, and lie within ${LARGEST_SHIFT} pixels of each other.`;
  return [{ code: "reference-unlike", message }];
}
