import { FluxfloorError } from "@fluxfloor/contracts";
import type { NamedArray } from "../array/named-array.ts";
import { describeShape, type NumericArray } from "../array/numeric-array.ts";

/** The arrays of a file, whatever its format. */
export interface Contents {
  fileName: string;
  arrays: NamedArray[];
}

/** What each required array is, for the message that asks for it. */
const MEANINGS = {
  field: "the complex nominal field, rows × columns (in FITS: FIELD_RE and FIELD_IM)",
  sensitivity:
    "the complex change of field with each mode, modes × rows × columns " +
    "(in FITS: SENSITIVITY_RE and SENSITIVITY_IM)",
  dark_hole: "an image that is non-zero inside the dark hole",
  psfs: "images of a companion at flux ratio 1, positions × rows × columns",
  psf_positions: "each PSF's separation in λ/D and angle in degrees, positions × 2",
  wavelength_nm: "the wavelength in nm (in FITS: the card WAVELEN)",
  pixels_per_lambda_d: "the pixels in one λ/D (in FITS: the card PIXPERLD)",
  center:
    "the star's row and column from 0, which are never guessed " +
    "(in FITS: the cards CRPIX2 and CRPIX1, from 1)",
};

export type RequiredName = keyof typeof MEANINGS | "intensity";

const MODEL_ARRAYS = ["field", "sensitivity"];

export const RESHAPE =
  "Its pixels look flat, as HCIPy keeps them. Save images: field.shaped, or in NumPy " +
  "array.reshape(-1, rows, columns) for a stack.";

export function invalid(fileName: string, name: string, message: string): FluxfloorError {
  return new FluxfloorError("invalid-instrument", `${fileName}: ${name} ${message}`, [
    { path: name, message },
  ]);
}

export function findNamed({ fileName, arrays }: Contents, name: string): NamedArray | undefined {
  const matches = arrays.filter((array) => array.name.toLowerCase() === name);
  if (matches.length > 1) {
    throw invalid(fileName, name, `is in the file ${matches.length} times. Keep one.`);
  }
  return matches[0];
}

/** An array by its name in any letter case, whole or as the parts `_re` and `_im`. */
export function findArray(contents: Contents, name: string): NumericArray | undefined {
  const [whole, re, im] = ["", "_re", "_im"].map((suffix) =>
    findNamed(contents, name + suffix)?.read(),
  );
  if (!re && !im) return whole;
  const refuse = (message: string): FluxfloorError => invalid(contents.fileName, name, message);
  if (whole) throw refuse(`is given both whole and as ${name}_re or ${name}_im. Keep one form.`);
  if (!re || !im) {
    throw refuse(`has only one of its parts. Add ${name}_${re ? "im" : "re"}, even if it is zero.`);
  }
  if (String(re.shape) !== String(im.shape) || re.imaginary || im.imaginary) {
    throw refuse(
      `has the parts ${name}_re (${describeShape(re.shape)}) and ${name}_im ` +
        `(${describeShape(im.shape)}). Save them as real arrays of one shape.`,
    );
  }
  return { shape: re.shape, data: re.data, imaginary: im.data };
}

function holds({ arrays }: Contents, name: string): boolean {
  return arrays.some((array) => array.name.toLowerCase().replace(/_(re|im)$/, "") === name);
}

/** A bench measures intensities, and has no model of the field. */
export function isFromBench(contents: Contents): boolean {
  return holds(contents, "intensity") && !MODEL_ARRAYS.some((name) => holds(contents, name));
}

/** Refuses a file that lacks arrays, and names them all. */
export function checkComplete(contents: Contents): void {
  const errors = Object.entries(MEANINGS)
    .filter(([name]) => !holds(contents, name))
    .filter(([name]) => !(isFromBench(contents) && MODEL_ARRAYS.includes(name)))
    .map(([path, meaning]) => ({ path, message: `is missing. Add it: ${meaning}.` }));
  if (errors.length === 0) return;
  const flat = ["dark_hole", "field"].find((name) => findArray(contents, name)?.shape.length === 1);
  if (flat) errors.push({ path: flat, message: `has one axis. ${RESHAPE}` });
  const names = contents.arrays.map((held) => held.name.slice(0, 40));
  const held = names.slice(0, 20).join(", ") + (names.length > 20 ? ", …" : "");
  const lines = errors.map(({ path, message }) => `${path} ${message}`);
  if (
    holds(contents, "measured_response") &&
    !holds(contents, "intensity") &&
    !holds(contents, "field")
  ) {
    lines.push(
      "From a bench, add intensity, the image without aberrations, in place of field and sensitivity.",
    );
  }
  const message = `${contents.fileName}: ${lines.join("\n")}\nThe file holds ${held || "no arrays"}.`;
  throw new FluxfloorError("invalid-instrument", message, errors);
}

function requireArray(contents: Contents, name: RequiredName): NumericArray {
  const array = findArray(contents, name);
  if (!array) throw new RangeError(`${name} was read before checkComplete`);
  return array;
}

export function assertReal(fileName: string, name: string, array: NumericArray): NumericArray {
  if (array.imaginary?.some((value) => Math.abs(value) > 0)) {
    const cure =
      name === "psfs" || name === "intensity"
        ? "Save intensities: abs(field)**2."
        : "Save real numbers.";
    throw invalid(fileName, name, `is complex. ${cure}`);
  }
  return { shape: array.shape, data: array.data };
}

export function requireReal(contents: Contents, name: RequiredName): NumericArray {
  return assertReal(contents.fileName, name, requireArray(contents, name));
}

/** A real array here is most often an intensity or a modulus, which would give wrong limits. */
export function requireComplex(contents: Contents, name: "field" | "sensitivity"): NumericArray {
  const array = requireArray(contents, name);
  if (array.imaginary) return array;
  throw invalid(
    contents.fileName,
    name,
    `is real, but must be ${MEANINGS[name]}. If its imaginary part is truly zero, ` +
      "save it as complex all the same: astype(complex) in NumPy, complex() in MATLAB.",
  );
}
