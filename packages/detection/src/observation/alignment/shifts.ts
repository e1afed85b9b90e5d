// Each frame's shift from the others (observations.md, "Alignment").
import type { ObservedFrame } from "@fluxfloor/contracts";
import { type Matrix, matrixOf, tabulate } from "@fluxfloor/linalg";
import { median } from "../../math/select.ts";
import { type Geometry, geometryOf, pointOf } from "../geometry.ts";
import { indicesOf } from "../rolls.ts";
import { meanImage, shifted, valueAt } from "./images.ts";
import { LARGEST_SHIFT, type Registration, registrations, wholeShifts } from "./registration.ts";

/** The mean of one star's frames, on the box of the pixels that are compared. */
export interface StarImage {
  image: Matrix;
  /** The median correlation of its other frames with its first. NaN for a single frame. */
  steadiness: number;
}

export interface Alignment {
  /** Of each frame. Null where its speckles are too faint to place it. */
  shifts: (Pick<Registration, "shift" | "error"> | null)[];
  compared: Geometry;
  target: StarImage;
  reference?: StarImage;
}

/** Those nearest the star, where speckles are brightest. More would add time and no precision. */
const MOST_PIXELS = 2500;
/** In pixels. */
const [LARGEST_ERROR, SAME_CENTER] = [0.25, 0.001];

function innermost(box: Geometry): Geometry {
  const radiusOf = (p: number): number =>
    Math.hypot(...pointOf(p, box.width).map((at, axis) => at - box.center[axis]));
  const radii = Float64Array.from(box.pixels, radiusOf);
  const furthest = radii.toSorted()[Math.min(radii.length, MOST_PIXELS) - 1];
  const pixels = box.pixels.filter((_, i) => radii[i] <= furthest);
  return geometryOf(
    Array.from(pixels, (p) => pointOf(p, box.width)),
    box,
    LARGEST_SHIFT + 1,
  );
}

/** An image's shift from a template, and their correlation at the nearest whole shift. */
export function register(
  image: Matrix,
  template: Matrix,
  compared: Geometry,
): Registration & { correlation: number } {
  const { shift, correlation } = wholeShifts(template, compared)(image);
  return { ...registrations(template, compared)(image, shift), correlation };
}

/** Whole shifts from the first frame make a sharp mean, against which each frame is then fitted. */
function ofOneStar(images: Matrix[], compared: Geometry): StarImage & { found: Registration[] } {
  const whole = images.map(wholeShifts(images[0], compared));
  const image = meanImage(
    images.map((each, t) =>
      shifted(
        each,
        whole[t].shift.map((by) => -by),
      ),
    ),
  );
  const fit = registrations(image, compared);
  return {
    image,
    steadiness: median(Float64Array.from(whole.slice(1), ({ correlation }) => correlation)),
    found: images.map((each, t) => fit(each, whole[t].shift)),
  };
}

/** `images` lie in `box`. The median of the first half of the target's frames has a shift of 0. */
function measureShifts(box: Geometry, images: Matrix[], table: ObservedFrame[]): Alignment {
  const compared = innermost(box);
  const [top, left] = compared.origin;
  const cropped = (t: number): Matrix =>
    tabulate(compared.height, compared.width, (y, x) => valueAt(images[t], y + top, x + left));
  const [science, references] = [indicesOf(table, "target"), indicesOf(table, "reference")];
  const target = ofOneStar(science.map(cropped), compared);
  const reference =
    references.length > 0 ? ofOneStar(references.map(cropped), compared) : undefined;
  const isPlaced = ({ error }: Registration): boolean => error < LARGEST_ERROR;
  const early = target.found.slice(0, Math.ceil(science.length / 2)).filter(isPlaced);
  const zero = [0, 1].map(
    (axis) => median(Float64Array.from(early, ({ shift }) => shift[axis])) || 0,
  );

  const shifts: Alignment["shifts"] = table.map(() => null);
  for (const [i, own] of target.found.entries()) {
    const shift = own.shift.map((by, axis) => by - zero[axis]);
    if (isPlaced(own)) shifts[science[i]] = { shift, error: own.error };
  }
  const stars = reference && register(reference.image, target.image, compared);
  for (const [i, own] of reference?.found.entries() ?? []) {
    if (!(stars && isPlaced(stars))) break;
    // A frame that is too faint by itself still lies with the rest of its star's.
    const { shift, error } = isPlaced(own) ? own : { shift: [0, 0], error: 0 };
    shifts[references[i]] = {
      shift: shift.map((by, axis) => by + stars.shift[axis] - zero[axis]),
      error: Math.hypot(error, stars.error),
    };
  }
  return { shifts, compared, target, reference };
}

/**
 * Measures the shifts that the stated centres leave, and moves the cutouts in place: by the part of a
 * pixel between each frame's centre and the box's, and with `align` by the measured shift too.
 */
export function alignCutouts(
  { images, ...box }: Geometry & { images: Float64Array[] },
  table: ObservedFrame[],
  align: boolean,
): Alignment {
  const stated = table.map(({ center }) =>
    center.map((at, axis) => {
      const apart = at - box.center[axis];
      return Math.abs(apart - Math.round(apart)) < SAME_CENTER ? 0 : apart - Math.round(apart);
    }),
  );
  const movedBack = (t: number, shift: number[]): Matrix => {
    const image = matrixOf(box.height, box.width, images[t]);
    return shift.some(Boolean)
      ? shifted(
          image,
          shift.map((by) => -by),
        )
      : image;
  };
  const centered = stated.map((shift, t) => movedBack(t, shift));
  const alignment = measureShifts(box, centered, table);
  for (const [t, found] of alignment.shifts.entries()) {
    const whole = found?.shift.map((by, axis) => by + stated[t][axis]);
    images[t] = (align && whole ? movedBack(t, whole) : centered[t]).data;
  }
  return alignment;
}
