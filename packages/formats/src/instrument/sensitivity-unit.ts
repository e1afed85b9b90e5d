import type { ImportOptions } from "@fluxfloor/contracts";
import { mapParts, type NumericArray } from "../array/numeric-array.ts";
import { invalid } from "./contents.ts";

type Unit = NonNullable<ImportOptions["sensitivityUnit"]>;

/**
 * A mode of 1 nm RMS moves 2π/λ of the pupil's field, so no pixel changes by much more than that,
 * in units of the unocculted peak. The largest sensitivity must lie in this range of that bound.
 * The nearest wrong unit, the radian, is off by λ/2π, or about 90 in visible light.
 */
const MOST_OF_BOUND = 10;
const LEAST_OF_BOUND = 1e-6;

function nanometresIn(wavelengthNm: number): Record<Unit, number> {
  return { nm: 1, rad: wavelengthNm / (2 * Math.PI), waves: wavelengthNm, um: 1e3, m: 1e9 };
}

function largestModulus({ data, imaginary }: NumericArray): number {
  let largest = 0;
  for (let i = 0; i < data.length; i++) {
    const square = data[i] ** 2 + (imaginary ? imaginary[i] ** 2 : 0);
    if (square > largest && Number.isFinite(data[i] + (imaginary?.[i] ?? 0))) largest = square;
  }
  return Math.sqrt(largest);
}

/** Converts to per nm, and refuses sensitivities that cannot be in the unit that is stated. */
export function toPerNanometre(
  stack: NumericArray,
  unit: Unit,
  wavelengthNm: number,
  fileName: string,
): NumericArray {
  const sizes = nanometresIn(wavelengthNm);
  const bound = (2 * Math.PI) / wavelengthNm;
  const largest = largestModulus(stack);
  if (largest === 0) {
    const message = "is zero or NaN everywhere. Save the change of field with each mode.";
    throw invalid(fileName, "sensitivity", message);
  }
  const fits = (size: number): boolean =>
    largest / size <= MOST_OF_BOUND * bound &&
    (size === 1 || largest / size >= LEAST_OF_BOUND * bound);
  if (!fits(sizes[unit])) {
    const likely = Object.entries(sizes).filter(([, size]) => fits(size));
    const names = likely.map(([name]) => (name === "m" ? "m (per metre)" : name)).join(" or ");
    throw invalid(
      fileName,
      "sensitivity",
      `reaches ${largest.toPrecision(3)}, which cannot be per ${unit}: the largest possible is ` +
        `about 2π/λ, or ${(bound * sizes[unit]).toPrecision(3)} per ${unit}. ` +
        (names
          ? `Set the option sensitivityUnit (--sensitivity-unit): the size fits ${names}.`
          : "No sensitivityUnit fits: divide the fields by the unocculted star's peak amplitude."),
    );
  }
  const size = sizes[unit];
  if (size === 1) return stack;
  return mapParts(stack, stack.shape, (part) =>
    new Float64Array(part).map((value) => value / size),
  );
}
